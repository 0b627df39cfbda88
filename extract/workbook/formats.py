"""A number as Excel displays it under a number format, in US English."""

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import Any

from ...model.figures import read_figure
from ...model.intervals import round_to
from ...model.limits import MAX_DIGITS
from ...model.periods import MONTH_NAMES

BUILT_IN = {
    0: "General", 1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00",
    5: "$#,##0_);($#,##0)", 6: "$#,##0_);[Red]($#,##0)",
    7: "$#,##0.00_);($#,##0.00)", 8: "$#,##0.00_);[Red]($#,##0.00)",
    9: "0%", 10: "0.00%", 11: "0.00E+00", 12: "# ?/?", 13: "# ??/??",
    14: "m/d/yyyy", 15: "d-mmm-yy", 16: "d-mmm", 17: "mmm-yy",
    18: "h:mm AM/PM", 19: "h:mm:ss AM/PM", 20: "h:mm", 21: "h:mm:ss", 22: "m/d/yyyy h:mm",
    37: "#,##0_);(#,##0)", 38: "#,##0_);[Red](#,##0)",
    39: "#,##0.00_);(#,##0.00)", 40: "#,##0.00_);[Red](#,##0.00)",
    41: '_(* #,##0_);_(* (#,##0);_(* "-"_);_(@_)', 42: '_($* #,##0_);_($* (#,##0);_($* "-"_);_(@_)',
    43: '_(* #,##0.00_);_(* (#,##0.00);_(* "-"??_);_(@_)',
    44: '_($* #,##0.00_);_($* (#,##0.00);_($* "-"??_);_(@_)',
    45: "mm:ss", 46: "[h]:mm:ss", 47: "mm:ss.0", 48: "##0.0E+0", 49: "@",
}  # fmt: skip

_TOKEN = re.compile(r'"[^"]*"?|\[[^\]]*\]|[\\_*].|general|am/pm|e[+-]0+|y+|m+|d+|h+|s+|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?[0-9]+(?:\.[0-9]+)?)\]")
COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
    "=": operator.eq, "<>": operator.ne,
}  # fmt: skip
_DIGITS = ("0", "#", "?")
_UNIT = re.compile(r"(?<=[\d)%]) ?/? ?[A-Za-z¢][A-Za-z/ .-]*(?=\)?$)")
_DAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday"
_LONGEST_FORMAT = 255


@dataclass(frozen=True, slots=True)
class Shown:
    text: str
    scale: Decimal = Decimal(1)
    """The figure that `text` reads as, over the stored value: 0.001 where the format shows thousands."""


@dataclass(frozen=True, slots=True)
class _Section:
    """One of the parts of a format between semicolons."""

    tokens: tuple[str, ...]
    condition: tuple[str, Decimal] | None
    dated: bool
    before: str
    digits: str
    """The placeholders with their commas and point, or `general`, or nothing."""
    after: str
    power: int
    """The power of ten by which percent signs and trailing commas scale the number."""


def shown(value: Decimal, number_format: str, *, from_1904: bool = False) -> Shown:
    """Padding is left out, as is a unit after the digits, so that `0 "MW"` still gives a figure."""
    sections = _sections(number_format[:_LONGEST_FORMAT])
    section, signed = _choose(sections, value)
    if section.dated:
        return Shown(_date(value, section.tokens, from_1904) or general(value))
    if value and not -MAX_DIGITS < value.adjusted() < MAX_DIGITS:
        return Shown(f"{value:E}") if value.adjusted() > 0 else shown(Decimal(0), number_format)
    digits = _digits(abs(value).scaleb(section.power), section)
    text = " ".join(f"{section.before}{digits}{section.after}".split())
    if not re.search("[A-Za-z]", section.before):
        text = _UNIT.sub("", text)
    # A format that marks a negative only by colour would otherwise read as positive.
    unmarked = not _is_negative(section) and not _is_negative(sections[0])
    if value < 0 and (signed or unmarked) and re.search("[1-9]", digits):
        text = f"-{text}"
    scale = Decimal(1).scaleb(section.power - 2 * ("%" in text))
    figure = read_figure(text) if value else None
    reversed_sign = figure is not None and figure.value is not None and figure.value * value < 0
    return Shown(text, -scale if reversed_sign else scale)


def general(value: Decimal) -> str:
    """Ten digits or so, as in a wide column, but with no exponent."""
    places = max(0, 9 - max(value.adjusted(), 0)) if value.adjusted() > -5 else 5 - value.adjusted()
    if abs(value.adjusted()) >= MAX_DIGITS - 6:
        return f"{value:E}" if value.adjusted() > 0 else "0"
    return f"{round_to(value, places).normalize():f}"


def _is_negative(section: _Section) -> bool:
    return section.before.strip("$ ") in ("(", "-", "−") or section.after.strip("% ") == "-"


def _choose(sections: tuple[_Section, ...], value: Decimal) -> tuple[_Section, bool]:
    """The section that shows `value`, and whether a minus sign is put before it."""
    if any(section.condition for section in sections):
        for section in sections:
            if not section.condition or COMPARISONS[section.condition[0]](value, section.condition[1]):
                return section, not _is_negative(section)
    if value < 0 and len(sections) > 1:
        return sections[1], False
    return (sections[2], False) if not value and len(sections) > 2 else (sections[0], True)


@lru_cache(maxsize=1024)
def _sections(number_format: str) -> tuple[_Section, ...]:
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format or "General"):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    return tuple(_section(part) for part in [part for part in parts[:3] if "@" not in part] or [["General"]])


def _section(tokens: list[str]) -> _Section:
    conditions = [(m[1], Decimal(m[2])) for token in tokens if (m := _CONDITION.fullmatch(token))]
    dated = any(token[0] in "ymdhsYMDHS" for token in tokens)
    places = [i for i, token in enumerate(tokens) if token in _DIGITS or token.lower() == "general"]
    first, last = (places[0], places[-1] + 1) if places else (len(tokens), len(tokens))
    first -= bool(places) and tokens[first - 1 : first] == ["."]
    commas = tokens[last:].count(",")
    digits = "".join(map(_literal, tokens[first:last])).lower()
    if "/" in digits or any(token[:2].lower() in ("e+", "e-") for token in tokens):
        digits = "general"
    after = [token for token in tokens[last:] if token != "," and token[:2].lower() not in ("e+", "e-")]
    return _Section(
        tuple(tokens),
        conditions[0] if conditions else None,
        dated,
        "".join(map(_literal, tokens[:first])),
        digits,
        "".join(map(_literal, after)),
        2 * tokens.count("%") - 3 * commas,
    )


def _literal(token: str) -> str:
    if token.startswith("[$"):
        return token[2:-1].partition("-")[0]
    if len(token) > 1 and token[0] in "[_*":
        return " " if token[0] == "*" else ""
    return token.strip('"') if token[0] == '"' else token.removeprefix("\\")


def _digits(size: Decimal, section: _Section) -> str:
    if section.digits in ("", "general"):
        return general(size) if section.digits else ""
    whole, point, fraction = section.digits.partition(".")
    places = min(sum(map(fraction.count, _DIGITS)), MAX_DIGITS)
    left, _, right = f"{round_to(size, places):f}".partition(".")
    left = left.lstrip("0").zfill(whole.count("0"))
    right = right.rstrip("0").ljust(min(fraction.count("0"), places), "0")
    if "," in whole and left:
        left = f"{int(left):,}"
    elif whole.strip("0#?,"):
        left = _interleaved(left, whole)
    if not (left or right) and size:
        return "0"
    return f"{left}{point}{right}" if right else left


def _interleaved(digits: str, pattern: str) -> str:
    """Account numbers are often formatted like `000-00`."""
    rest, text = list(digits), ""
    for character in reversed(pattern):
        text = ((rest.pop() if rest else "") if character in _DIGITS else character) + text
    return "".join(rest) + text


def _date(serial: Decimal, tokens: tuple[str, ...], from_1904: bool) -> str | None:
    if not 0 <= serial < 2_900_000:
        return None
    # Excel counts a 29 February 1900 that never was.
    epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30 + (serial < 60))
    moment = epoch + timedelta(seconds=int(round_to(serial * 86_400, 0)))
    month, day = MONTH_NAMES[moment.month - 1], _DAYS.split()[moment.weekday()]
    codes = [token.lower() for token in tokens]
    hour = (moment.hour - 1) % 12 + 1 if "am/pm" in codes else moment.hour
    words = {
        "yy": f"{moment.year % 100:02}", "yyyy": str(moment.year), "mmm": month[:3], "mmmm": month,
        "mmmmm": month[0], "ddd": day[:3], "dddd": day, "am/pm": "AM" if moment.hour < 12 else "PM",
    }  # fmt: skip
    numbers = {"y": moment.year, "m": moment.month, "d": moment.day, "h": hour, "s": moment.second}
    parts = []
    for index, (token, code) in enumerate(zip(tokens, codes, strict=True)):
        if code in words:
            parts.append(words[code])
        elif code[0] in numbers:
            minutes = code[0] == "m" and ":" in codes[max(index - 1, 0) : index + 2]
            parts.append(str(moment.minute if minutes else numbers[code[0]]).zfill(min(len(code), 2)))
        else:
            parts.append(_literal(token))
    return " ".join("".join(parts).split())
