"""Dates, months and years as filings write them."""

import re
from datetime import date

MONTH_NAMES = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
MONTHS = tuple(name[:3].lower() for name in MONTH_NAMES)
_MONTH = (
    r"(?i:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t(?:ember)?)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)\.?"
)
_YEAR = r"(?:19|20)\d\d"
DATE = (
    rf"(?:{_MONTH} \d{{1,2}}(?:st|nd|rd|th)?,? {_YEAR}|\d{{1,2}}[ -]{_MONTH}(?:[ -]{_YEAR}|-\d\d\b)"
    rf"|\d{{1,2}}/\d{{1,2}}/(?:{_YEAR}|\d\d)\b|{_YEAR}-\d\d-\d\d)"
)
_SPAN = re.compile(rf"({DATE}) ?(?i:to|through|thru|[-–—]) ?{DATE}")
_RATE_YEAR = re.compile(rf"(?i:rate|test) (?i:year|period):? ({_YEAR})(?:[-–/]\d{{2,4}})?|({_YEAR}) (?i:rate year)")
_DATA_YEAR = re.compile(
    rf"based on (?:actual )?(?:cy ?|calendar year )?({_YEAR})|\b({_YEAR}) (?:actuals|data)\b"
    rf"|\b(?:months|year) end(?:ed|ing):? ({DATE})|\bdata (?:year:?|for) ({_YEAR})",
    re.IGNORECASE,
)
_MONTH_LABEL = re.compile(rf"(?:({_YEAR})[ -])?({_MONTH})(?:,?[ -]'?({_YEAR}|\d\d))?")


def read_date(text: str) -> date | None:
    """A date matched by DATE. Slashes are month first, as in every US filing."""
    numbers = [int(number) for number in re.findall(r"\d+", text)]
    if word := re.search(_MONTH, text):
        month, (day, year) = MONTHS.index(word[0][:3].lower()) + 1, numbers
    elif "/" in text:
        month, day, year = numbers
    else:
        year, month, day = numbers
    try:
        return date(year if year > 99 else 2000 + year, month, day)
    except ValueError:
        return None


def rate_period_in(text: str) -> tuple[int, str] | None:
    """The year in which the rates take effect, and the period as printed."""
    if (span := _SPAN.search(text)) and (start := read_date(span[1])):
        return start.year, span[0]
    if named := _RATE_YEAR.search(text):
        return int(named[1] or named[2]), named[0]
    return None


def data_year_in(text: str) -> int | None:
    match = _DATA_YEAR.search(text)
    if match is None:
        return None
    if match[3]:
        ended = read_date(match[3])
        return ended.year if ended else None
    return int(match[1] or match[2] or match[4])


def month_in(text: str) -> tuple[int | None, int] | None:
    """The year, if given, and the month of a label that is only that: `June`, `Jun-21`, `2022 Jan`."""
    match = _MONTH_LABEL.fullmatch(text.strip())
    if match is None:
        return None
    year = match[1] or match[3]
    return (int(year) + 2000 * (len(year) == 2) if year else None), MONTHS.index(match[2][:3].lower()) + 1
