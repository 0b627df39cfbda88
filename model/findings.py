"""Problems in a filing, as data."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from .expressions import Address
from .sources import Source


class Kind(StrEnum):
    """What a finding looks like. Reports keep the kinds apart, since each calls for a different step."""

    ARITHMETIC = "arithmetic"
    FORM1 = "form1"
    DISAGREEMENT = "disagreement"
    SCHEDULE = "schedule"
    WORKBOOK = "workbook"
    CHANGE = "change"
    STALE_REFERENCE = "stale_reference"
    CITATION = "citation"
    HEADING = "heading"
    CONVERSION = "conversion"
    """Damage to the file or our reading of it. Never the utility's fault, and never a data request."""


@dataclass(frozen=True, slots=True)
class Effect:
    """What a finding is worth: the target as filed, less the target with the finding put right."""

    amount: Decimal | None
    target: Address | None = None
    reason: str | None = None
    """Why the amount is unknown or nil, or a caveat on it."""

    @property
    def gains(self) -> str | None:
        """Who is better off with the figure as filed."""
        if not self.amount:
            return None
        return "utility" if self.amount > 0 else "customers"


@dataclass(frozen=True, slots=True)
class Finding:
    code: str
    """A stable name for the rule that found it, such as `formula-differs`."""
    kind: Kind
    message: str
    """One or two neutral sentences, with both figures and the gap where there are any."""
    address: Address | None = None
    source: Source | None = None
    filed: Decimal | None = None
    expected: Decimal | None = None
    formula: str | None = None
    reading: str | None = None
    """The other reading of the formula that fits, or a hint at a misreading."""
    related: tuple[Address, ...] = ()
    """Other cells with the same root cause."""
    corrections: tuple[tuple[Address, Decimal], ...] = ()
    """The values that would put it right, from which its effect is worked out."""
    effect: Effect | None = None
    subject: str = ""
    """Tells apart findings of one code that share an address or have none. Part of the id."""
    comment: str | None = None
    """The reviewer's comment on accepting it."""

    @property
    def id(self) -> str:
        """The same in every run and in a corrected refiling, since no figure or position goes into it."""
        digest = hashlib.sha256(f"{self.code}|{self.address}|{self.subject}".encode()).hexdigest()
        return f"F-{digest[:8]}"

    @property
    def gap(self) -> Decimal | None:
        return None if self.filed is None or self.expected is None else self.filed - self.expected


def ranked(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """Largest effect first, then by kind, then in the order found. Likely misreadings come last."""
    kinds = list(Kind)

    def rank(finding: Finding) -> tuple[bool, Decimal, int]:
        amount = finding.effect.amount if finding.effect else None
        return finding.kind is Kind.CONVERSION, -abs(amount or Decimal(0)), kinds.index(finding.kind)

    return tuple(sorted(findings, key=rank))
