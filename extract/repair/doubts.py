"""Deciding which of a garbled table's figures can be trusted. No digit is ever changed."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...model.figures import read_figure
from ...model.intervals import Interval
from ..grid import Entry, GridRow
from .debris import LOST
from .marks import DASH, has_half_glyph, has_word, holds_amount, is_amount, is_cut, is_dash, is_date, is_figure, is_junk
from .roles import Roles
from .witnesses import Witnesses

_DOTTED = re.compile(r"\$? ?\(?[1-9]\d{0,2}(?=(?:[.,]\d{3})*\.\d{3}[.,])(?:[.,]\d{3}){2,}\)?")
_ODDLY_GROUPED = re.compile(r"\$? ?\(?[1-9]\d{0,2}(?:[., ]\d{3})+\)?")
_ONE_DOT = re.compile(r"\$? ?\(?[1-9]\d{0,2}\.\d{3}\)?")
_WHOLE_AND_GROUPED = re.compile(r"\$? ?\(?\d{1,3}(?:,\d{3})+\)?")
# In a garbled table `- 10.57%` is one row's dash over the next row's figure, not a negative.
_WITH_A_DASH = re.compile(rf"[{DASH}] [$(.\d]|[\d)%] ?[{DASH}]$")
_PERCENT_AS_DIGITS = re.compile(r"\d+\.\d+70")
_NO_COMMAS = re.compile(r"\$? ?\(?\d{6,}\)?")
_LEADING_ZERO = re.compile(r"\$? ?\(?0\d")
_SEVERAL = re.compile(rf"[\d)%{DASH}] ?\$? [$({DASH}\d]")
_LEAST_SHARE_CUT = 0.15


@dataclass(frozen=True, slots=True)
class _Habits:
    """How a table's columns print their figures."""

    whole: frozenset[int]
    """Columns mostly of whole numbers with commas."""
    percents: frozenset[int]
    only_percents: frozenset[int]
    amounts: frozenset[int]
    """Columns in which every figure of more than one digit has a `$`, a `%` or a comma."""
    clipped: frozenset[int]
    """Columns whose edge cuts off digits, so that the outer digit of every figure is in doubt."""


def half_seen(rows: Sequence[GridRow]) -> set[int | None]:
    """Text lines where the converter saw only the top or bottom of the type, and so guessed at digits."""
    return {row.source.text_line for row in rows if _is_half_seen([entry.text for entry in row.entries])}


def _is_half_seen(texts: list[str]) -> bool:
    specks = sum(is_junk(text) and len(text) > 2 for text in texts)
    return any(map(has_half_glyph, texts)) or (2 * specks > len(texts) and not any(map(has_word, texts)))


def judge(rows: Sequence[GridRow], roles: Roles, witnesses: Witnesses, guessed: set[int | None]) -> list[GridRow]:
    habits = _habits(rows, roles)
    judged = []
    for row in rows:
        if not roles.is_heading(row):
            entries = (
                _judged(entry, row, roles, habits, witnesses, row.source.text_line in guessed)
                for entry in _with_lost_figures(row, roles)
            )
            row = replace(row, entries=tuple(entries))
        judged.append(row)
    return judged


def _habits(rows: Sequence[GridRow], roles: Roles) -> _Habits:
    entries = [e for row in rows for e in row.entries if e.column in roles.figures and not has_word(e.text)]
    filled = Counter(entry.column for entry in entries if re.search(r"\d", entry.text))
    whole = Counter(entry.column for entry in entries if _WHOLE_AND_GROUPED.fullmatch(entry.text))
    dotted = Counter(entry.column for entry in entries if _ONE_DOT.fullmatch(entry.text))
    cut = Counter(entry.column for entry in entries if is_cut(entry.text))
    percents = Counter(entry.column for entry in entries if entry.text.endswith("%"))
    return _Habits(
        frozenset(column for column in whole if whole[column] > dotted[column]),
        frozenset(percents),
        frozenset(column for column in percents if percents[column] == filled[column]),
        frozenset(e.column for e in entries if is_amount(e.text))
        - {e.column for e in entries if re.fullmatch(r"\(?[\d.]{2,}\)?", e.text)},
        frozenset(column for column in cut if cut[column] >= max(2, _LEAST_SHARE_CUT * filled[column])),
    )


def _with_lost_figures(row: GridRow, roles: Roles) -> list[Entry]:
    """A `$` with nothing after it stands for the figure that was lost."""
    filled = {entry.column for entry in row.entries}
    entries = []
    for entry in row.entries:
        if entry.text != "$" or entry.unreadable or (entry.column + 1 in filled and entry.column not in roles.figures):
            entries.append(entry)
        elif entry.column in roles.figures:
            bare = any(e.column == entry.column + 1 and is_figure(f"$ {e.text}") for e in row.entries)
            entries.append(entry if bare else _unreadable(entry, LOST))
        elif entry.column + 1 in roles.figures:
            entries.append(_unreadable(replace(entry, column=entry.column + 1), LOST))
    return entries


def _judged(entry: Entry, row: GridRow, roles: Roles, habits: _Habits, witnesses: Witnesses, guessed: bool) -> Entry:
    text = entry.text
    if entry.unreadable or text == "$" or entry.column <= roles.label or is_date(text):
        return entry
    if has_word(text):
        merged = entry.column in roles.figures and holds_amount(text)
        return _unreadable(entry, "it is run together with a heading or a label") if merged else entry
    if entry.column not in roles.figures and (entry.column in roles.texts or not holds_amount(text)):
        return entry
    if reading := _regrouped(entry, habits, witnesses, guessed):
        return replace(entry, text=reading, repair=f"read from '{text}'")
    if entry.column in habits.clipped and (whole := _whole_though_clipped(entry, row, witnesses)):
        return entry if whole == text else replace(entry, text=whole, repair=f"read from '{text}'")
    cause = _fault(entry, habits) or _doubt(entry, row, roles, habits, witnesses, guessed)
    return _unreadable(entry, cause) if cause else entry


def _regrouped(entry: Entry, habits: _Habits, witnesses: Witnesses, guessed: bool) -> str | None:
    """`2.630.343` can only be thousands. `933.813` and `37 562 000` are, if the filing prints them so too."""
    text = entry.text
    if not _ODDLY_GROUPED.fullmatch(text) or _WHOLE_AND_GROUPED.fullmatch(text):
        return None
    reading = re.sub(r"(?<=\d)[. ](?=\d)", ",", text)
    if not is_figure(reading):
        return None
    if _DOTTED.fullmatch(text) and not guessed:
        return reading
    found = witnesses.confirm(reading, entry) or witnesses.confirm_on_own_line(reading, entry)
    return reading if found and entry.column in habits.whole else None


def _whole_though_clipped(entry: Entry, row: GridRow, witnesses: Witnesses) -> str | None:
    """The figure, with any lost parenthesis, if it is printed elsewhere or is the sum of its row."""
    text = entry.text + ")" * ("(" in entry.text and ")" not in entry.text)
    figure = read_figure(text)
    if figure is None or figure.value is None or _WITH_A_DASH.search(text):
        return None
    others = (read_figure(other.text) for other in row.entries[1:] if other.column != entry.column)
    total = sum(other.value for other in others if other and other.value)
    # The last digit is the one in doubt, so the sum may be off by no more than one rounding.
    adds_up = abs(total - figure.value) <= Interval.shown_as(figure.value, figure.places).width
    return text if not figure.value or adds_up or witnesses.confirm(text, entry) else None


def _fault(entry: Entry, habits: _Habits) -> str | None:
    """What is wrong with it on its face."""
    text = entry.text
    if is_junk(text):
        return "only specks are left of it"
    if is_cut(text):
        return "it is cut short"
    if _WITH_A_DASH.search(text) or (_SEVERAL.search(text) and not is_figure(text)):
        return "several figures are run together, or its digits are"
    if not is_figure(text):
        return "it is garbled" if re.search(rf"[\d$]|^[{DASH}]|[^\w\s()=*/+-]", text) else None
    if is_dash(text) and entry.column in habits.only_percents:
        return "a dash among percentages may be a speck"
    if _LEADING_ZERO.match(text):
        return "it is cut short"
    if entry.column in habits.percents and _PERCENT_AS_DIGITS.fullmatch(text):
        return "its % sign seems to have been read as 70"
    if entry.column in habits.whole and (_ONE_DOT.fullmatch(text) or _NO_COMMAS.fullmatch(text)):
        return "it lacks the commas of the figures around it"
    return None


def _doubt(
    entry: Entry, row: GridRow, roles: Roles, habits: _Habits, witnesses: Witnesses, guessed: bool
) -> str | None:
    """What is wrong with the place where a well-formed figure stands."""
    if not is_figure(entry.text) or not re.search(r"\d", entry.text):
        return None
    if entry.column in habits.clipped:
        return "the edge of its column cuts through digits, and it is printed nowhere else"
    if guessed and not witnesses.confirm(entry.text, entry):
        return "its row was only half seen, and it is printed nowhere else"
    among_amounts = entry.column in habits.amounts and entry.column - 1 not in roles.dollars
    if among_amounts and len(entry.text) == 1 and entry.text != "0":
        return "a lone digit among amounts may be a speck, or half of a $ sign"
    return None


def _unreadable(entry: Entry, cause: str) -> Entry:
    return replace(entry, unreadable=True, repair=cause)
