"""Figures as filings print them: reading one from its text, and writing a value in the same style."""

import re
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from .intervals import round_to
from .limits import MAX_DIGITS

DASHES = "-‐‑‒–—―−﹣－"

_DASH = re.compile(rf"\$?\s*[{DASHES}]{{1,3}}\s*%?|\$?\s*\(\s*[{DASHES}]\s*\)")
_NUMBER = re.compile(
    rf"""(?P<before>[{DASHES}$(+\s]*)
         (?P<digits>[1-9][0-9]{{0,2}}(?:,[0-9]{{3}})+(?:\.[0-9]+)?|[0-9]+(?:\.[0-9]+)?|\.[0-9]+)
         (?P<after>[{DASHES}%)\s]*)""",
    re.VERBOSE,
)
_ANGLES = str.maketrans("<>", "()")  # Accountants also write a negative as <1,234>.
_SIGNS = str.maketrans(dict.fromkeys(DASHES, "-") | dict.fromkeys("$% \t\xa0\u2009\u202f"))


class Form(StrEnum):
    """A blank is no figure at all; these are the three things that a figure can be."""

    NUMBER = "number"
    DASH = "dash"
    UNREADABLE = "unreadable"


@dataclass(frozen=True, slots=True)
class Figure:
    printed: str
    value: Decimal | None
    places: int = 0
    """Decimal places of `value` that the text shows: 4 for 8.71%."""
    form: Form = Form.NUMBER

    @property
    def percent(self) -> bool:
        return "%" in self.printed

    @property
    def currency(self) -> bool:
        return "$" in self.printed


def read_figure(text: str) -> Figure | None:
    """The figure that `text` prints, or None if it is not wholly and plainly one US-style figure."""
    text = text.strip()
    if len(text) > 3 * MAX_DIGITS:
        return None
    match = _NUMBER.fullmatch(text.translate(_ANGLES) if "<" in text else text)
    if match is None:
        return Figure(text, Decimal(0), 0, Form.DASH) if _DASH.fullmatch(text) else None
    before, digits, after = match.group("before", "digits", "after")
    digits = digits.replace(",", "")
    signs = before.translate(_SIGNS), after.translate(_SIGNS)
    negative = signs in {("(", ")"), ("-", ""), ("", "-")}
    if not (negative or signs in {("", ""), ("+", "")}):
        return None
    if len(digits) > MAX_DIGITS or before.count("$") > 1 or after.count("%") > 1:
        return None
    places = len(digits.partition(".")[2])
    value = Decimal(digits)
    if "%" in after:
        value, places = Decimal(f"{digits}E-2"), places + 2
    return Figure(text, value.copy_negate() if negative and value else value, places)


def write_figure(value: Decimal, places: int = 0, *, percent: bool = False) -> str:
    """`value` in accounting style, to `places` decimal places of the value itself."""
    rounded = round_to(value, places)
    size = rounded.copy_abs()
    text = f"{size.scaleb(2):,.{max(places - 2, 0)}f}%" if percent else f"{size:,.{max(places, 0)}f}"
    return f"({text})" if rounded < 0 else text


def plain_dashes(text: str) -> str:
    """Word turns a typed hyphen into one of several dashes."""
    return text if text.isascii() else re.sub(f"[{DASHES}]", "-", text)


def plain(value: Decimal) -> str:
    """The decimal string used in JSON and the archive: never an exponent."""
    return format(value, "f")
