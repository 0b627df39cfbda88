"""Rows that a converter shifted against their table, put back under their columns."""

from collections import Counter

from .letters import leading_letter
from .pieces import PieceRow
from .references import REFERENCE_WORD, looks_like_reference
from .segments import Segment


def straighten(segment: Segment) -> None:
    if not segment.aligned:
        _close_up_to_reference(segment)
    _settle_dollar_columns(segment)
    if not segment.aligned:
        _line_up_odd_rows(segment)


def _close_up_to_reference(segment: Segment) -> None:
    """A row whose reference stands too far right has gained cells, most often one for each `$`.

    Its figures keep their distance from the reference, not from the label.
    """
    cited = [
        row
        for row in segment.body
        if row.has_amount and not row.pieces[-1].figure and looks_like_reference(row.pieces[-1].text)
    ]
    if not cited:
        return
    counts = Counter(row.pieces[-1].column for row in cited)
    headed = {p.column for row in segment.header for p in row.pieces if REFERENCE_WORD.search(p.text)}
    usual = max(counts, key=lambda column: (counts[column] * (2 if column in headed else 1), -column))
    for row in cited:
        excess = row.pieces[-1].column - usual
        if excess > 0 and any(piece.figure and piece.column >= usual for piece in row.pieces):
            _pull_left(row, excess)


def _pull_left(row: PieceRow, excess: int) -> None:
    first = next(index for index, piece in enumerate(row.pieces) if piece.figure)
    moved = row.pieces[first:]
    columns = [
        piece.column - excess + min(excess, sum(dollar > piece.column for dollar in row.dollar_columns))
        for piece in moved
    ]
    if columns[0] > (row.pieces[first - 1].column if first else 0):
        for piece, column in zip(moved, columns, strict=True):
            piece.column, piece.dollar_column = column, None
        row.dollar_columns = []


def _line_up_odd_rows(segment: Segment) -> None:
    """A row with an amount where no other row has one, all of whose amounts would fit one column over."""
    grouped = [[piece for piece in row.pieces if piece.figure and "," in piece.text] for row in segment.body]
    counts = Counter(piece.column for pieces in grouped for piece in pieces)
    busy = {piece.column for row in segment.body for piece in row.pieces if piece.bare}
    for row, pieces in zip(segment.body, grouped, strict=True):
        own = {piece.column for piece in pieces}
        shared = {column for column, count in counts.items() if count > (column in own)}
        if len(pieces) > 2 and (own - shared) & busy and {column + 1 for column in own} <= shared:
            for piece in row.pieces:
                piece.column += piece.column >= min(own)


def _settle_dollar_columns(segment: Segment) -> None:
    """Decide whether a figure belongs to its own physical column or to that of its `$`."""
    dollars = Counter(column for row in segment.body for column in row.dollar_columns)
    if not dollars:
        return
    figures = Counter(piece.column for row in segment.body for piece in row.pieces if piece.figure)
    for column in sorted(dollars):
        headed_apart = any(
            {column, column + 1} <= {piece.column for piece in row.pieces if leading_letter(piece.text)}
            for row in segment.header
        )
        for row in segment.body:
            taken = {piece.column for piece in row.pieces}
            for piece in row.pieces:
                if headed_apart and piece.dollar_column == column and not figures[column]:
                    piece.column = column
                elif not headed_apart and piece.figure and piece.column == column:
                    piece.column += dollars[column] > figures[column] and column + 1 not in taken
