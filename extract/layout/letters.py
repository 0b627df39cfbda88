"""What a header's text holds: a column letter, a formula and a heading."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from .pieces import Piece

_LEADING = re.compile(
    r"""(?: [(\[](?P<bracketed>[A-Za-z]{1,2}|\d{1,2})[)\]]
          | (?:Col(?:umn|\.)?\ ?)\(?(?P<named>[A-Za-z]|\d{1,2})\)?(?=$|\ ?=)
          | (?P<lower>[a-z](?:\d|\[\])?)
          | (?P<upper>[A-Z](?:\d|\[\])?)(?=$|\ ?=|\ [A-Z\d*]|\ \((?i:note)) )
        (?=$|[\s=])(?!\ ?[-+*/x×]\ ?[(\[]?\w{1,2}\b)""",
    re.VERBOSE,
)
_TRAILING = re.compile(r"\S \((\d{1,2}|[a-zA-Z])\)$")

_GROUP = r"(?:\((?:[^()]|\([^()]*\))*\)|\[(?:[^\[\]]|\[[^\[\]]*\])*\])"
_NAME = r"(?:[\d.]*[A-Za-z](?:\d|\[\])?(?![A-Za-z\d])|\d[\d,.]*%?(?![A-Za-z\d]))"
_OPERAND = rf"(?:-?(?:(?i:sum|avg|average)\.?(?: of)? ?|(?i:col(?:umn)?s?|line|ln)\.? ?)?(?:{_GROUP}|{_NAME}))"
_OPERATOR = r"(?: ?[-+*/:×·÷–−] ?| (?i:x|times|less|plus|minus|of|thru|through|to) )"
_EXPRESSION = rf"{_OPERAND}(?:{_OPERATOR}{_OPERAND})*"
_EQUATION = re.compile(rf"\(= ?[^()]*\)|= ?{_EXPRESSION}")
_WHOLE = re.compile(_EXPRESSION)
_ARITHMETIC = re.compile(
    r"(?i:col(?:umn)?s?\b.*(?:[-+*/×]| x |times|less|plus|minus)|% of col)"
    r"|(?<![A-Za-z$/])[A-Za-z]\)? ?[-+*×] ?\(?[A-Za-z](?![A-Za-z])|\) ?[-+*/x×] ?\("
)
_CITES_CELLS = re.compile(
    r"\(?(?:(?:page \d+,? )?(?:line|ln) \d+\w?(?: [-+*/] [\w ,.]+)*\)|sum (?:of )?col.*)", re.IGNORECASE
)


@dataclass(frozen=True, slots=True)
class HeaderText:
    letter: str | None
    formula: str | None
    heading: str


def leading_letter(text: str) -> str | None:
    match = _LEADING.match(text)
    return match[match.lastgroup] if match and match.lastgroup else None


def _order(letter: str) -> tuple[bool, int]:
    """Whether it is a number, and its place in the sequence."""
    if letter.isdigit():
        return True, int(letter)
    return False, ord(letter[0].lower()) - 96 + 26 * (letter.isalpha() and len(letter) - 1)


def _longest_run(found: list[tuple[Piece, str]]) -> list[tuple[Piece, str]]:
    """The most candidates that read as an alphabet from left to right, give or take a lost letter."""
    runs: list[list[tuple[Piece, str]]] = []
    for piece, letter in sorted(found, key=lambda pair: pair[0].column):
        alphabet, place = _order(letter)
        before = [
            run
            for run in runs
            if run[-1][1] != letter and _order(run[-1][1])[0] == alphabet and 0 <= place - _order(run[-1][1])[1] <= 3
        ]
        runs.append([*max(before, key=len, default=[]), (piece, letter)])
    return max(runs, key=len, default=[])


def column_letters(header: Sequence[Sequence[Piece]]) -> dict[int, str]:
    """Which of a header's pieces carry a column letter, by the piece's id.

    One piece cannot tell: `Balance (a)` cites a note, while `Annual Rate (5)` among its fellows is column 5.
    """
    pieces = [piece for row in header for piece in row]
    by_row = [[(p, letter) for p in row if (letter := leading_letter(p.text))] for row in header]
    # Groups of columns can be lettered too, and the letters under them can start again in each.
    whole_rows = [found for found, row in zip(by_row, header, strict=True) if len(found) > 2 and is_letter_row(row)]
    leading = _longest_run([pair for found in by_row for pair in found if pair[0].entry.span == 1 or len(by_row) < 3])
    leading = max([leading, *whole_rows], key=len)
    lower = sum(letter.islower() for _, letter in leading) > len(leading) / 2
    leading = [(piece, letter.lower() if lower else letter) for piece, letter in leading]
    trailing = _longest_run([(p, match[1]) for p in pieces if (match := _TRAILING.search(p.text))])
    if len(leading) == 1 and leading[0][1] not in ("a", "A") and "=" not in leading[0][0].text:
        leading = []
    return {id(piece): letter for piece, letter in leading or (trailing if len(trailing) > 2 else [])}


def is_letter_row(pieces: Sequence[Piece]) -> bool:
    """Whether these read `a b c` or `(1) (2) (3)`, which would otherwise pass for negative figures."""
    found = [(piece, letter) for piece in pieces if (letter := leading_letter(piece.text))]
    if len(found) < 2:
        return False
    run = _longest_run(found)
    lettered = {id(piece) for piece, _ in run}
    # A long row of letters can bear one misread as a figure: `(0)` for `(Q)`.
    if sum(piece.amount and id(piece) not in lettered for piece in pieces) > (len(run) > 5):
        return False
    if run[0][1].isdigit():
        numbers = [int(letter) for _, letter in run]
        return numbers == list(range(numbers[0], numbers[-1] + 1)) and len(run) > (1 if numbers[0] == 1 else 3)
    return len(run) > 1


def _is_formula(text: str) -> bool:
    return bool(_CITES_CELLS.fullmatch(text) or (_WHOLE.fullmatch(text) and _ARITHMETIC.search(text)))


def header_text(texts: Sequence[tuple[str, str | None]]) -> HeaderText:
    """Sort out all that is printed over one column, given top to bottom, each with its letter if it has one."""
    letter = next((letter for _, letter in texts if letter), None)
    words, formula = [], None
    for text, own in texts:
        if own or (letter and leading_letter(text) == letter):
            match = _LEADING.match(text)
            text = text[match.end() :].strip() if match else text.rpartition(" (")[0]
        if formula is None and "=" not in text and _is_formula(text):
            formula = text
        elif text.strip("* "):
            words.append(text)
    heading = " ".join(dict.fromkeys(words))
    if formula is None and (equation := _EQUATION.search(heading)):
        formula = equation[0][1:-1] if equation[0].startswith("(") else equation[0]
        formula = f"{letter or ''} = {formula[1:].strip()}".strip()
        heading = f"{heading[: equation.start()]} {heading[equation.end() :]}"
    return HeaderText(letter, formula, " ".join(heading.split()))
