"""Where something stands in the file that it was read from."""

from dataclasses import dataclass
from typing import TypeAlias

Box: TypeAlias = tuple[float, float, float, float]
"""Left, top, right, bottom, in points from the top left of the page as a viewer displays it."""


@dataclass(frozen=True, slots=True)
class Source:
    """A line of text (from 1), a box on a PDF's page (from 1), or a cell of a workbook."""

    text_line: int | None = None
    page: int | None = None
    box: Box | None = None
    sheet: str | None = None
    cell: str | None = None
    reader: str | None = None
    """For a PDF, what read it: pdfium, pdfplumber, camelot or ocr."""

    def __str__(self) -> str:
        if self.text_line is not None:
            return f"text line {self.text_line}"
        if self.page is not None:
            return f"page {self.page}"
        if self.sheet is not None:
            return f"{self.sheet}!{self.cell}" if self.cell else f"sheet {self.sheet}"
        return ""
