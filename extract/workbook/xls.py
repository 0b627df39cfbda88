"""Loading Excel 97-2003 workbooks. xlrd gives each formula's result, and not the formula."""

import io
from pathlib import Path
from typing import Any

import xlrd

from ...model.errors import UnreadableFile
from .formats import BUILT_IN
from .package import password_protected
from .sheets import Sheet, SheetCell, Value, Workbook, check_size, damaged, error_value, number_value

_CENTRED_ACROSS = 6


def load_xls(data: bytes, path: Path) -> Workbook:
    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
        )
        sheets: list[Sheet] = []
        for index in range(book.nsheets):
            sheets.append(_sheet(book, book.sheet_by_index(index)))
            book.unload_sheet(index)
            check_size(sum(len(sheet.cells) for sheet in sheets), path)
    except UnreadableFile:
        raise
    except Exception as error:  # xlrd meets a damaged file with whatever its unpacking happens to raise.
        raise _refusal(data, path, error) from None
    return Workbook(tuple(sheets), book.datemode == 1)


def _refusal(data: bytes, path: Path, error: Exception) -> UnreadableFile:
    """Word documents and xlsx files with a password come in the same container as xls."""

    def has_stream(name: str) -> bool:
        return name.encode("utf-16-le") in data

    if "encrypted" in str(error) or has_stream("EncryptedPackage"):
        return password_protected(path)
    if has_stream("WordDocument"):
        return UnreadableFile(path, "this is a Word document", "Save it as a PDF and give that.")
    return damaged(path)


def _sheet(book: Any, stored: Any) -> Sheet:
    sheet = Sheet(stored.name, stored.visibility != 0)
    sheet.hidden_rows.update(row + 1 for row, info in stored.rowinfo_map.items() if info.hidden)
    sheet.hidden_columns.update(column + 1 for column, info in stored.colinfo_map.items() if info.hidden)
    for row in range(1, stored.nrows + 1):
        centred = None
        for column, cell in enumerate(stored.row(row - 1), 1):
            style = book.xf_list[cell.xf_index]
            across = style.alignment.hor_align == _CENTRED_ACROSS
            if cell.value != "":
                sheet.cells[row, column] = SheetCell(_value(cell), _number_format(book, style.format_key))
                centred = (row, column) if across else None
            elif centred and across:
                sheet.reaches[centred] = column
            else:
                centred = None
    sheet.reaches.update({(top + 1, left + 1): right for top, _, left, right in stored.merged_cells})
    return sheet


def _number_format(book: Any, key: int) -> str:
    own = book.format_map.get(key)
    return BUILT_IN.get(key) or (own and own.format_str) or "General"


def _value(cell: Any) -> Value:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_value(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    return cell.value if isinstance(cell.value, str) else number_value(cell.value)
