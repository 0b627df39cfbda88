"""What a header's text holds: a column letter, a formula and a heading."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from .pieces import Piece

_LEADING = re.compile(
    r"""(?: [(\[](?P<bracketed>[A-Za-z]{1,2}|\d{1,2})[)\]]
          | (?:Col(?:umn|\.)?\ ?)\(?(?P<named>[A-Za-z]|\d{1,2})\)?(?=$|\ ?=)
          | (?P<lower>[a-z](?:\d|\[\])?)
          | (?P<upper>[A-Z])(?=$|\ ?=) )
        (?=$|[\s=])(?!\ ?[-+*/x×]\ ?[(\[]?\w{1,2}\b)""",
    re.VERBOSE,
)
_TRAILING = re.compile(r"\S \((\d{1,2}|[a-zA-Z])\)$")

_GROUP = r"(?:\((?:[^()]|\([^()]*\))*\)|\[(?:[^\[\]]|\[[^\[\]]*\])*\])"
_NAME = r"(?:[\d.]*[A-Za-z](?:\d|\[\])?(?![A-Za-z\d])|\d[\d,.]*%?(?![A-Za-z\d]))"
_OPERAND = (
    rf"(?:-?(?:(?i:sum|avg|average)\.?(?: of)? ?|(?i:col(?:umn)?s?|line|ln)\.? ?)?(?:{_GROUP}|{_NAME}))"
)
_OPERATOR = r"(?: ?[-+*/:×·÷–−] ?| (?i:x|times|less|plus|minus|of|thru|through|to) )"
_EXPRESSION = rf"{_OPERAND}(?:{_OPERATOR}{_OPERAND})*"
_EQUATION = re.compile(rf"\(= ?[^()]*\)|= ?{_EXPRESSION}")
_WHOLE = re.compile(_EXPRESSION)
_ARITHMETIC = re.compile(
    r"(?i:col(?:umn)?s?\b.*(?:[-+*/×]| x |times|less|plus|minus)|% of col)"
    r"|(?<![A-Za-z$/])[A-Za-z]\)? ?[-+*×] ?\(?[A-Za-z](?![A-Za-z])|\) ?[-+*/x×] ?\("
)


@dataclass(frozen=True, slots=True)
class HeaderText:
    letter: str | None
    formula: str | None
    heading: str


def leading_letter(text: str) -> str | None:
    match = _LEADING.match(text)
    return match[match.lastgroup] if match and match.lastgroup else None


def _order(letter: str) -> tuple[int, int]:
    """Which alphabet the letter belongs to, and its place there."""
    if letter.isdigit():
        return 0, int(letter)
    return 1 + letter.isupper(), ord(letter[0].lower()) - 96 + 26 * (letter.isalpha() and len(letter) - 1)


def _longest_run(found: list[tuple[Piece, str]]) -> list[tuple[Piece, str]]:
    """The most candidates that read as an alphabet from left to right, give or take a lost letter."""
    runs: list[list[tuple[Piece, str]]] = []
    for piece, letter in sorted(found, key=lambda pair: pair[0].column):
        alphabet, place = _order(letter)
        before = [
            run
            for run in runs
            if run[-1][1] != letter
            and _order(run[-1][1])[0] == alphabet
            and 0 <= place - _order(run[-1][1])[1] <= 3
        ]
        runs.append([*max(before, key=len, default=[]), (piece, letter)])
    return max(runs, key=len, default=[])


def column_letters(pieces: Sequence[Piece]) -> dict[int, str]:
    """Which of a header's pieces carry a column letter, by the piece's id.

    One piece cannot tell: `Balance (a)` cites a note, while `Annual Rate (5)` among its fellows is column 5.
    """
    leading = _longest_run([(p, letter) for p in pieces if (letter := leading_letter(p.text))])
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
    if any(piece.amount and id(piece) not in lettered for piece in pieces):
        return False
    if run[0][1].isdigit():
        numbers = [int(letter) for _, letter in run]
        return numbers == list(range(numbers[0], numbers[-1] + 1)) and len(run) > (
            1 if numbers[0] == 1 else 3
        )
    return len(run) > 1


def header_text(texts: Sequence[tuple[str, str | None]]) -> HeaderText:
    """Sort out all that is printed over one column, given top to bottom, each with its letter if it has one."""
    letter = next((letter for _, letter in texts if letter), None)
    words, formula = [], None
    for text, own in texts:
        if own or (letter and leading_letter(text) == letter):
            match = _LEADING.match(text)
            text = text[match.end() :].strip() if match else text.rpartition(" (")[0]
        if formula is None and "=" not in text and _WHOLE.fullmatch(text) and _ARITHMETIC.search(text):
            formula = text
        elif text.strip("* "):
            words.append(text)
    heading = " ".join(dict.fromkeys(words))
    if formula is None and (equation := _EQUATION.search(heading)):
        formula = equation[0][1:-1] if equation[0].startswith("(") else equation[0]
        formula = f"{letter or ''} = {formula[1:].strip()}".strip()
        heading = f"{heading[: equation.start()]} {heading[equation.end() :]}"
    return HeaderText(letter, formula, " ".join(heading.split()))
