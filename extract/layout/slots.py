"""What each physical column of a table is for."""

import re
from collections import defaultdict
from dataclasses import dataclass
from enum import Enum, auto

from .letters import leading_letter
from .pieces import Piece
from .references import REFERENCE_WORD, looks_like_reference
from .segments import Segment

_CODE_WORD = re.compile(r"\b(?:account|acct|code|docket|page|id|order|project (?:number|no))\b", re.IGNORECASE)
_COUNT_WORD = re.compile(r"\b(?:of|per|total|count)\b", re.IGNORECASE)


class Role(Enum):
    LABEL = auto()
    REFERENCE = auto()
    FIGURES = auto()
    YEARS = auto()
    TEXT = auto()
    EMPTY = auto()


@dataclass(frozen=True, slots=True)
class Slot:
    """One column as a reader sees it. An allocator's name and its factor are two physical columns in one."""

    role: Role
    columns: tuple[int, ...]
    cites: bool = False
    """Its text is references, though it holds figures too."""


def slots_of(segment: Segment) -> list[Slot]:
    """Left to right. Pieces that turn out not to be figures, such as years and accounts, lose their figure."""
    body: defaultdict[int, dict[int, Piece]] = defaultdict(dict)
    for index, row in enumerate(segment.body):
        for piece in row.pieces:
            body[piece.column][index] = piece
    over: defaultdict[int, str] = defaultdict(str)
    for row in segment.header:
        for piece in row.pieces:
            over[piece.column] += f" {piece.text}"

    roles = {column: _role(list(body[column].values()), over[column].strip()) for column in sorted(body)}
    _find_label(roles, body)
    _find_references(roles, body, segment)
    for column, role in roles.items():
        _unfigure(list(body[column].values()), role)

    slots: list[Slot] = []
    for column in range(min(roles), max([*roles, *over]) + 1):
        role = roles.get(column, Role.EMPTY)
        if role is Role.FIGURES and slots and _names_factor(slots[-1], column, body, segment):
            slots[-1] = Slot(role, (*slots[-1].columns, column))
        elif role is Role.REFERENCE and any(piece.figure for piece in body[column].values()):
            slots.append(Slot(Role.FIGURES, (column,), cites=True))
        else:
            slots.append(Slot(role, (column,)))
    return slots


def _role(pieces: list[Piece], heading: str) -> Role:
    figures = [piece for piece in pieces if piece.figure]
    if not figures:
        return Role.TEXT
    if all(piece.year for piece in figures):
        return Role.YEARS
    if any(piece.bare for piece in figures) and all(piece.bare or piece.entry.unreadable for piece in figures):
        coded = _CODE_WORD.search(heading) and not _COUNT_WORD.search(heading)
        cited = sum(looks_like_reference(piece.text) for piece in pieces if not piece.figure) > len(figures)
        if coded or cited:
            return Role.TEXT
    return Role.FIGURES


def _past_the_codes(roles: dict[int, Role], body: dict[int, dict[int, Piece]]) -> int:
    """The first column of words, where only short codes such as an exhibit and a chapter stand before it."""
    last_figures = max((column for column, role in roles.items() if role is Role.FIGURES), default=0)
    most = max(map(len, body.values()))
    for column, role in roles.items():
        pieces = body[column].values()
        length = sum(len(piece.text) for piece in pieces) / len(pieces)
        if role is Role.TEXT and length > 10 and column < last_figures and 2 * len(pieces) > most:
            return column
        if length > 7 or role is Role.YEARS or any(piece.figure and not piece.bare for piece in pieces):
            break
    return 0


def _find_label(roles: dict[int, Role], body: dict[int, dict[int, Piece]]) -> None:
    """The label is the leftmost text, with any column that only takes its place on indented rows."""
    taken: set[int] = set()
    start = _past_the_codes(roles, body)
    for column, role in roles.items():
        pieces = body[column].values()
        if column < start:
            roles[column] = Role.TEXT
            continue
        if role is Role.FIGURES:
            wordy = sum(piece.figure is None for piece in pieces) > len(pieces) / 2
            priced = any("$" in piece.text for piece in pieces if piece.figure)
            if taken or not (wordy + (column == 0) > priced):
                break
        if len(taken & body[column].keys()) > 0.1 * len(pieces):
            break
        roles[column] = Role.LABEL
        taken |= body[column].keys()


def _find_references(roles: dict[int, Role], body: dict[int, dict[int, Piece]], segment: Segment) -> None:
    headed = {p.column for row in segment.header for p in row.pieces if REFERENCE_WORD.search(p.text)}
    for column, role in roles.items():
        pieces = body[column].values()
        if role is Role.TEXT or (role is Role.FIGURES and 2 * sum(p.figure is None for p in pieces) > len(pieces)):
            cited = sum(looks_like_reference(piece.text) for piece in pieces)
            last = column == max(roles)
            in_place = column in headed and (segment.aligned or column + 1 not in roles or last)
            if (
                cited > 0.4 * len(pieces)
                or in_place
                or (last and role is Role.TEXT and column > min(headed, default=column))
            ):
                roles[column] = Role.REFERENCE


def _unfigure(pieces: list[Piece], role: Role) -> None:
    """Among `1,250` and `$ 7,300`, a plain 2021 is a year."""
    grouped = role is Role.FIGURES and any("," in piece.text for piece in pieces if piece.figure)
    for piece in pieces:
        amount = role is Role.REFERENCE and piece.figure and re.search(r"[$%]|\d,\d{3}", piece.text)
        if not (role is Role.FIGURES or amount) or (grouped and piece.year):
            piece.figure = None


def _names_factor(before: Slot, column: int, body: dict[int, dict[int, Piece]], segment: Segment) -> bool:
    if before.role is not Role.TEXT:
        return False
    names, factors = body[before.columns[0]], body[column]
    values = [p.figure.value for p in factors.values() if p.figure and p.figure.value is not None]
    lettered_apart = segment.aligned and any(
        sum(p.column in (column - 1, column) and bool(leading_letter(p.text)) for p in row.pieces) == 2
        for row in segment.header
    )
    paired = len(names.keys() & factors.keys()) >= 0.6 * len(names)
    return paired and not lettered_apart and all(0 <= value < 2 for value in values) and any(values)
