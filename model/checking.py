"""A filing to a Model: gather each cell's formulas, try them, and give every cell its status."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from itertools import chain

from .candidates import Candidate, Known, as_printed, fits, short_name
from .causes import findings_of, follows_from
from .checked import Check, Model, Origin, Status
from .expressions import Address, Call, Expr, operands, write
from .filing import Cell, Filing
from .formulas.index import Index
from .formulas.printed import Page, Printed, Remark, read_page, supply
from .formulas.rounding import stated_roundings
from .graph import in_dependency_order
from .inference.evidence import is_slip
from .inference.rules import infer
from .inference.totals import looks_like_a_mean
from .intervals import round_to
from .schedules import deferred_taxes, headings, interest, retail
from .schedules.refund_rates import RefundRates, shipped_rates
from .slips import one_slip_away
from .stale import Explanation, explanations, family, with_rounded_operands
from .trial import Outcome, Trial
from .wording import says_total

_CIRCULAR = "its formula leads back to itself"


def check_filing(
    filing: Filing, *, supplied: Mapping[Address, str] | None = None, refund_rates: RefundRates | None = None
) -> Model:
    """`supplied` holds the reviewer's formulas, each of which replaces whatever the page says of its cell."""
    index = Index(filing)
    page = read_page(index)
    supply(page, index, supplied or {})
    known = _stated_candidates(filing, page)
    roundings = stated_roundings(filing)
    rates = refund_rates or shipped_rates()
    exact = infer(filing, known, page.remarks, rates)

    trial = Trial(filing, known, exact | roundings)
    explained = _other_readings(trial, page)
    if explained:
        for address, explanation in explained.items():
            known[address] = [explanation.candidate]
        first, trial = trial, Trial(filing, known, exact | roundings)
    else:
        first = trial
    checks = _without_cycles({a: _check(cell, trial, first, page) for a, cell in filing.cells.items()})
    causes = {address: explanation.cause for address, explanation in explained.items()}
    model = Model(filing, checks, (*filing.findings, *findings_of(checks, trial, causes)))
    scheduled = chain(
        interest.findings(model, rates),
        deferred_taxes.findings(model),
        retail.findings(model),
        headings.findings(model),
    )
    said = {(finding.address, finding.expected) for finding in model.findings if finding.expected is not None}
    return replace(
        model, findings=(*model.findings, *(f for f in scheduled if (f.address, f.expected) not in said))
    )


def _stated_candidates(filing: Filing, page: Page) -> defaultdict[Address, list[Candidate]]:
    known: defaultdict[Address, list[Candidate]] = defaultdict(list)
    for address, formulas in page.formulas.items():
        cell = filing.cells[address]
        if found := [c for printed in formulas for c in _candidates(printed, cell, filing)]:
            known[address] = found
    for address, candidates in known.items():
        if candidates[0].firm and _belongs_beside(filing, known, filing.cells[address], candidates[0]):
            page.formulas[address][0] = replace(page.formulas[address][0], firm=False)
            known[address] = [
                replace(c, firm=c.firm and c.formula != candidates[0].formula) for c in candidates
            ]
    for address, native in filing.native.items():
        cell = filing.cells[address]
        if isinstance(native, str):
            page.remarks[address] = Remark(
                Status.UNCHECKED, native, cell.stored and cell.stored.formula, Origin.WORKBOOK, True
            )
        elif not any(candidate.firm for candidate in known[address]):
            known[address].append(Candidate(native, write(native, short_name(cell)), Origin.WORKBOOK))
    return known


def _belongs_beside(filing: Filing, known: Known, cell: Cell, candidate: Candidate) -> bool:
    """Whether a row's reference, taken to give its input, gives a later figure of the row and not this one."""
    takers = [
        other
        for other in filing.row_of(cell).cells
        if other.value
        and any(c.expression == candidate.expression and not c.firm for c in known.get(other.address, ()))
    ]
    result = as_printed(filing, candidate.expression) if takers else None
    if result is None or fits(filing, cell, candidate.expression) or one_slip_away(cell, result):
        return False
    return any(fits(filing, other, candidate.expression) for other in takers)


def _candidates(printed: Printed, cell: Cell, filing: Filing) -> Iterator[Candidate]:
    damaged = filing.table_of(cell).damaged
    for plan in printed.plans:
        expression, blanks = plan.expression(), plan.blanks
        if cell.address in operands(expression):
            continue
        doubtful = False
        if blanks:
            nothing_there = len(blanks) == len(plan.used) or (
                plan.hollow and any(spot.lost for spot in blanks)
            )
            if nothing_there and printed.origin is Origin.HEADER:
                continue
            # A blank may be a figure that was lost, or that stands in another column of its line.
            misplaced = any(spot.row and spot.row.cells for spot in blanks)
            doubtful = damaged or misplaced or plan.hollow
        elif damaged:
            doubtful = any(plan.spots[index].gap_in_damage for index in plan.used)
        doubtful = doubtful or _does_not_add(filing, cell, expression)
        yield Candidate(expression, printed.text, printed.origin, printed.firm and plan.sure and not doubtful)


def _does_not_add(filing: Filing, cell: Cell, expression: Expr) -> bool:
    """`Sum [19:27]` beside several figures is meant for the amounts, not for a rate or a peak among them."""
    if not (
        isinstance(expression, Call) and expression.function == "sum" and len(filing.row_of(cell).cells) > 1
    ):
        return False
    members = [filing.cells[address] for address in operands(expression)]
    result = as_printed(filing, expression)
    return (
        result is not None
        and cell.figure.places > 0
        and looks_like_a_mean(cell, members)
        and not is_slip(cell, result)
    )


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
        stated = [
            printed for printed in page.formulas.get(address, ()) if printed.firm and printed.plans[0].sure
        ]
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


def _shown(cell: Cell, outcome: Outcome | None) -> Decimal | None:
    """The result to the cell's precision: the printed figure if that is among the results, else the likeliest."""
    if outcome is None or outcome.result is None:
        return None
    return cell.value if outcome.holds else round_to(outcome.result.middle, cell.figure.places)


def _check(cell: Cell, trial: Trial, first: Trial, page: Page) -> Check:
    if cell.value is None:
        return Check(cell, Status.UNREADABLE, reason=cell.repair or "the source is damaged here")
    outcome = trial.outcomes.get(cell.address)
    if outcome is None:
        return _unsettled(cell, page)
    candidate = outcome.candidate
    check = Check(
        cell, Status.AGREES, candidate.origin, candidate.formula, candidate.expression, _shown(cell, outcome)
    )
    if outcome.holds and candidate.reading:
        literal = first.outcomes.get(cell.address)
        as_cited = _shown(cell, literal) if literal and not literal.holds else None
        return replace(check, status=Status.EXPLAINED, reason=candidate.reading, literal=as_cited)
    if outcome.holds:
        return check
    if outcome.obstacle:
        return replace(check, status=Status.UNCHECKED, reason=outcome.obstacle)
    roots = follows_from(trial, cell.address)
    reason = f"it would agree if {' and '.join(roots)} were as recomputed" if roots else None
    return replace(check, status=Status.DIFFERS, reason=reason)


def _unsettled(cell: Cell, page: Page) -> Check:
    remark, formulas = page.remarks.get(cell.address), page.formulas.get(cell.address, [])
    if printed := next(
        (p for p in formulas if _is_meant_for_it(p) or (remark is None and p.origin is not Origin.HEADER)),
        None,
    ):
        return Check(cell, Status.UNCHECKED, printed.origin, printed.text, reason=_why_not(cell, printed))
    if remark:
        return Check(cell, remark.status, remark.origin, remark.formula, reason=remark.reason)
    return Check(cell, Status.UNCHECKED, reason="no formula or source is printed for it")


def _is_meant_for_it(printed: Printed) -> bool:
    """A header's formula passes over a line that has none of its operands, unless their whole column is lost."""
    return printed.firm and (
        printed.origin is not Origin.HEADER or any(spot.lost for spot in printed.plans[0].blanks)
    )


def _why_not(cell: Cell, printed: Printed) -> str:
    plan = printed.plans[0]
    if cell.address in operands(plan.expression()):
        return _CIRCULAR
    if blanks := plan.blanks:
        spot = blanks[0]
        line = f"line {spot.row.line}, " if spot.row and spot.row.line else ""
        return f"its operand is blank: {spot.sheet.exhibit.name}, {line}column {spot.column}"
    if not printed.firm:
        return "it is not clear that the row's reference is meant for this column"
    if not plan.sure:
        return "it is not clear which figure the reference means, and none of the likely ones fits"
    return "figures that its formula needs may have been lost in conversion"


def _without_cycles(checks: dict[Address, Check]) -> dict[Address, Check]:
    """Figures that only vouch for each other are not checked. An inferred link gives way first."""
    for last_resort in (False, True):
        holding = {
            address: list(operands(check.expression))
            for address, check in checks.items()
            if check.expression is not None and check.status in (Status.AGREES, Status.EXPLAINED)
        }
        _, cyclic = in_dependency_order(holding)
        if not cyclic:
            break
        for address in cyclic:
            check = checks[address]
            if last_resort or check.origin is Origin.INFERRED:
                checks[address] = Check(
                    check.cell, Status.UNCHECKED, check.origin, check.formula, reason=_CIRCULAR
                )
    return checks
