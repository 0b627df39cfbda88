"""Weighing a formula that nobody printed, by how many of the cells that it would govern it fits."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from ..candidates import Known, Proposal, as_printed, inferred
from ..expressions import Expr
from ..filing import Cell, Filing
from ..intervals import Interval
from ..slips import chance_of_fit, one_slip_away, significant_digits

Rough: TypeAlias = tuple[float, float]
"""A figure and half a unit of its last digit, as floats. Good for searching, never for a verdict."""

BEYOND_CHANCE = 1e-4


def rough(cell: Cell) -> Rough | None:
    return None if cell.value is None else (float(cell.value), 0.5000001 * 10.0**-cell.figure.places)


def has_formula(known: Known, cell: Cell) -> bool:
    return any(candidate.firm for candidate in known.get(cell.address, ()))


def is_slip(cell: Cell, result: Interval) -> bool:
    """One digit from the result, in a figure long enough for that to be no accident."""
    long_enough = cell.value is not None and significant_digits(cell.value) > 2
    return long_enough and chance_of_fit(cell, result) < 0.005 and one_slip_away(cell, result) is not None


@dataclass(frozen=True, slots=True)
class Vote:
    cell: Cell
    expression: Expr
    result: Interval
    fits: bool


@dataclass(frozen=True)
class Poll:
    """One pattern, tried on every cell that it would govern."""

    votes: tuple[Vote, ...]

    @classmethod
    def of(cls, filing: Filing, formulas: Iterable[tuple[Cell, Expr]]) -> "Poll":
        return cls(
            tuple(
                Vote(cell, expression, result, result.meets(printed))
                for cell, expression in formulas
                if (printed := cell.interval) and (result := as_printed(filing, expression))
            )
        )

    @cached_property
    def ayes(self) -> int:
        """A zero that fits does not vote."""
        return sum(vote.fits and bool(vote.cell.value) for vote in self.votes)

    @cached_property
    def noes(self) -> int:
        return sum(not vote.fits for vote in self.votes)

    @cached_property
    def chance(self) -> float:
        """That so many would fit by accident. A figure that is repeated counts once."""
        return math.prod({v.cell.value: chance_of_fit(v.cell, v.result) for v in self.votes if v.fits}.values())

    def proposals(self, *, firm: bool) -> Iterator[Proposal]:
        """Without `firm`, a cell that misses is let go, unless it alone misses, and by one digit."""
        borne_out = self.ayes > 0 or firm
        for vote in self.votes:
            if (vote.fits and borne_out) or (
                not vote.fits and (firm or (self.noes == 1 and is_slip(vote.cell, vote.result)))
            ):
                yield inferred(vote.cell, vote.expression)
