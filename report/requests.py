"""Which data requests to draft: one for each root cause, and none that rests on a doubtful reading."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from ..model.filing import Cell
from ..model.findings import Finding, Kind
from ..reconcile.review import Review
from ..reconcile.years.pairs import Change
from ..reconcile.years.records import Topic
from ..reconcile.years.sentences import CHECK_ORIGINAL
from .changes import in_doubt
from .evidence import Evidence, gather_evidence
from .groups import Group, group_of
from .questions import Question, about_change, about_finding, about_inputs, about_wording
from .support import MATERIAL, unsupported_inputs

RESTS_ON_OUR_READING = "it rests on our reading of a damaged table or a scan, so check the original first"
_MOST_INPUT_LINES = 25
_MOST_CHANGES = 40
_MOST_LARGE_CHANGES = 10
_LARGE_PERCENT = 10


class Part(StrEnum):
    DIFFERENCES = "Calculations"
    FORM1 = "Inputs that cite FERC Form No. 1"
    SUPPORT = "Support for inputs"
    CHANGES = "Changes from the prior filing"
    WORDING = "References and headings"


@dataclass(frozen=True, slots=True)
class Request:
    part: Part
    question: Question
    findings: tuple[Finding, ...] = ()


@dataclass(frozen=True)
class Drafts:
    requests: tuple[Request, ...]
    """Part by part. The first is request 1."""
    numbers: Mapping[str, int]
    """The request that covers each finding, by its id."""
    withheld: Mapping[str, str]
    """Why a finding that would draw a request has none."""


def draft_requests(review: Review) -> Drafts:
    askable = [f for f in review.findings if group_of(f) not in (Group.READING, Group.ACCEPTED)]
    evidence = gather_evidence(review)
    withheld = {f.id: why for f in askable if (why := _reason_to_withhold(review, f, evidence[f.id]))}
    changes = [f.id for f in askable if f.kind is Kind.CHANGE and f.id not in withheld]
    withheld |= dict.fromkeys(changes[_MOST_CHANGES:], f"only the {_MOST_CHANGES} leading changes are drafted")
    asked = [finding for finding in askable if finding.id not in withheld]
    # An accepted finding settles its figure too, and a misread one is not to be asked about another way.
    covered = {a for f in review.findings if group_of(f) is not Group.WORDING for a in (f.address, *f.related)}
    found = [
        *_for_findings(review, [f for f in asked if group_of(f) is not Group.WORDING], evidence),
        *_for_inputs(review, covered),
        *(Request(Part.CHANGES, about_change(review, change)) for change in _large_changes(review, covered)),
        *_for_wording(review, [f for f in asked if group_of(f) is Group.WORDING]),
    ]
    requests = tuple(sorted(found, key=lambda request: list(Part).index(request.part)))
    numbers = {f.id: number for number, request in enumerate(requests, 1) for f in request.findings}
    return Drafts(requests, numbers, withheld)


def _reason_to_withhold(review: Review, finding: Finding, shown: Evidence) -> str | None:
    if finding.code == "form1-other-respondent":
        return "it is about the Form 1 that was given, not about the filing"
    # Damage does not turn several figures by one factor, nor give one wrong rate month after month.
    repeated = finding.related and finding.code.startswith(("constant-factor", "interest-rate"))
    cells = [shown.cell, *shown.operands] if shown.cell else []
    shaky = finding.reading == CHECK_ORIGINAL or review.filing.doubt_about(*cells)
    if shaky and not (repeated and finding.kind is not Kind.DISAGREEMENT):
        return RESTS_ON_OUR_READING
    return None


def _for_findings(review: Review, findings: Sequence[Finding], evidence: Mapping[str, Evidence]) -> Iterator[Request]:
    """Two schedules that use the same forecast rate have one cause, and draw one request."""

    def cause(finding: Finding) -> Hashable:
        has_figures = finding.address and finding.filed and finding.expected
        return (finding.code, finding.filed, finding.expected) if has_figures else finding.id

    # What a workbook holds behind a figure that differs is the cause of that difference, not a second one.
    differing = {f.address: f for f in findings if f.kind is Kind.ARITHMETIC}
    causes: defaultdict[Hashable, list[Finding]] = defaultdict(list)
    for finding in findings:
        root = differing.get(finding.address, finding) if finding.kind is Kind.WORKBOOK else finding
        causes[cause(root)].append(finding)
    for group in causes.values():
        first, *others = sorted(group, key=lambda finding: finding.kind is Kind.WORKBOOK)
        part = {Kind.FORM1: Part.FORM1, Kind.CHANGE: Part.CHANGES}.get(first.kind, Part.DIFFERENCES)
        yield Request(part, about_finding(review, first, evidence[first.id], others), (first, *others))


def _for_inputs(review: Review, covered: set[str | None]) -> Iterator[Request]:
    lines: defaultdict[tuple[str, int, int], list[Cell]] = defaultdict(list)
    for cell in unsupported_inputs(review):
        if cell.address not in covered:
            lines[cell.exhibit, cell.table, cell.row].append(cell)
    weightiest = list(lines)[:_MOST_INPUT_LINES]
    for exhibit in dict.fromkeys(name for name, _, _ in weightiest):
        chosen = [lines[key] for key in sorted(weightiest) if key[0] == exhibit]
        yield Request(Part.SUPPORT, about_inputs(review.filing, chosen))


def _large_changes(review: Review, covered: set[str | None]) -> list[Change]:
    """A total that only passes on a change already asked about is not asked about again."""
    comparison, model = review.comparison, review.model
    if comparison is None or not comparison.relation.shows_change:
        return []
    whole = (comparison.bridges[0].new.value if comparison.bridges else None) or Decimal(0)
    large = {
        item.change.cell.address: item.change
        for item in comparison.leading
        if item.topic is Topic.FIGURE
        and item.change.amount
        and _is_large(item.change, item.effect, abs(whole))
        and not (item.pair.doubtful or in_doubt(comparison, item.change))
        and item.change.cell.address not in covered
    }
    asked = large.keys() | {f.address for f in comparison.findings if f.kind is Kind.CHANGE}
    return [change for address, change in large.items() if asked.isdisjoint(model.upstream(address) - {address})][
        :_MOST_LARGE_CHANGES
    ]


def _is_large(change: Change, effect: Decimal | None, whole: Decimal) -> bool:
    if effect is not None and whole:
        return abs(effect) >= MATERIAL * whole
    return change.percent is None or abs(change.percent) >= _LARGE_PERCENT


def _for_wording(review: Review, findings: Sequence[Finding]) -> Iterator[Request]:
    for kind in Kind:
        if alike := tuple(finding for finding in findings if finding.kind is kind):
            yield Request(Part.WORDING, about_wording(review, kind, alike), alike)
