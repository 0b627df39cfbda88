"""Reading one page."""

from pathlib import Path
from typing import Any

from .arranging import arrange
from .drawings import drawings_of
from .tables import Reading
from .textlayer import TextLayer


def read_page(document: Any, path: Path, number: int) -> Reading:
    page = document[number - 1]
    try:
        sheets = TextLayer(page).sheets(drawings_of(page).strokes)
        return Reading(number, [("pdfium", part) for sheet in sheets for part in arrange(sheet)])
    finally:
        page.close()
