"""Results as flat tables: DataFrames, and CSV, xlsx or Parquet files."""

from __future__ import annotations

import csv
import io
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..model.errors import TieoutError
from ..model.figures import plain
from ..model.filing import Filing
from .documents import Document, cell_of

if TYPE_CHECKING:
    import pandas as pd

_NUMBERS = {"value", "recomputed", "filed", "expected", "gap", "form1_value", "share", "old", "new", "before"}
_NUMBERS |= {"amount", "percent", "effect_amount"}
_PLACES = ("text_line", "page", "sheet", "cell")
_STARTS_FORMULA = ("=", "+", "-", "@", "\t", "\r")
_MOST_SHEET_ROWS = 1_048_575


def flat(document: Document) -> Document:
    """One of the JSON objects as a table's row: its source in columns, and its amounts as Decimals."""
    row: Document = {}
    for key, value in document.items():
        if key == "source":
            row |= {place: (value or {}).get(place) for place in _PLACES}
        elif key == "effect":
            row |= flat({f"effect_{part}": (value or {}).get(part) for part in ("amount", "gains", "reason")})
        elif isinstance(value, dict):
            row |= flat({name: value[name] for name in ("address", "label", "value")})
        elif isinstance(value, list):
            row[key] = "; ".join(value)
        else:
            row[key] = Decimal(value) if key in _NUMBERS and value is not None else value
    return row


def changes_of(comparison: Document) -> Iterator[Document]:
    """One row for each column of each pair."""
    for pair in comparison["pairs"]:
        lines = {
            f"{side}_{key}": "; ".join(dict.fromkeys(line[key] or "" for line in pair[side])) or None
            for side in ("old", "new")
            for key in ("exhibit", "line", "label")
        }
        match = {key: pair[key] for key in ("kind", "sign_flipped", "score", "doubtful")}
        yield from (lines | change | match for change in pair["changes"])


def frame_of(documents: Iterable[Document]) -> pd.DataFrame:
    return _typed([flat(document) for document in documents])


def _typed(rows: list[Document]) -> pd.DataFrame:
    import pandas as pd

    frame = pd.DataFrame(rows)
    return frame.astype({name: "Int64" for name in ("text_line", "page") if name in frame})


def _rows(frame: pd.DataFrame) -> Iterator[Sequence[Any]]:
    yield list(frame.columns)
    yield from frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None)


def csv_text(rows: Iterable[Sequence[Any]], line_end: str = "\r\n") -> str:
    """A spreadsheet would run text that begins like a formula, so such text gets a leading apostrophe."""

    def guarded(value: Any) -> Any:
        if isinstance(value, str) and value.startswith(_STARTS_FORMULA):
            return f"'{value}"
        return plain(value) if isinstance(value, Decimal) else value

    text = io.StringIO()
    csv.writer(text, lineterminator=line_end).writerows(map(guarded, row) for row in rows)
    return text.getvalue()


def _xlsx(rows: Iterable[Sequence[Any]], path: Path) -> bytes:
    import xlsxwriter

    data = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(data, options) as book:
        sheet, bold = book.add_worksheet(), book.add_format({"bold": True})
        for number, row in enumerate(rows):
            if number > _MOST_SHEET_ROWS:
                raise TieoutError(f"{path}: the table has more rows than a sheet holds. Write .csv or .parquet.")
            for column, value in enumerate(row):
                if isinstance(value, str):
                    sheet.write_string(number, column, value, bold if number == 0 else None)
                elif value is not None:
                    sheet.write(number, column, value)
        sheet.freeze_panes(1, 0)
        sheet.autofit(400)
    return data.getvalue()


def write_rows(rows: Iterable[Sequence[Any]], path: Path) -> None:
    """The first row is the header. The byte-order mark is what makes Excel read a CSV as UTF-8."""
    if path.suffix.lower() == ".csv":
        save(csv_text(rows).encode("utf-8-sig"), path)
    elif path.suffix.lower() == ".xlsx":
        save(_xlsx(rows, path), path)
    else:
        raise TieoutError(f"{path}: the suffix says what to write. End the name in .csv or .xlsx.")


def figure_rows(filing: Filing) -> Iterator[Sequence[Any]]:
    """The header, then each figure with its column's heading and its row's reference."""
    for count, cell in enumerate(filing.cells.values()):
        row = flat(cell_of(cell)) | {"heading": filing.heading_of(cell), "reference": filing.row_of(cell).reference}
        if count == 0:
            yield list(row)
        yield list(row.values())


def write_figures(filing: Filing, path: Path) -> None:
    if path.suffix.lower() != ".parquet":
        write_rows(figure_rows(filing), path)
        return
    header, *rows = figure_rows(filing)
    write_table(_typed([dict(zip(header, row, strict=True)) for row in rows]), path)


def write_table(frame: pd.DataFrame, path: Path) -> None:
    check_suffix(path)
    if path.suffix.lower() == ".parquet":
        save(frame.to_parquet(index=False), path)
    else:
        write_rows(_rows(frame), path)


def check_suffix(path: Path) -> None:
    if path.suffix.lower() not in (".csv", ".xlsx", ".parquet"):
        raise TieoutError(f"{path}: the suffix says what to write. End the name in .csv, .xlsx or .parquet.")


def save(data: bytes, path: Path) -> None:
    """Whole or not at all: an earlier file of that name is replaced only once the new one is written."""
    # Not in a temporary folder: on Windows the file would keep that folder's owner-only rights on a shared drive.
    draft = path.parent / f".tieout-{os.getpid()}.new"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(data)
        draft.replace(path)
    except OSError as error:
        raise TieoutError(f"{path}: {_why_not_written(path, error)}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _why_not_written(path: Path, error: OSError) -> str:
    # Windows answers "access is denied" for a folder, for an open file and for a lack of rights alike.
    if os.path.isdir(path):  # noqa: PTH112 - never raises
        return "this is a folder. Give a file's name."
    if isinstance(error, PermissionError) and os.path.isfile(path):  # noqa: PTH113
        return "it cannot be replaced. If it is open in Excel, close it and run again."
    if not os.path.isdir(path.parent):  # noqa: PTH112
        return f"the folder {path.parent} cannot be made. Choose another place."
    return f"it cannot be written ({error.strerror}). Choose another place."
