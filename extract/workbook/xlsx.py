"""Loading xlsx and xlsm. Macros and links to other files are never opened.

openpyxl gives a cell's formula or its result, never both, and when it streams a sheet it drops the hidden
rows and merged cells. So the sheets are read here, in one pass.
"""

import re
import zipfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from pathlib import Path
from xml.parsers.expat import ExpatError

from lxml import etree

from ...model.limits import MAX_FORMULA_LENGTH
from .formats import BUILT_IN
from .package import Element, Package, local_name
from .sheets import (
    LAST_COLUMN,
    UNCALCULATED,
    Area,
    Position,
    Sheet,
    SheetCell,
    Value,
    Workbook,
    cell_name,
    check_size,
    column_number,
    damaged,
    error_value,
    number_value,
    read_area,
)

_TRUE = ("1", "true")
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
_RAISED = str.maketrans("123456789", "¹²³⁴⁵⁶⁷⁸⁹")
_PRINT_AREA = re.compile(r"!(\$?[A-Z]+\$?\d+:\$?[A-Z]+\$?\d+)")
_BROKEN = (
    zipfile.BadZipFile, zlib.error, etree.LxmlError, ExpatError,
    EOFError, LookupError, NotImplementedError, OSError, ValueError,
)  # fmt: skip


@dataclass(frozen=True, slots=True)
class _Style:
    number_format: str = "General"
    centred_across: bool = False


def load_xlsx(data: bytes, path: Path) -> Workbook:
    try:
        return _workbook(Package(data, path))
    except _BROKEN:
        raise damaged(path) from None


def _workbook(package: Package) -> Workbook:
    main = package.workbook_part()
    relations = package.relations(main)
    parts = dict(relations.values())
    strings = _strings(package, parts["sharedStrings"]) if "sharedStrings" in parts else []
    styles = _styles(package, parts["styles"]) if "styles" in parts else {}
    sheets: list[Sheet] = []
    names: dict[tuple[str | None, str], str] = {}
    from_1904 = calculates_on_load = False
    filled = 0
    for tag, element in package.elements(main, "workbookPr", "sheet", "definedName", "calcPr"):
        if tag == "sheet":
            sheets.append(Sheet(element.get("name", ""), element.get("state", "visible") != "visible"))
            kind, part = relations.get(_relation_id(element), ("", ""))
            if kind == "worksheet":
                _SheetReader(sheets[-1], strings, styles).read(package, part, filled)
                filled += len(sheets[-1].cells)
        elif tag == "definedName":
            _define(element, sheets, names)
        from_1904 |= element.get("date1904") in _TRUE
        calculates_on_load |= element.get("fullCalcOnLoad") in _TRUE
    if calculates_on_load:
        _drop_placeholders(sheets)
    return Workbook(tuple(sheets), from_1904, names)


def _relation_id(element: Element) -> str:
    return next((str(value) for key, value in element.items() if str(key).endswith("}id")), "")


def _define(element: Element, sheets: list[Sheet], names: dict[tuple[str | None, str], str]) -> None:
    name, scope = element.get("name", "").casefold(), int(element.get("localSheetId", -1))
    sheet = sheets[scope] if 0 <= scope < len(sheets) else None
    if sheet and name == "_xlnm.print_area":
        sheet.print_areas.extend(map(read_area, _PRINT_AREA.findall(element.text or "")))
    else:
        names[sheet.name if sheet else None, name] = element.text or ""


def _drop_placeholders(sheets: list[Sheet]) -> None:
    """A program that cannot calculate stores 0 for every formula, and asks Excel to calculate on opening."""
    formulas = [(s, position, cell) for s in sheets for position, cell in s.cells.items() if cell.formula]
    if not any(cell.value for _, _, cell in formulas):
        for sheet, position, cell in formulas:
            sheet.cells[position] = replace(cell, value=UNCALCULATED)


def _strings(package: Package, part: str) -> list[str]:
    strings: list[str] = []
    for _, element in package.elements(part, "si"):
        strings.append(_text(element))
        check_size(len(strings), package.path)
    return strings


def _text(element: Element) -> str:
    """A raised note mark stays raised, or `1,250` with note 3 would read as 1,2503."""
    runs = []
    for child in element:
        if local_name(child) == "t":
            runs.append(child.text or "")
        elif local_name(child) == "r":
            run = child.findtext("{*}t") or ""
            raised = child.find("{*}rPr/{*}vertAlign[@val='superscript']") is not None
            runs.append(run.translate(_RAISED) if raised and run.strip().isdigit() else run)
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), "".join(runs))


def _styles(package: Package, part: str) -> dict[str, _Style]:
    """By the number that a cell gives, as it is written."""
    codes = dict(BUILT_IN)
    styles: dict[str, _Style] = {}
    for tag, element in package.elements(part, "numFmts", "cellXfs"):
        for number, child in enumerate(element.iterchildren("{*}numFmt", "{*}xf")):
            code = int(child.get("numFmtId", 0))
            if tag == "numFmts":
                codes[code] = child.get("formatCode", "General")
            else:
                across = child.find("{*}alignment[@horizontal='centerContinuous']") is not None
                styles[str(number)] = _Style(codes.get(code, "General"), across)
    return styles


@dataclass(slots=True)
class _SheetReader:
    sheet: Sheet
    strings: list[str]
    styles: dict[str, _Style]
    shared: dict[str, Callable[[Position], str]] = field(default_factory=dict)
    arrays: list[tuple[Area, str]] = field(default_factory=list)

    def read(self, package: Package, part: str, filled_before: int) -> None:
        row = 0
        for tag, element in package.elements(part, "col", "row", "mergeCell"):
            if tag == "row":
                row = int(element.get("r") or row + 1)
                if _is_hidden(element, "ht"):
                    self.sheet.hidden_rows.add(row)
                self._row(row, element)
                check_size(filled_before + len(self.sheet.cells), package.path)
            elif tag == "mergeCell":
                area = read_area(element.get("ref", ""))
                self.sheet.reaches[area.top, area.left] = area.right
            elif _is_hidden(element, "width"):
                first, last = (min(max(int(element.get(end, 1)), 1), LAST_COLUMN) for end in ("min", "max"))
                self.sheet.hidden_columns.update(range(first, last + 1))

    def _row(self, row: int, cells: Element) -> None:
        self.arrays = [(area, text) for area, text in self.arrays if area.bottom >= row]
        column, centred, plain = 0, None, _Style()
        for cell in cells.iterchildren("{*}c"):
            name = cell.get("r")
            column = column_number(name.rstrip("0123456789")[:3]) if name else column + 1
            if not 0 < column <= LAST_COLUMN:
                raise ValueError(name)
            style = self.styles.get(cell.get("s", "0"), plain)
            if len(cell) and (found := self._cell((row, column), cell, style)):
                self.sheet.cells[row, column] = found
                centred = (row, column) if style.centred_across else None
            elif centred and style.centred_across:
                self.sheet.reaches[centred] = column
            else:
                centred = None

    def _cell(self, position: Position, cell: Element, style: _Style) -> SheetCell | None:
        parts = {local_name(child): child for child in cell}
        formula = self._formula(position, parts.get("f"))
        kind, text = cell.get("t", "n"), parts["v"].text if "v" in parts else None
        value: Value
        if "is" in parts:
            value = _text(parts["is"])
        elif text:
            value = self._value(kind, text)
        else:
            value = UNCALCULATED if formula and not (kind == "str" and "v" in parts) else ""
        return SheetCell(value, style.number_format, formula) if formula or value != "" else None

    def _value(self, kind: str, text: str) -> Value:
        match kind:
            case "n":
                return number_value(float(text))
            case "s":
                return self.strings[int(text)]
            case "b":
                return text in _TRUE
            case "e":
                return error_value(text)
            case "d":
                with suppress(ValueError):
                    since = datetime.fromisoformat(text).replace(tzinfo=None) - datetime(1899, 12, 30)
                    return number_value(since / timedelta(days=1))
        return text

    def _formula(self, position: Position, element: Element | None) -> str | None:
        if element is None:
            return next((text for area, text in self.arrays if position in area), None)
        kind, text = element.get("t"), f"={element.text or ''}"
        if kind in ("array", "dataTable"):
            # Only the first cell of an array holds its formula; the others would pass for typed numbers.
            text = f"{{{text}}}" if kind == "array" else "{=TABLE()}"
            self.arrays.append((read_area(element.get("ref") or cell_name(position)), text))
        elif kind == "shared" and element.text:
            self.shared[element.get("si", "")] = _filled_from(position, text)
        elif kind == "shared" and (moved := self.shared.get(element.get("si", ""))):
            return moved(position)
        return text


def _is_hidden(element: Element, size: str) -> bool:
    return element.get("hidden") in _TRUE or float(element.get(size) or 1) == 0


def _filled_from(origin: Position, formula: str) -> Callable[[Position], str]:
    """A formula filled down or across is stored once. This gives it as it reads in any other cell."""
    from openpyxl.formula.tokenizer import TokenizerError
    from openpyxl.formula.translate import Translator, TranslatorError

    unknown = "=#REF!"
    if len(formula) > MAX_FORMULA_LENGTH:
        return lambda _: formula
    try:
        translator = Translator(formula, cell_name(origin))
    except (TokenizerError, IndexError):
        return lambda _: unknown

    def moved(position: Position) -> str:
        try:
            return str(translator.translate_formula(cell_name(position)))
        except TranslatorError:
            return unknown

    return moved
