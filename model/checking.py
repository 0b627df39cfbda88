"""A filing to a Model: gather each cell's formulas, try them, and give every cell its status."""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import replace
from itertools import chain

from .causes import findings_of, follows_from
from .checked import Model, Origin
from .expressions import Address
from .filing import Filing
from .findings import Finding
from .formulas.index import Index
from .formulas.printed import Page, Printed, read_page, supply
from .formulas.rounding import stated_roundings
from .inference.rules import infer
from .schedules import deferred_taxes, headings, interest, retail
from .schedules.refund_rates import RefundRates, shipped_rates
from .stale import Explanation, explanations, family, with_rounded_operands
from .stated import stated_candidates
from .trial import Trial
from .verdicts import verdicts
from .wording import says_total


def check_filing(
    filing: Filing, *, supplied: Mapping[Address, str] | None = None, refund_rates: RefundRates | None = None
) -> Model:
    """`supplied` holds the reviewer's formulas, each of which replaces whatever the page says of its cell."""
    index = Index(filing)
    page = read_page(index)
    supply(page, index, supplied or {})
    known = stated_candidates(filing, page)
    rates = refund_rates or shipped_rates()
    exact = infer(filing, known, page.remarks, rates) | stated_roundings(filing)

    trial = as_cited = Trial(filing, known, exact)
    explained = _other_readings(trial, page)
    if explained:
        known |= {address: [explanation.candidate] for address, explanation in explained.items()}
        trial = Trial(filing, known, exact)
    checks = verdicts(trial, as_cited, page)
    causes = {address: explanation.cause for address, explanation in explained.items()}
    model = Model(filing, checks, (*filing.findings, *findings_of(checks, trial, causes)))
    return replace(model, findings=(*model.findings, *_schedule_findings(model, rates)))


def _schedule_findings(model: Model, rates: RefundRates) -> Iterator[Finding]:
    said = {(finding.address, finding.expected) for finding in model.findings if finding.expected is not None}
    found = chain(
        interest.findings(model, rates),
        deferred_taxes.findings(model),
        retail.findings(model),
        headings.findings(model),
    )
    return (finding for finding in found if (finding.address, finding.expected) not in said)


def _other_readings(trial: Trial, page: Page) -> dict[Address, Explanation]:
    cells = trial.filing.cells
    held: Counter[Hashable] = Counter(
        family(cells[address], outcome.candidate.formula)
        for address, outcome in trial.outcomes.items()
        if outcome.holds
    )
    found: dict[Address, Explanation] = {}
    failed: dict[Address, Printed] = {}
    settled: set[Address] = set()
    for address, cell in cells.items():
        outcome = trial.outcomes.get(address)
        stated = [printed for printed in page.formulas.get(address, ()) if printed.firm and printed.plans[0].sure]
        if cell.value is None or (outcome and follows_from(trial, address)):
            continue
        if outcome and outcome.holds:
            passed_over = bool(stated) and stated[0].origin is Origin.HEADER and says_total(cell.label)
            if not stated or passed_over or stated[0].text == outcome.candidate.formula:
                continue
            settled.add(address)
        elif outcome and (rounded := with_rounded_operands(trial, cell, outcome.candidate)):
            found[address] = rounded
            continue
        if stated and stated[0].origin is not Origin.REVIEWER and not _meets_damage(stated[0]):
            failed[address] = stated[0]
    found |= explanations(trial, failed, held)
    # A cell that holds by some other formula shares in a stale reference, but is no evidence of one.
    shown = {explanation.cause for address, explanation in found.items() if address not in settled}
    return {address: explanation for address, explanation in found.items() if explanation.cause in shown}


def _meets_damage(printed: Printed) -> bool:
    """A formula whose operand was garbled or lost in conversion has not failed, and needs no other reading."""
    plan = printed.plans[0]
    spots = [plan.spots[index] for index in plan.used]
    return any(spot.gap_in_damage or (spot.cell and spot.cell.value is None) for spot in spots)
