"""The wording of a data request. It states figures and asks; it draws no conclusion and names no effect."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from ..model.checked import Origin
from ..model.filing import Cell, Filing
from ..model.findings import Finding, Kind
from ..reconcile.review import Review
from ..reconcile.years.pairs import Change
from ..reconcile.years.traits import citations_in
from .citing import as_filed, cited, exhibit_cited, for_the_utility, line_cited, title_of
from .evidence import Evidence, in_figures
from .phrases import counted, like, name_of, percent, sentence

_WORKPAPERS = "Provide the supporting workpapers in native format, with formulas intact."
_REVISION = "If any figure should be revised, give the revised figure and its effect on the rates."
_CALCULATION = "Provide the calculation of the figure as filed, with its inputs at full precision."
_AUTHORITY = "Identify the tariff provision or Commission order that provides for it."
_OF_CHANGES = {
    "fixed-input-changed": ("Explain the reason for the change.", _AUTHORITY),
    "formula-changed": ("Explain the reason for the change.", _AUTHORITY, "State its effect on the rates."),
    "allocator-changed": ("Explain the reason for the change.", _AUTHORITY, "State its effect on the rates."),
    "citation-changed": ("State which source was used, and explain the reason for the change.",),
    "line-added": ("Describe what the line includes, and where it was reported before.", _AUTHORITY),
    "line-dropped": ("State where this item is now reported, or explain why it no longer applies.",),
    "figure-unmoved": ("Confirm that the figure is the one for this year, and provide its source.", _REVISION),
}
_OF_A_MOVE = ("Explain the change, and quantify its main causes.", _WORKPAPERS)


@dataclass(frozen=True, slots=True)
class Question:
    subject: str
    statement: str
    asks: tuple[str, ...]
    table: tuple[tuple[str, ...], ...] = ()
    """Its first row holds the headings."""


def about_finding(review: Review, finding: Finding, shown: Evidence, alike: Sequence[Finding] = ()) -> Question:
    """`alike` holds the other findings with the same root cause."""
    filing, cell = review.filing, shown.cell
    if finding.kind is Kind.CHANGE:
        facts, asks = _change(review, finding, shown), _OF_CHANGES.get(finding.code, _OF_A_MOVE)
    elif cell and shown.filed and shown.expected:
        facts, asks = _difference(review, finding, shown, cell)
    else:
        facts = for_the_utility(filing, finding.message)
        asks = ("Explain this treatment, and identify the basis for it.", _WORKPAPERS, _REVISION)
    for other in alike:
        if other.address == finding.address:
            facts += f" {for_the_utility(filing, other.message)}"
    elsewhere = dict.fromkeys(f.address for f in alike if f.address and f.address != finding.address)
    if elsewhere:
        facts += f" This request also applies to {'; '.join(cited(filing, filing.cells[a]) for a in elsewhere)}."
    start = " and the figures that follow it" if shown.is_total and finding.kind is Kind.SCHEDULE else ""
    refer = f"Refer to {cited(filing, cell, label=not start)}{start}. " if cell else ""
    return Question(_subject(filing, finding, shown), refer + sentence(facts), asks)


def _subject(filing: Filing, finding: Finding, shown: Evidence) -> str:
    if shown.cell is None:
        return shown.other.label if shown.other and shown.other.label else "The filing as a whole"
    if finding.code.startswith("interest-"):
        month = f", {shown.cell.label}" if finding.code.startswith("interest-rate") else ""
        return f"Interest in {title_of(filing.exhibit_of(shown.cell))}{month}"
    return _topic(filing, shown.cell)


def _topic(filing: Filing, cell: Cell) -> str:
    """A label such as `2018` or `Total` says nothing without its exhibit."""
    exhibit = filing.exhibit_of(cell)
    return cell.label if len(cell.label.split()) > 1 else exhibit.title or title_of(exhibit)


def _difference(review: Review, finding: Finding, shown: Evidence, cell: Cell) -> tuple[str, tuple[str, ...]]:
    filing = review.filing
    shows, apart = f"The filing shows {as_filed(cell)}.", f"a difference of {shown.gap}"
    reconcile = ("Reconcile the two figures, listing each reconciling item.", _WORKPAPERS, _REVISION)
    explain = (_CALCULATION, "Explain the difference.", _REVISION)
    if finding.kind is Kind.FORM1:
        return f"{shows} {_in_form1(review, finding, shown)}", reconcile
    if shown.other and review.comparison:
        there = f"{as_filed(shown.other)} at {cited(review.comparison.old, shown.other)}"
        facts = f"For what appears to be the same item, {_the_other(review)} shows {there}, {apart}."
        more = f" The request extends to {counted(len(shown.related), 'related figure')}." * bool(shown.related)
        return f"{shows} {facts}{more}", reconcile
    if finding.code == "formula-differs":
        return f"{shows} {_formula(filing, shown)} gives {shown.expected}, {apart}.", explain
    if finding.code == "operand-differs":
        return f"{shows} The figures computed from it appear to use {shown.expected}, {apart}.", reconcile
    if finding.code == "constant-factor":
        facts = (
            f"The formula for it is “{finding.formula}”. It appears that {finding.reading}. On this line the "
            f"filing shows {shown.filed} in all, where the formula gives {shown.expected}, {apart}."
        )
        return facts, (_CALCULATION, "Explain the factor, and identify the basis for it.", _REVISION)
    if finding.code.startswith("interest-rate"):
        later = f" The request extends to {counted(len(shown.related), 'later month')}." * bool(shown.related)
        facts = f"{shows} The rate for that month under 18 C.F.R. § 35.19a appears to be {shown.expected}."
        return facts + later, (
            "Provide the source and calculation of the rate used for each month.",
            "If a rate is a forecast, state when and how it will be trued up to the published rate.",
            _REVISION,
        )
    return for_the_utility(filing, finding.message), explain


def _in_form1(review: Review, finding: Finding, shown: Evidence) -> str:
    """The amount is quoted as its source has it, which for a reserve is with the other sign."""
    source = "FERC Form No. 1" if finding.code == "form1-differs" else "the filing's own Form 1 workpaper"
    there = next((tie.form1_value for tie in review.ties if tie.cell.address == finding.address), None)
    turned = bool(there) and finding.expected is not None and there == -finding.expected
    amount = like(shown.cell, there) if turned else shown.expected
    return (
        f"For the source cited ({finding.formula}), {source} gives {amount}: a difference of "
        f"{shown.gap}{', setting the sign aside' * turned}."
    )


def _formula(filing: Filing, shown: Evidence) -> str:
    check = shown.check
    if check is None:
        return "Its formula"
    working = in_figures(filing, check.expression)
    if check.origin in (Origin.INFERRED, Origin.REVIEWER):
        working = working or for_the_utility(filing, check.formula or "")
        return f"The calculation that the schedule appears to call for, {working},"
    return f"The formula stated for it, “{check.formula}”,{f' or {working},' * bool(working)}"


def _the_other(review: Review) -> str:
    assert review.comparison is not None
    old, new = review.comparison.old.identity.rate_year, review.filing.identity.rate_year
    if not review.comparison.relation.shows_change:
        identity = review.comparison.old.identity
        return f"the filing for {identity.tariff or identity.utility or 'another tariff'}"
    return f"the filing for rate year {old}" if old and old != new else "the earlier filing"


def _change(review: Review, finding: Finding, shown: Evidence) -> str:
    if shown.cell is None and shown.other and review.comparison:
        return (
            f"{_the_other(review)} shows {as_filed(shown.other)} at "
            f"{cited(review.comparison.old, shown.other, label=True)}. No such line appears in this filing."
        )
    if shown.cell and finding.code == "line-added":
        return f"The filing shows {as_filed(shown.cell)}. No such line appears in {_the_other(review)}."
    facts = for_the_utility(review.filing, finding.message)
    facts = facts.removesuffix(" A formula rate normally holds this input fixed.")
    return f"The comparison is with {_the_other(review)}. {facts}"


def about_change(review: Review, change: Change) -> Question:
    cell, amount = change.cell, change.amount or 0
    size = like(cell, abs(change.amount)) if change.amount else ""
    share = f" ({percent(change.percent)[1:]})" if change.percent else ""
    turned = " in this filing's sign convention" if change.sign_flipped else ""
    # A credit that grows is neither plainly an increase nor a decrease.
    positive = min(change.old_value or 0, change.new_value or 0) >= 0
    move = ("an increase" if amount > 0 else "a decrease") if positive else "a change"
    statement = (
        f"Refer to {cited(review.filing, cell, label=True)}. The filing shows "
        f"{like(cell, change.new_value)}, and {_the_other(review)} showed "
        f"{like(change.old[0], change.old_value)}{turned}: {move} of {size}{share}."
    )
    return Question(_topic(review.filing, cell), statement, _OF_A_MOVE)


def about_inputs(filing: Filing, lines: Sequence[Sequence[Cell]]) -> Question:
    """For the figures of one exhibit, line by line."""
    exhibit = filing.exhibit_of(lines[0][0])
    rows = [row for cells in lines for row in _input_rows(filing, cells)]
    asks = ["Identify its source.", "Provide the records and calculations that support it."]
    if any(citations_in(reference) for *_, reference in rows):
        asks.append("Where it is part of an amount in FERC Form No. 1, reconcile it to that amount.")
    each = "each figure" if len(lines) > 1 or len(lines[0]) > 1 else "the figure"
    table = (("Place", "Description", "Figure", "Reference on its line"), *rows)
    return Question(
        f"Inputs to {title_of(exhibit)}",
        f"Refer to {exhibit_cited(exhibit)}. For {each} below:",
        tuple(asks),
        table if any(row[-1] for row in rows) else tuple(row[:-1] for row in table),
    )


def _input_rows(filing: Filing, cells: Sequence[Cell]) -> list[tuple[str, ...]]:
    """Twelve months of one line are asked about as the line."""
    row = filing.row_of(cells[0])
    if len(cells) > 2:
        place = sentence(line_cited(filing, cells[0], whole=True))[:-1]
        least, *_, most = sorted(cells, key=lambda cell: abs(cell.value or Decimal(0)))
        span = f"{as_filed(least)} to {as_filed(most)}"
        return [(f"{place}, each column", row.label, span, row.reference)]
    return [
        (sentence(line_cited(filing, cell))[:-1], row.label or name_of(filing, cell), as_filed(cell), row.reference)
        for cell in row.cells
        if cell in cells
    ]


def about_wording(review: Review, kind: Kind, findings: Sequence[Finding]) -> Question:
    """One request for all the findings of a kind that changes no figure, with a row for each."""
    filing = review.filing
    subject, statement = {
        Kind.STALE_REFERENCE: (
            "References",
            "The figures below can be reproduced, but not by their references as printed.",
        ),
        Kind.CITATION: ("Form 1 citations", "The citations below do not appear to match the lines they serve."),
        Kind.HEADING: ("Headings", "The headings below give a different period from the rest of the filing."),
    }[kind]
    asks = (
        "Confirm what was intended.",
        "State whether the wording will be updated, and whether any figure is affected.",
    )
    statement += " For each:"
    if kind is not Kind.STALE_REFERENCE:
        rows = [
            (
                sentence(cited(filing, filing.cells[f.address]))[:-1] if f.address else "",
                sentence(for_the_utility(filing, f.message)),
            )
            for f in findings
        ]
        table = (("Place", "Observation"), *rows)
        placed = any(place for place, _ in rows)
        return Question(subject, statement, asks, table if placed else tuple(row[1:] for row in table))
    stale = [_stale_row(review, finding) for finding in findings]
    return Question(subject, statement, asks, (("Place", "Figure", "Reference", "What reproduces it"), *stale))


def _stale_row(review: Review, finding: Finding) -> tuple[str, ...]:
    filing, check = review.filing, review.model.checks[finding.address or ""]
    more = f", and {counted(len(finding.related), 'other figure')}" if finding.related else ""
    reading = sentence(for_the_utility(filing, (finding.reading or "").partition(": ")[0]))
    printed = "None printed" if check.origin is Origin.INFERRED else finding.formula or ""
    return sentence(cited(filing, check.cell))[:-1] + more, as_filed(check.cell), printed, reading
