"""Formulas that a label gives in plain words."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

from ..candidates import Candidate, Known, Proposal
from ..checked import Origin
from ..expressions import Call, Const, Expr, Op, Ref
from ..filing import Cell, Filing, Row
from ..wording import AVERAGE, words
from .evidence import Poll, has_formula

_SHARE = re.compile(r"^(\d{1,2}(?:\.\d+)?) ?% (?:allocation|share|of|to)\b", re.IGNORECASE)
_DIFFERENCE = re.compile(r"^(?:difference|variance|change|delta)\W*$", re.IGNORECASE)
_SUM_OF = re.compile(r"\(sum of (\D+) and (\D+?)(?: above)?\)", re.IGNORECASE)
_SAYINGS = (_SHARE, _DIFFERENCE, _SUM_OF, AVERAGE)
_REACH = 30

Formulas = list[tuple[Cell, Expr]]


def label_formulas(filing: Filing, known: Known) -> Iterator[Proposal]:
    for _, table in filing.tables:
        filled = [row for row in table.rows if row.cells]
        for index, row in enumerate(filled):
            if index and (said := next(filter(None, (saying.search(row.label) for saying in _SAYINGS)), None)):
                cells = [cell for cell in row.cells if not has_formula(known, cell)]
                polls = [
                    Poll.of(filing, option) for option in _options(said, cells, filled[max(0, index - _REACH) : index])
                ]
                best = max(polls, key=lambda poll: (poll.ayes, len(poll.votes)), default=Poll(()))
                for cell, candidate in best.proposals(firm=best.ayes > best.noes):
                    yield (cell, Candidate(candidate.expression, f"{said[0]}: {candidate.formula}", Origin.LABEL))


def _options(said: re.Match[str], cells: list[Cell], above: Sequence[Row]) -> Iterator[Formulas]:
    def down(rows: Sequence[Row]) -> list[tuple[Cell, list[Expr]]]:
        found = ((cell, [row.cell(cell.column) for row in rows]) for cell in cells)
        return [(cell, [Ref(c.address) for c in parts if c]) for cell, parts in found if all(parts)]

    if said.re is _SHARE:
        share = Const(Decimal(said[1]).scaleb(-2))
        yield [(cell, Op("*", whole, share)) for cell, (whole,) in down(above[-1:])]
    elif said.re is _DIFFERENCE and len(above) > 1:
        yield [(cell, Op("-", second, first)) for cell, (first, second) in down(above[-2:])]
        yield [(cell, Op("-", first, second)) for cell, (first, second) in down(above[-2:])]
    elif said.re is AVERAGE:
        for count in (count for count in (13, 12, 2) if count <= len(above)):
            yield [(cell, Call("avg", tuple(parts))) for cell, parts in down(above[-count:])]
    elif said.re is _SUM_OF:
        # The words are loose ("Property Tax" for the section "General Taxes"), so each section's last line is tried.
        last = list({row.section: row for row in above}.values())
        named = [row for row in above if words(row.label) in (words(said[1]), words(said[2]))]
        for rows in (named, last[-2:]):
            yield [(cell, Call("sum", tuple(parts))) for cell, parts in down(rows) if len(parts) == 2]
