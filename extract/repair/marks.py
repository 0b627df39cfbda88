"""What damage looks like in one cell's text."""

import re
import unicodedata
from functools import lru_cache

from ...model.figures import DASHES, read_figure

DASH = re.escape(DASHES)
"""Every dash, for use in a character class."""

LONGEST_FIGURE = 100
"""Characters, with any debris and note mark."""

_TWINS = str.maketrans(
    "аеорсухіјѕԁһЬАВЕКМНОРСТХУІЈЅοινıΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "aeopcyxijsdhbABEKMHOPCTXYIJSoiviABEZHIKMNOPTYX"
)
_LETTERS = re.compile(r"[^\W\d_]+")
_WORD = re.compile(r"[A-Za-z]{3}|\b[A-Z]{2}\d|\b[Nn]/[Aa]\b")
_NOTE_MARK = re.compile(r"\s*(?:\((?:[A-Za-z]|Note \w+)\)|\[\w{1,2}\]|\*+|[⁰¹²³⁴-⁹]+|\s\d/)$")
_GROUPED = re.compile(r"\d,\d{3}")
_DATE = re.compile(r"\d{1,2}/\d{1,2}/\d{2,4}|(?:19|20)\d\d ?[-–/] ?\d{2,4}(?:-\d\d)?")

# What is left of a row of digits when the converter sees only their feet: their commas and parentheses.
_SPECKS = re.compile(r"(?=.*[,·•])[-.,·•()' ]{3,}|[•_]|\$( \$)+|\. \d")
_HALF_A_ZERO = re.compile(r"\)\d")
_TWO_NUMBERS = re.compile(r"\d[\d.]*%? (?!(?:19|20)\d\d$)\d[\d.]*%?")
_STRAY_DOLLAR = re.compile(rf"[\d)%{DASH}] ?\$$")
_TWO_AMOUNTS = re.compile(rf"(?:\$ ?(?:\(?[\d,.]+\)?|[{DASH}]) ?){{2,}}|(?:\(?\d{{1,3}}(?:,\d{{3}})+\)?(?: |$)){{2,}}")
_CUT_ON_THE_RIGHT = re.compile(r"\$? ?\(?\d{1,3}(?:,\d{3})*,\d{0,2}|\$? ?\(\d{1,3}(?:,\d{3})*")
_CUT_ON_THE_LEFT = re.compile(r"(?:0\d{0,2})?(?:,\d{3})+\)?")
_MISSHAPEN = re.compile(r"\$? ?\(?(?=.*\d{2})[\dOolIS\ufffd]{1,3}(?:[,.][\dOolIS\ufffd]{1,4})+\)?")
_SYMBOLS_IN_USE = "ΔΣ∆αβμπ"


def latin(text: str) -> str:
    """The text with Cyrillic and Greek look-alikes made Latin, in each word that then is all Latin."""
    if text.isascii():
        return text
    return _LETTERS.sub(lambda word: twin if (twin := word[0].translate(_TWINS)).isascii() else word[0], text)


def has_word(text: str) -> bool:
    return _WORD.search(text) is not None


def is_dash(text: str) -> bool:
    return bool(text) and not text.strip(DASHES)


@lru_cache(maxsize=4096)
def is_figure(text: str) -> bool:
    """Whether it reads as one figure, with or without a note mark."""
    if len(text) > LONGEST_FIGURE:
        return False
    return read_figure(text) is not None or read_figure(_NOTE_MARK.sub("", text)) is not None


def is_amount(text: str) -> bool:
    """A figure that could not be a line, a year or an account number."""
    return ("$" in text or "%" in text or _GROUPED.search(text) is not None) and is_figure(text)


def holds_amount(text: str) -> bool:
    return re.search(r"\d,\d{3}|\d\.\d{3}\.\d{3}|\$ ?\(?\d|\d\.\d+%", text) is not None


def is_date(text: str) -> bool:
    return _DATE.fullmatch(text) is not None


def is_junk(text: str) -> bool:
    """Neither a figure, a word, a letter nor a `$`: nothing that a table would print in a cell."""
    if text == "$" or is_figure(text) or "[]" in text:
        return False
    return re.search(r"[A-Za-z0-9]", text) is None


def has_half_glyph(text: str) -> bool:
    """Whether a `φ`, a `¢` or another alphabet's letter stands alone, as half of a `$` is read."""
    return not text.isascii() and any(len(token) == 1 and _is_foreign(token) for token in text.split())


def is_cut(text: str) -> bool:
    """Whether digits or the closing parenthesis are missing from one end."""
    return bool(_CUT_ON_THE_RIGHT.fullmatch(text) or _CUT_ON_THE_LEFT.fullmatch(text))


def has_stray_dollar(text: str) -> bool:
    """Whether a figure's cell ends with the `$` of the next. That alone casts no doubt on any digit."""
    return _STRAY_DOLLAR.search(text) is not None and not has_word(text)


def is_garbled(text: str) -> bool:
    """Whether no clean table could hold this cell."""
    if is_figure(text) or has_word(text):
        return False
    return bool(
        _SPECKS.fullmatch(text)
        or _HALF_A_ZERO.match(text)
        or _TWO_NUMBERS.fullmatch(text)
        or _TWO_AMOUNTS.fullmatch(text)
        or (_MISSHAPEN.fullmatch(text) and re.search(r"\$|[,.]\w{3}|\w{3},|\ufffd", text) and not _is_code(text))
        or any(map(_is_foreign, text))
    )


def _is_code(text: str) -> bool:
    """A section such as 4.2.103 has groups of other lengths than three."""
    return "," not in text and any(len(group) != 3 for group in text.strip("$() ").split(".")[1:])


def _is_foreign(character: str) -> bool:
    if character.isascii() or character in _SYMBOLS_IN_USE:
        return False
    return character in "¢ŦŶÞş" or (character.isalpha() and "LATIN" not in unicodedata.name(character, ""))
