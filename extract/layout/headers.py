"""Header text put over the columns that it belongs to."""

import re
from collections import Counter, defaultdict

from ...model.filing import Column
from .letters import HeaderText, column_letters, header_text, leading_letter
from .pieces import Piece
from .references import REFERENCE_WORD
from .segments import LABEL_WORD, LINE_WORD, Segment
from .slots import Role, Slot

_YEAR_WORD = re.compile(r"\b(?:year|yr)\b", re.IGNORECASE)

# Costs of placing a heading, in columns moved. A letter belongs over figures, wherever it was printed.
_LETTER_ON_FIGURES = -20.0
_WORDS_ON_FIGURES = -0.6
_ON_EMPTY = 0.6
_WRONG_FOR_YEARS = 4.0
_CHANGE_OF_SHIFT = 0.3
_LETTER_ON_LABEL = 3.0
_PAST_THE_REFERENCE = 10.0
_LEFT_OUT = 12.0


def columns_of(segment: Segment, slots: list[Slot]) -> tuple[dict[Slot, Column], str]:
    """The column that each slot is, and the title, if one stands in the header over the labels."""
    letters = column_letters([row.pieces for row in segment.header])
    # `(B)` and `(C)` over two columns in ten cite notes.
    figures = sum(slot.role is Role.FIGURES for slot in slots)
    if 2 * len(letters) < figures and not {"a", "A", "1"} & set(letters.values()):
        letters = {}
    placed = [
        _in_place(row.pieces, slots) if segment.aligned else _by_least_shift(row.pieces, slots, letters)
        for row in segment.header
    ]
    if not segment.aligned:
        _spread_over_twins(placed, slots)
    stacks: defaultdict[Slot, list[tuple[str, str | None]]] = defaultdict(list)
    for row in placed:
        for slot, piece in row:
            stacks[slot].append((piece.text, letters.get(id(piece))))
    texts = {slot: header_text(stacks[slot]) for slot in slots if slot.role is not Role.REFERENCE}
    stub = next((text for slot in slots if slot.role is Role.LABEL for text, letter in stacks[slot] if not letter), "")
    described = any(LABEL_WORD.fullmatch(piece.text) for row in segment.header for piece in row.pieces)
    stub = stub if described or len(stub.split()) > 3 else ""
    kept = {
        slot: text
        for slot, text in texts.items()
        if slot.role is not Role.LABEL and (slot.role is not Role.EMPTY or text.letter)
    }
    return _named(kept), stub


def _is_fixed(piece: Piece) -> bool:
    return bool(LINE_WORD.fullmatch(piece.text) or LABEL_WORD.fullmatch(piece.text))


def _in_place(pieces: list[Piece], slots: list[Slot]) -> list[tuple[Slot, Piece]]:
    placed = []
    for piece in pieces:
        under = [s for s in slots if s.columns[-1] >= piece.column and s.columns[0] < piece.column + piece.entry.span]
        if len(under) > 1:
            under = [slot for slot in under if slot.role is not Role.EMPTY] or under[:1]
        placed += [] if _is_fixed(piece) else [(slot, piece) for slot in under]
    return placed


def _by_least_shift(pieces: list[Piece], slots: list[Slot], letters: dict[int, str]) -> list[tuple[Slot, Piece]]:
    """Converters shift a header by whole cells, but keep its order."""
    loose = [p for p in pieces if not _is_fixed(p) and not REFERENCE_WORD.search(p.text)]
    labels = [slot for slot in slots if slot.role is Role.LABEL]
    figures = [slot for slot in slots if slot.role is Role.FIGURES]
    edge = max((slot.columns[-1] for slot in labels), default=slots[0].columns[0] - 1)
    stub = [p for p in loose if p.column <= edge and not (id(p) in letters and leading_letter(p.text))]
    rest = [p for p in loose if p not in stub]
    over_labels = [(labels[0], piece) for piece in stub if labels]
    if len(rest) == len(figures) > 1 and len({id(piece) in letters for piece in rest}) == 1:
        return [*over_labels, *zip(figures, rest, strict=True)]
    has_text = any(slot.role in (Role.TEXT, Role.YEARS) for slot in slots)
    if len(loose) == len(figures) > 2 and stub and (not labels or _crowds_left(loose, figures)) and not has_text:
        return list(zip(figures, loose, strict=True))
    return [*over_labels, *_cheapest(rest, slots, letters)]


def _crowds_left(pieces: list[Piece], figures: list[Slot]) -> bool:
    """Whether the row stops short of the last figures, as one does that lost its label's cell."""
    return pieces[0].column > 0 and pieces[-1].column < figures[-1].columns[0] and pieces[-1].column == len(pieces)


def _cheapest(pieces: list[Piece], slots: list[Slot], letters: dict[int, str]) -> list[tuple[Slot, Piece]]:
    """The order-keeping placement of least cost, by dynamic programming over the last slot used."""
    best: dict[int, tuple[float, int, list[tuple[Slot, Piece]]]] = {-1: (0.0, 0, [])}
    used = [index for index, slot in enumerate(slots) if slot.role is not Role.EMPTY]
    edge = used[-1] if slots[used[-1]].role is Role.REFERENCE else len(slots)
    for piece in pieces:
        onward = {last: (cost + _LEFT_OUT, shift, path) for last, (cost, shift, path) in best.items()}
        lettered = id(piece) in letters or piece.text.startswith("=")
        for index, slot in enumerate(slots):
            shift = min((column - piece.column for column in slot.columns), key=abs)
            if abs(shift) > 8 or (slot.role is Role.REFERENCE and (shift or not lettered)):
                continue
            own = abs(shift) + _fit(piece, slot, lettered) + _PAST_THE_REFERENCE * (index > edge)
            options = [
                (cost + own + _CHANGE_OF_SHIFT * (shift != before), path)
                for last, (cost, before, path) in best.items()
                if last < index
            ]
            cost, path = min(options, key=lambda option: option[0])
            if index not in onward or cost < onward[index][0]:
                onward[index] = cost, shift, [*path, (slot, piece)]
        best = onward
    return min(best.values(), key=lambda option: option[0])[2]


def _fit(piece: Piece, slot: Slot, lettered: bool) -> float:
    if slot.role is Role.FIGURES:
        return _LETTER_ON_FIGURES if lettered else _WORDS_ON_FIGURES
    if slot.role is Role.LABEL and lettered:
        return _LETTER_ON_LABEL
    if slot.role is Role.YEARS and not lettered and not _YEAR_WORD.search(piece.text):
        return _WRONG_FOR_YEARS
    return _ON_EMPTY if slot.role is Role.EMPTY else 0.0


def _spread_over_twins(placed: list[list[tuple[Slot, Piece]]], slots: list[Slot]) -> None:
    """A spanning heading keeps only its first cell. It shows where the headings under it repeat."""
    figures = [slot for slot in slots if slot.role is Role.FIGURES]
    for depth, row in enumerate(placed):
        below = {slot: piece.text for lower in placed[depth + 1 :] for slot, piece in lower}
        counts = Counter(below.values())
        own, spanning = dict(row), None
        for slot in figures if len(row) > 1 else ():
            if slot in own:
                spanning = own[slot]
            elif spanning and slot in below and (counts[below[slot]] > 1 or below[slot].startswith("at ")):
                row.append((slot, spanning))


def _named(texts: dict[Slot, HeaderText]) -> dict[Slot, Column]:
    columns: dict[Slot, Column] = {}
    taken: set[str] = set()
    for position, (slot, text) in enumerate(texts.items(), 1):
        name = unique(text.letter or text.heading or f"column {position}", taken)
        taken.add(name)
        columns[slot] = Column(name, text.letter, text.heading, text.formula)
    return columns


def unique(name: str, taken: set[str]) -> str:
    """`name`, or `name #2` and so on, whichever is first free."""
    candidate, count = name, 1
    while candidate in taken:
        count += 1
        candidate = f"{name} #{count}"
    return candidate
