"""Reads a Form 1 PDF by printed page, line and column.

The form's layout is known, so it is read from the PDF reader's words and rules, with no search for tables:
the footer gives the page, the margin under "Line No." the lines, and `(b)`, `(c)` the columns.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from ...extract.pdf.document import opened
from ...extract.pdf.drawings import drawings_of
from ...extract.pdf.geometry import Rule, Sheet, Word
from ...extract.pdf.textlayer import TextLayer
from ...model.errors import UnreadableFile
from ...model.figures import read_figure
from .amounts import BLANK, Amount, Figures, Item, Place
from .form import Form1
from .linemap import first_page, line_order, schedule_at

_PAGE = r"\d{3}[ab]?(?:\.\d+)?"
# Distances are in points. The form is set in 7 to 9 point type on lines about 11 points apart.
_SAME_LINE = 4
_MARGIN_SLACK = 9
_TALLEST_ROW = 30
_HEADER_DEPTH = 45
_OTHER_SOURCES = "Give the XBRL filing, or type the figures into a sheet."


@dataclass(frozen=True)
class _Page:
    number: str
    """As its footer prints it."""
    cells: dict[tuple[str, str], str | None]
    """The text at every line and column; None where it cannot be trusted."""
    respondent: str
    period: str
    recognised: bool
    """Its text was laid over a scan by OCR."""


def read_printed(path: Path) -> Form1:
    pages = list(_pages(path))
    if not pages:
        cause = "it has no Form 1 page with a numbered footer and text to read (a scan has none)"
        raise UnreadableFile(path, cause, _OTHER_SOURCES)
    periods = sorted({page.period for page in pages if page.period})
    if len(periods) > 1:
        raise UnreadableFile(path, f"it holds reports for {' and '.join(periods)}", "Give one year's Form 1.")
    if periods and not periods[0].endswith("Q4"):
        raise UnreadableFile(path, f"it is the quarterly report for {periods[0]}", "Give the annual Form 1.")
    year = int(periods[0][:4]) if periods else None
    # The pages of a PDF with no legible year are those of the form as it was before XBRL.
    figures = _figures(pages, year or 2020)
    if not figures.items and all(amount.value is None for amount in figures.fixed.values()):
        raise UnreadableFile(path, "it is a blank Form 1, with no figures", "Give the utility's own filing.")
    names = Counter(page.respondent for page in pages if page.respondent)
    warning = f"{path} is a scan with recognised text. Check any figure that differs against the page."
    return Form1(
        str(path),
        "pdf",
        figures,
        respondent=names.most_common(1)[0][0] if names else None,
        year=year,
        warnings=(warning,) if any(page.recognised for page in pages) else (),
    )


def _pages(path: Path) -> Iterator[_Page]:
    with opened(path) as document:
        for index in range(len(document)):
            page = document[index]
            try:
                layer = TextLayer(page)
                numbers = re.findall(rf"(?i)page\s+({_PAGE})", layer.text)
                if "FERC FORM" not in layer.text.upper() or not any(schedule_at(n, None) for n in numbers):
                    continue
                for sheet in layer.sheets(drawings_of(page).strokes)[:1]:
                    number = _footer_number(sheet.words)
                    if number and schedule_at(number, None) and (cells := _cells(sheet, number)):
                        yield _Page(number, cells, *_heading(sheet.words), layer.is_invisible())
            finally:
                page.close()


def _foot(words: Sequence[Word]) -> float:
    return max((word.base for word in words if word.text.upper() == "FERC"), default=0)


def _footer_number(words: Sequence[Word]) -> str | None:
    foot = _foot(words)
    footer = sorted((word for word in words if abs(word.base - foot) <= _MARGIN_SLACK), key=lambda w: w.left)
    match = re.search(rf"(?i)\bform\b.* page ({_PAGE})(?!\S)", " ".join(word.text for word in footer))
    return match[1] if match else None


def _heading(words: Sequence[Word]) -> tuple[str, str]:
    """The respondent and the period, from the boxes at the top of the page."""
    ordered = sorted(words)
    title = next((word for word in ordered if word.text == "Respondent"), None)
    if title is None:
        return "", ""
    top = [word for word in ordered if title.base - _SAME_LINE <= word.base <= title.base + _TALLEST_ROW]
    next_box = min((word.left for word in top if word.text == "This"), default=0)
    name = [w for w in top if w.right < next_box and title.base + _SAME_LINE < w.base < title.base + 20]
    period = next((word.text for word in top if re.fullmatch(r"(?:19|20)\d\d/Q[1-4]", word.text)), "")
    return " ".join(word.text for word in sorted(name, key=lambda word: word.left)), period


def _middle(word: Word) -> float:
    return (word.left + word.right) / 2


def _height(word: Word) -> float:
    return word.base - 0.3 * word.size


def _cells(sheet: Sheet, page: str) -> dict[tuple[str, str], str | None]:
    """The page's table. Page 401a has two side by side, each with its own margin of line numbers."""
    margins = sorted(
        (
            word
            for word in sheet.words
            if word.text == "No."
            and any(
                above.text == "Line" and abs(above.left - word.left) < _MARGIN_SLACK and 0 < word.base - above.base < 20
                for above in sheet.words
            )
        ),
        key=lambda word: word.left,
    )
    cells: dict[tuple[str, str], str | None] = {}
    for position, margin in enumerate(margins):
        on_right = len(margins) == 1 and margin.left > sheet.width / 2
        left = 0 if on_right else margin.left - _MARGIN_SLACK
        right = margins[position + 1].left - _MARGIN_SLACK if position + 1 < len(margins) else sheet.width
        words = [word for word in sheet.words if left <= _middle(word) < right]
        if numbers := _line_numbers(margin, words):
            cells |= _table(sheet, words, numbers + _unnumbered_total(sheet, page, numbers[-1]))
    return cells


def _unnumbered_total(sheet: Sheet, page: str, last: Word) -> list[Word]:
    """A stand-in for the line number that the total of pages 328-330 and 332 lacks."""
    schedule = schedule_at(page, None)
    line = str(line_order(last.text)[0] + 1)
    if schedule is None or list(schedule.lines) != [line]:
        return []
    foot = _foot(sheet.words) - _MARGIN_SLACK
    below = (word.base for word in sheet.words if last.base + _SAME_LINE < word.base < foot and read_figure(word.text))
    return [last._replace(text=line, base=base) for base in sorted(below)[-1:]]


def _table(sheet: Sheet, words: Sequence[Word], numbers: Sequence[Word]) -> dict[tuple[str, str], str | None]:
    marks = _column_marks(words, numbers[0])
    filled: defaultdict[tuple[str, str], list[Word]] = defaultdict(list)
    for word in sorted(words, key=lambda word: word.left):
        if word.base > numbers[0].base - _SAME_LINE and word not in numbers:
            number, mark = _line_of(word, numbers, sheet.across), _column_of(word, marks, sheet.down)
            if number and mark:
                filled[number.text, mark.text[1]].append(word)
    places = ((number.text, mark.text[1]) for number in numbers for mark in marks)
    return {place: _text(filled[place]) for place in places}


def _text(words: Sequence[Word]) -> str | None:
    """`words` run left to right; those of a label that wraps are put back on their own lines."""
    top = min((word.base for word in words), default=0)
    ordered = sorted(words, key=lambda word: round((word.base - top) / (2 * _SAME_LINE)))
    return None if any(word.doubt for word in words) else " ".join(word.text for word in ordered)


def _line_numbers(margin: Word, words: Sequence[Word]) -> list[Word]:
    numbers: list[Word] = []
    for word in sorted(words):
        in_margin = word.base > margin.base and abs(_middle(word) - _middle(margin)) <= _MARGIN_SLACK + 3
        is_number = in_margin and re.fullmatch(r"[0-9]{1,3}(?:\.[0-9]{1,2})?", word.text)
        if is_number and (not numbers or line_order(word.text) > line_order(numbers[-1].text)):
            numbers.append(word)
    return numbers


def _column_marks(words: Sequence[Word], first_line: Word) -> list[Word]:
    """The lowest `(b)` above the first line. Higher ones are in a heading, as in "Total (b) + (c)"."""
    above = [w for w in words if re.fullmatch(r"\([a-o]\)", w.text) and 0 < first_line.base - w.base < _HEADER_DEPTH]
    lowest = max((word.base for word in above), default=0)
    marks = {word.text: word for word in sorted(above) if lowest - word.base <= 2 * _SAME_LINE}
    return sorted(marks.values(), key=lambda word: word.left)


def _line_of(word: Word, numbers: Sequence[Word], across: Sequence[Rule]) -> Word | None:
    """The nearest line number with no rule between them. A tall row's figure may stand a line below it."""
    for number in sorted(numbers, key=lambda number: abs(number.base - word.base))[:2]:
        low, high = sorted((_height(number), _height(word)))
        parted = any(low < rule.at < high and rule.start < _middle(number) < rule.end for rule in across)
        if high - low < _TALLEST_ROW and not parted:
            return number
    return None


def _column_of(word: Word, marks: Sequence[Word], down: Sequence[Rule]) -> Word | None:
    """The mark between the same two rules. With no rules, a figure ends to the right of its column's mark."""
    walls = [rule.at for rule in down if rule.start < _height(word) < rule.end]
    beside = [
        mark
        for mark in marks
        if not any(min(_middle(mark), _middle(word)) < wall < max(_middle(mark), _middle(word)) for wall in walls)
    ]
    passed = [mark for mark in beside if _middle(mark) < word.right]
    return passed[-1] if passed else next(iter(beside), None)


def _amount(text: str | None) -> Amount | None:
    figure = read_figure(text) if text else None
    return BLANK if text == "" else Amount(figure.value, figure.places) if figure else None


def _figures(pages: Sequence[_Page], year: int) -> Figures:
    fixed: dict[Place, Amount] = {}
    items: list[Item] = []
    systems: dict[str, str] = {}
    texts = [(Place(first_page(page.number), *at), text) for page in pages for at, text in page.cells.items()]
    labels = {(place.page, place.line): text for place, text in texts if place.column == "a" and text}
    for place, text in texts:
        schedule, amount = schedule_at(place.page, year), _amount(text)
        if schedule is None or amount is None or place.column not in schedule.by_column:
            continue
        if schedule.on_list(place.line):
            items += [Item(place, labels.get(place[:2], ""), amount)] if amount.value is not None else []
        elif (place.line, place.column) in schedule.fixed or (amount.value and place.line in schedule.lines):
            if schedule.is_by_system and place.page != schedule.page:
                systems |= {schedule.page: "the first system", place.page: "a further system"}
            elif schedule.listed:
                # A list that runs on has its total on the last page, or on every one.
                place = place._replace(page=schedule.page)
            if fixed.get(place, BLANK).value is None:
                fixed[place] = amount
    return Figures(fixed, tuple(items), systems=systems)
