"""What a comparison of two filings holds."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from ...model.filing import Cell, Filing
from ...model.findings import Finding
from .pairs import Change, ExhibitPair, Pair


class Relation(StrEnum):
    TWO_YEARS = "two_years"
    """One tariff, the older filing first. Also assumed where the headings do not say."""
    ONE_YEAR = "one_year"
    """Two versions of one tariff's year: an estimate and its actual, or a refiling."""
    WRONG_ORDER = "wrong_order"
    """One tariff, the newer filing first."""
    TWO_TARIFFS = "two_tariffs"
    """Two tariffs or two utilities. What differs between them is not a change."""
    NOTHING_IN_COMMON = "nothing_in_common"

    @property
    def shows_change(self) -> bool:
        return self not in (Relation.TWO_TARIFFS, Relation.NOTHING_IN_COMMON)


class Topic(StrEnum):
    """The lists that a report keeps apart, in the order to show them."""

    FIGURE = "figure"
    """An ordinary change. Only leading items have this topic; every change is in `pairs`."""
    FIXED_INPUT = "fixed_input"
    FORMULA = "formula"
    CITATION = "citation"
    ALLOCATOR = "allocator"
    ADDED = "added"
    DROPPED = "dropped"
    JUMP = "jump"
    UNMOVED = "unmoved"
    SIGN = "sign"

    @property
    def heading(self) -> str:
        return _HEADINGS[self]


_HEADINGS = {
    Topic.FIGURE: "Changed figures",
    Topic.FIXED_INPUT: "Changed fixed inputs",
    Topic.FORMULA: "Changed formulas",
    Topic.CITATION: "Changed citations",
    Topic.ALLOCATOR: "Changed allocators",
    Topic.ADDED: "Lines that appeared",
    Topic.DROPPED: "Lines that vanished",
    Topic.JUMP: "Unusual jumps",
    Topic.UNMOVED: "Figures that did not move",
    Topic.SIGN: "Flipped sign conventions",
}


@dataclass(frozen=True, slots=True)
class Item:
    """One thing to tell the reviewer. `change.cell` is its figure, the old one for a dropped line."""

    topic: Topic
    message: str
    """A whole sentence, with the label and both figures or both texts, and without the address."""
    pair: Pair
    change: Change
    effect: Decimal | None = None
    """Its part in the change of the first bridge's target, where there is a bridge and it has a part."""
    repeats: tuple[Cell, ...] = ()
    """Other figures of which the same is true."""


@dataclass(frozen=True, slots=True)
class Contribution:
    """What one input did to a bridge's target."""

    cell: Cell
    """In the new filing, unless `new` is None."""
    old: Decimal | None
    new: Decimal | None
    amount: Decimal
    note: str | None = None
    """Such as `new line`, or why the part cannot be attributed."""


@dataclass(frozen=True, slots=True)
class Driver:
    name: str
    amount: Decimal
    inputs: tuple[Contribution, ...] = ()
    """Largest first. They add up to `amount`; only the rounding has none."""


@dataclass(frozen=True, slots=True)
class Bridge:
    """From one figure of the old filing to the same in the new. The drivers add up to `amount` exactly."""

    old: Cell
    new: Cell
    amount: Decimal
    places: int
    """The decimal places to which the parts are given."""
    drivers: tuple[Driver, ...]
    """Largest first, then `Not attributed` and `Rounding` where they are not nil."""


class Outcome(StrEnum):
    AGREES = "agrees"
    DIFFERS = "differs"
    UNRESOLVED = "unresolved"


@dataclass(frozen=True, slots=True)
class Crosscheck:
    """A figure of the new filing that the other filing should also report."""

    rule: str
    """`prior-year`, `opening-balance`, `same-fact` or `interest-rate`."""
    new: Cell
    old: Cell | None
    outcome: Outcome
    reason: str | None = None
    """Why it is unresolved."""
    sign_flipped: bool = False


@dataclass(frozen=True)
class Comparison:
    old: Filing
    new: Filing
    relation: Relation
    summary: str
    """How the two filings relate, in a sentence or two. A report shows it first."""
    pairs: tuple[Pair, ...] = ()
    exhibits: tuple[ExhibitPair, ...] = ()
    leading: tuple[Item, ...] = ()
    """The changes that matter most, in that order. Empty, like `items`, unless the relation shows change."""
    items: tuple[Item, ...] = ()
    """All that is listed apart, by topic and then by weight. Lines of an unmatched exhibit are left out."""
    bridges: tuple[Bridge, ...] = ()
    """The revenue requirement or the target asked for, then the rates."""
    no_bridge: str | None = None
    """Why there is no bridge of the revenue requirement."""
    crosschecks: tuple[Crosscheck, ...] = ()
    findings: tuple[Finding, ...] = ()
    """Every address in them is the new filing's."""

    def listed(self, topic: Topic) -> tuple[Item, ...]:
        return tuple(item for item in self.items if item.topic is topic)

    @property
    def doubtful(self) -> tuple[Pair, ...]:
        return tuple(pair for pair in self.pairs if pair.doubtful)


BRIDGE_METHOD = (
    "The change is followed down the filing's own formulas. A sum passes each term's change on whole. "
    "A product or quotient credits each factor with its own change times the other's average over the two "
    "years, so no order of steps is assumed. What the formulas do not account for is shown as not attributed."
)
