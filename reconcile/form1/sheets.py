"""A Form 1 typed into a sheet of page, line, column and value, as CSV or Excel."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from ...extract.text.decoding import decode
from ...extract.text.delimited import read_rows
from ...extract.workbook.sheets import Fault, Value
from ...model.errors import UnreadableFile
from ...model.figures import plain, read_figure
from ...model.intervals import round_to
from .amounts import BLANK, Amount, Figures, Item, Place, places_of
from .citations import BadCitation, Term, parse_citation
from .form import Form1
from .linemap import schedule_at

_HEADINGS = {
    "page": r"pages?|pg|p",
    "line": r"lines?|ln|l|row",
    "column": r"columns?|cols?|c",
    "value": r"values?|amounts?|amt|figures?|balance",
    "citation": r"citation|cite|reference|ref|location|page line col(?:umn)?",
    "label": r"label|description",
    "year": r"(?:report |data )?year",
    "respondent": r"respondent(?: name)?|utility|company|name of respondent",
}
_HEADING_FILLER = re.compile(r"\b(?:ferc|form no 1|form ?1|ff1|no|number|letter|per|usd)\b")
_YEAR = r"(?<![\d/.-])((?:19|20)\d\d)(?![\d.-]\d|/\d)"
_SPLIT_AMOUNT = re.compile(r"[$( -]*\d{1,3}\|\d{3}(?:\.\d+)?\)?")
_SCALED = re.compile(
    r"(?i)\b(?:in (?:thousands|millions)|(?:thousands|millions) of dollars)\b|[($] ?000(?:'?s)?\b(?![,.]\d)"
)
_COLUMNS_READ = 50
_SHAPE = "Give a sheet headed page, line, column and value, or a Form 1 XBRL filing or PDF."


@dataclass(frozen=True, slots=True)
class _Row:
    where: str
    cells: Sequence[str]


def read_sheet(path: Path, *, workbook: bool) -> Form1:
    sheets = _workbook_rows(path) if workbook else [_text_rows(path)]
    titles: list[str] = []
    rows: list[tuple[str, Mapping[str, str]]] = []
    for sheet in sheets:
        start = next((n for n, row in enumerate(sheet) if _columns(row.cells)), None)
        if start is not None:
            titles += [" ".join(filter(None, row.cells)) for row in sheet[:start]]
            rows += _named_cells(path, sheet[start:])
    if not any(_columns(row.cells) for sheet in sheets for row in sheet):
        raise UnreadableFile(path, "no row is headed page, line, column and value", _SHAPE)
    if scaled := next(filter(None, map(_SCALED.search, titles)), None):
        cause = f"a title says “{scaled[0]}”, so its values may not be in dollars"
        raise UnreadableFile(path, cause, "Type every digit as Form 1 prints it, and delete those words.")
    year = _one(path, "years", [_year_in(cells.get("year", "")) for _, cells in rows]) or _title_year(titles)
    respondent = _one(path, "respondents", [cells.get("respondent") for _, cells in rows])
    figures, warnings = _figures(path, rows, int(year) if year else None)
    return Form1(
        str(path),
        "sheet",
        figures,
        respondent=respondent or _title_respondent(titles),
        year=int(year) if year else None,
        warnings=tuple(warnings),
    )


def _text_rows(path: Path) -> list[_Row]:
    rows = read_rows(path.read_bytes(), path)
    if not any(_columns(cells) for _, cells in rows):
        # A Markdown table, or columns lined up with spaces. Any commas in it were inside its amounts.
        lines = enumerate(decode(path.read_bytes(), path).split("\n"), 1)
        rows = [(number, _split(line.strip())) for number, line in lines if re.search(r"\w", line)]
    return [_Row(f"text line {line}", cells) for line, cells in rows]


def _split(line: str) -> list[str]:
    if "|" in line:
        return [cell.strip(" *") for cell in line.removeprefix("|").removesuffix("|").split("|")]
    line = re.sub(r"\$ +", "$", line)
    return re.split(r" {2,}|\t", line) if re.search(r" {2}|\t", line) else line.split()


def _workbook_rows(path: Path) -> list[list[_Row]]:
    from ...extract.workbook.reader import load_workbook

    sheets = []
    for sheet in load_workbook(path.read_bytes(), path).sheets:
        rows: defaultdict[int, dict[int, str]] = defaultdict(dict)
        for (row, column), cell in sorted(sheet.cells.items()):
            if column <= _COLUMNS_READ:
                rows[row][column] = _typed(cell.value)
        sheets.append(
            [
                _Row(f"row {row} of sheet {sheet.name}", [cells.get(n, "") for n in range(1, max(cells) + 1)])
                for row, cells in rows.items()
            ]
        )
    return sheets


def _typed(value: Value) -> str:
    """What the cell holds, and not the rounded text that it may display."""
    if isinstance(value, Decimal):
        return plain(value)
    return value.text if isinstance(value, Fault) else str(value).strip()


def _columns(cells: Sequence[str]) -> dict[str, int]:
    """Where each field stands, if this is the row of headings."""
    found: dict[str, int] = {}
    for position, cell in enumerate(cells[:_COLUMNS_READ]):
        words = " ".join(_HEADING_FILLER.sub("", " ".join(re.findall(r"[a-z\d]+", cell[:80].lower()))).split())
        name = next((name for name, pattern in _HEADINGS.items() if re.fullmatch(pattern, words)), None)
        if name == "value" and name in found:
            found["second value"] = position
        elif name:
            found.setdefault(name, position)
    return found if "value" in found and ("page" in found or "citation" in found) else {}


def _named_cells(path: Path, rows: Sequence[_Row]) -> Iterator[tuple[str, Mapping[str, str]]]:
    header, *body = rows
    columns = _columns(header.cells)
    if "second value" in columns:
        raise UnreadableFile(path, f"{header.where} heads two columns as the value", "Rename one of them.")
    after_value = columns["value"] + 1
    for row in body:
        cells = {name: row.cells[at] for name, at in columns.items() if at < len(row.cells)}
        has_room = len(row.cells) > len(header.cells) or columns.get("label") == after_value
        if has_room and _SPLIT_AMOUNT.fullmatch("|".join(row.cells[after_value - 1 : after_value + 1])):
            cause = f"the amount on {row.where} is split at its commas"
            raise UnreadableFile(path, cause, "Put it in quotation marks, or type it without commas.")
        if not _columns(row.cells):
            yield row.where, cells


def _one(path: Path, what: str, found: Sequence[str | None]) -> str | None:
    distinct = list(dict.fromkeys(filter(None, found)))
    if len({text.casefold() for text in distinct}) > 1:
        cause = f"it mixes {what}: {distinct[0]} and {distinct[-1]}"
        raise UnreadableFile(path, cause, "Keep one Form 1 to a sheet.")
    return distinct[0] if distinct else None


def _year_in(text: str) -> str | None:
    match = re.search(r"\b(?:19|20)\d\d\b", text)
    return match[0] if match else None


def _title_year(titles: Sequence[str]) -> str | None:
    """Only a year that is named as the report's: a title may also say when the sheet was typed."""
    patterns = (
        rf"^(?:report |data )?year\b\W*{_YEAR}",
        r"\byear end(?:ed|ing)\b.{0,20}?((?:19|20)\d\d)",
        rf"(?:form(?: no\.?)? ?1|ff1)(?:\W|for|year|data|figures)+{_YEAR}",
        rf"{_YEAR}(?:/q4)?\W+(?:ferc )?(?:form(?: no\.?)? ?1|ff1)\b",
    )
    matches = (re.search(pattern, title[:300], re.I) for pattern in patterns for title in titles)
    return next((match[1] for match in matches if match), None)


def _title_respondent(titles: Sequence[str]) -> str | None:
    matches = (re.match(rf"(?i)(?:{_HEADINGS['respondent']})\b:? +(\S.*)", title) for title in titles)
    return next((match[1] for match in matches if match), None)


def _figures(path: Path, rows: Sequence[tuple[str, Mapping[str, str]]], year: int | None) -> tuple[Figures, list[str]]:
    fixed: dict[Place, tuple[str, Amount]] = {}
    items: list[Item] = []
    warnings: list[str] = []
    for where, cells in rows:
        typed = _citation(cells)
        if not re.search(r"\d{3}", typed) and not read_figure(cells.get("value", "")):
            continue  # A subheading or a closing remark.
        amount = _amount(path, where, cells.get("value", ""))
        if amount is None:
            continue
        try:
            place = _place(typed, year)
        except BadCitation as error:
            warnings.append(f"{path}, {where}, was left out: {error}")
            continue
        if _is_listed(place, year):
            items.append(Item(place, cells.get("label", ""), amount))
        elif fixed.setdefault(place, (where, amount))[1].value != amount.value:
            cause = f"{fixed[place][0]} and {where} give different values for {typed}"
            raise UnreadableFile(path, cause, "Delete the wrong one.")
    # A list's column that is typed once, with no line, is the amount that a citation of it means.
    typed_once = Counter(item.place for item in items)
    fixed |= {i.place: ("", i.amount) for i in items if not i.place.line and typed_once[i.place] == 1}
    if not fixed and not items:
        cause = "it has no Form 1 values" + (f" ({warnings[0]})" if warnings else "")
        raise UnreadableFile(path, cause, "Type each figure beside its page, line and column.")
    return Figures({place: amount for place, (_, amount) in fixed.items()}, tuple(items)), warnings


def _citation(cells: Mapping[str, str]) -> str:
    if not cells.get("page"):
        return cells.get("citation", "")
    page, line, column = (cells.get(name, "").strip() for name in ("page", "line", "column"))
    # A program that takes these for numbers writes 207 as 207.0.
    page, line = (re.sub(r"(?i)^(?:pages?|pg|p|lines?|ln|l)\.? *(?=\d)|\.0$", "", text) for text in (page, line))
    column = re.sub(r"(?i)^col(?:umn)?\.? *|[(). ]", "", column)
    return f"{page}:{line}{column}".rstrip(":")


def _amount(path: Path, where: str, text: str) -> Amount | None:
    if text.lower() in ("", "n/a", "na"):
        return None
    if text.lower() in ("blank", "none", "nil"):
        return BLANK
    figure = read_figure(re.sub(r"(?<=\d)[ \xa0\u2009\u202f](?=\d{3}\b)", ",", text))
    if figure is None or figure.value is None or figure.percent:
        cause = f"the value on {where}, “{text[:40]}”, is not a plain amount"
        raise UnreadableFile(path, cause, "Type every digit, as in 1,234,567 or (1234.50).")
    # A program that takes it for a float writes 1234 as 1234.0; Form 1 itself is in whole dollars.
    places = len(plain(figure.value).partition(".")[2].rstrip("0"))
    return Amount(round_to(figure.value, places), places)


def _place(typed: str, year: int | None) -> Place:
    terms = parse_citation(typed).terms
    if len(terms) > 1:
        raise BadCitation(f"{typed} names several places. Give each its own row.")
    term = terms[0]
    schedule = schedule_at(term.page, year)
    # With no year to go by, an old form's column on pages 262-263 must be taken as it is typed.
    if year is None and schedule and schedule.page == "262" and term.column:
        return Place(schedule.page, term.line or "", term.column)
    place = places_of(term, year)[0][1]
    return place._replace(line=_lines(term))


def _lines(term: Term) -> str:
    return f"{term.line}-{term.last}" if term.last else term.line or ""


def _is_listed(place: Place, year: int | None) -> bool:
    schedule = schedule_at(place.page, year)
    if schedule is None or "-" in place.line:
        return False
    return schedule.is_list if not place.line or "." in place.page else schedule.on_list(place.line)
