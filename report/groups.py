"""Findings in the groups that the reports keep apart, numbered alike in all of them."""

from dataclasses import dataclass
from enum import Enum

from ..model.findings import Finding, Kind
from ..reconcile.review import Review

_OF_WORDING = (Kind.STALE_REFERENCE, Kind.CITATION, Kind.HEADING)


class Group(Enum):
    """Each has its heading, and what the reviewer should know of it."""

    FIGURES = "Differences in figures", "Largest effect first."
    CHANGES = "Changes to ask about", "Set against the prior filing. A change is not an error."
    WORDING = (
        "Stale references, citations and headings",
        "The wording is at issue in these, and no figure is shown to be wrong.",
    )
    READING = (
        "Likely misreadings and damage",
        "These may come from the file or from our reading of it, not from the utility. Check each against "
        "the original. None draws a data request.",
    )
    ACCEPTED = "Accepted by the reviewer", "These stay on record, and draw no data request."

    def __init__(self, heading: str, guidance: str) -> None:
        self.heading, self.guidance = heading, guidance


@dataclass(frozen=True, slots=True)
class Numbered:
    number: int
    group: Group
    finding: Finding


def group_of(finding: Finding) -> Group:
    if finding.comment is not None:
        return Group.ACCEPTED
    if finding.kind is Kind.CONVERSION:
        return Group.READING
    if finding.kind is Kind.CHANGE:
        return Group.CHANGES
    worth_money = finding.effect is not None and bool(finding.effect.amount)
    return Group.WORDING if finding.kind in _OF_WORDING and not worth_money else Group.FIGURES


def numbered(review: Review) -> list[Numbered]:
    """Group by group, and within a group in the review's own order."""
    order = list(Group)
    findings = sorted(review.findings, key=lambda finding: order.index(group_of(finding)))
    return [Numbered(number, group_of(finding), finding) for number, finding in enumerate(findings, 1)]
