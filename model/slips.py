"""Whether a figure is one slip of the finger, or of the scanner, from another."""

from collections.abc import Iterator
from decimal import Decimal

from .filing import Cell
from .intervals import Interval


def significant_digits(value: Decimal) -> int:
    return len("".join(map(str, value.as_tuple().digits)).strip("0"))


def chance_of_fit(cell: Cell, computed: Interval) -> float:
    """How likely it is that an unrelated figure of this size would fit too. A zero proves nothing."""
    printed = cell.interval
    if printed is None or not cell.value:
        return 1.0
    return min(1.0, float((printed.width + computed.width) / abs(cell.value)))


def one_slip_away(cell: Cell, computed: Interval) -> Decimal | None:
    """The figure that fits and has one digit changed, or two neighbours swapped, if there is one."""
    if not cell.value:
        return None
    places = cell.figure.places
    fitting = [value for value in _slips(cell.value, places) if Interval.shown_as(value, places).meets(computed)]
    return min(fitting, key=lambda value: abs(value - computed.middle), default=None)


def _slips(value: Decimal, places: int) -> Iterator[Decimal]:
    digits = f"{abs(value).scaleb(places):.0f}".zfill(places + 1)
    texts = [digits[:at] + new + digits[at + 1 :] for at in range(len(digits)) for new in "0123456789"]
    texts += [digits[:at] + digits[at + 1] + digits[at] + digits[at + 2 :] for at in range(len(digits) - 1)]
    return (Decimal(text).scaleb(-places).copy_sign(value) for text in texts if text != digits)
