"""Closed intervals of decimals. Every operation rounds outward, so the true result is always inside."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Context, Decimal
from functools import cache

_DOWN = Context(prec=40, rounding=ROUND_FLOOR)
_UP = Context(prec=40, rounding=ROUND_CEILING)
_SPREADSHEET = Context(prec=200, rounding=ROUND_HALF_UP)


def round_to(value: Decimal, places: int) -> Decimal:
    """Round as a spreadsheet does, halves away from zero."""
    rounded = value.quantize(Decimal(1).scaleb(-places), context=_SPREADSHEET)
    return rounded if rounded else rounded.copy_abs()


@cache
def _half_unit(places: int) -> Decimal:
    return Decimal(5).scaleb(-places - 1)


@dataclass(frozen=True, slots=True)
class Interval:
    low: Decimal
    high: Decimal

    @classmethod
    def exactly(cls, value: Decimal) -> "Interval":
        return cls(value, value)

    @classmethod
    def shown_as(cls, value: Decimal, places: int) -> "Interval":
        """Everything that could be displayed as `value`: half a unit of the last digit either way."""
        half = _half_unit(places)
        return cls(_DOWN.subtract(value, half), _UP.add(value, half))

    @classmethod
    def total(cls, terms: Iterable["Interval"]) -> "Interval":
        low = high = Decimal(0)
        for term in terms:
            low, high = _DOWN.add(low, term.low), _UP.add(high, term.high)
        return cls(low, high)

    @property
    def width(self) -> Decimal:
        return _UP.subtract(self.high, self.low)

    @property
    def middle(self) -> Decimal:
        return _DOWN.divide(_DOWN.add(self.low, self.high), 2)

    def __contains__(self, value: Decimal) -> bool:
        return self.low <= value <= self.high

    def meets(self, other: "Interval") -> bool:
        return self.low <= other.high and other.low <= self.high

    def overlap(self, other: "Interval") -> "Interval | None":
        return Interval(max(self.low, other.low), min(self.high, other.high)) if self.meets(other) else None

    def rounded(self, places: int) -> "Interval":
        return Interval(round_to(self.low, places), round_to(self.high, places))

    def __neg__(self) -> "Interval":
        return Interval(self.high.copy_negate(), self.low.copy_negate())

    def __abs__(self) -> "Interval":
        if self.low >= 0:
            return self
        return -self if self.high <= 0 else Interval(Decimal(0), max(self.low.copy_negate(), self.high))

    def __add__(self, other: "Interval") -> "Interval":
        return Interval(_DOWN.add(self.low, other.low), _UP.add(self.high, other.high))

    def __sub__(self, other: "Interval") -> "Interval":
        return Interval(_DOWN.subtract(self.low, other.high), _UP.subtract(self.high, other.low))

    def __mul__(self, other: "Interval") -> "Interval":
        corners = self._corners(other)
        return Interval(min(_DOWN.multiply(a, b) for a, b in corners), max(_UP.multiply(a, b) for a, b in corners))

    def __truediv__(self, other: "Interval") -> "Interval":
        if Decimal(0) in other:
            raise ZeroDivisionError("the divisor is zero, or could be")
        corners = self._corners(other)
        return Interval(min(_DOWN.divide(a, b) for a, b in corners), max(_UP.divide(a, b) for a, b in corners))

    def _corners(self, other: "Interval") -> tuple[tuple[Decimal, Decimal], ...]:
        return (self.low, other.low), (self.low, other.high), (self.high, other.low), (self.high, other.high)
