"""Ties a filing's cited figures out to Form 1, and turns what differs into findings."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from ...model.checked import Model
from ...model.filing import Filing
from ...model.findings import Effect, Finding, Kind
from .cited import find_cited
from .faults import citation_findings, faults_in
from .form import Form1
from .judging import Judge
from .matching import written
from .parts import Parts
from .respondents import other_respondent, require_year
from .ties import Evidence, Tie, TieStatus
from .workpaper import Workpaper, read_workpaper

# Against another company's Form 1 nearly everything differs, and one warning says all there is to say.
_FLOOD = 5


def tie_out(model: Model, form1: Form1 | None = None) -> tuple[tuple[Tie, ...], tuple[Finding, ...]]:
    """A tie for every cited figure, in reading order, and the findings. Another year's Form 1 is refused."""
    filing = model.filing
    year = filing.identity.data_year
    if form1:
        require_year([form1], year, form1.path)
        year = form1.year or year
    found = find_cited(filing)
    faults = faults_in(found, year)
    by_cell = {cited.cell.address: (cited, fault) for cited, fault in zip(found, faults, strict=True)}
    meant = {at: (fault and fault.meant) or cited.citation.terms for at, (cited, fault) in by_cell.items()}
    workpaper = read_workpaper(model, meant, year)
    judge = Judge(form1, workpaper, Parts(filing.identity, found, year), year)
    ties = [
        judge.tie(cited, fault)
        for cited, fault in zip(found, faults, strict=True)
        if cited.cell.address not in workpaper.by_stated
    ]
    for entry in workpaper.entries:
        ties += judge.workpaper_ties(entry, *by_cell.get(entry.stated.address, (None, None)))
    by_address = {tie.cell.address: tie for tie in ties}
    ties = [by_address[address] for address in filing.cells if address in by_address]
    findings = _differences(model, ties, workpaper, form1) + citation_findings(found, faults)
    return tuple(ties), tuple(findings)


def _differences(model: Model, ties: Sequence[Tie], workpaper: Workpaper, form1: Form1 | None) -> list[Finding]:
    """One finding for each wrong figure, however many times the filing prints it."""
    identity = model.filing.identity
    names = [identity.utility, *identity.former_names] if identity.utility else []
    warning = other_respondent(form1, names) if form1 else None
    findings = [Finding("form1-other-respondent", Kind.FORM1, warning)] if warning else []
    differing = [tie for tie in ties if tie.status is TieStatus.DIFFERS]
    held = sum(1 for tie in ties if tie.status is TieStatus.TIES and tie.form1_value and tie.evidence is Evidence.FORM1)
    if warning and len(differing) >= max(_FLOOD, held):
        return findings + [finding for finding in tie_out(model)[1] if finding.code == "workpaper-differs"]
    groups: defaultdict[tuple[object, ...], list[Tie]] = defaultdict(list)
    for tie in differing:
        groups[abs(tie.form1_value or 0), abs(tie.cell.value or 0)].append(tie)
    on_workpaper = {cell.address for entry in workpaper.entries for cell in (entry.own, entry.stated)}
    return findings + [_finding(model, group, on_workpaper) for group in groups.values()]


def _finding(model: Model, ties: Sequence[Tie], on_workpaper: set[str]) -> Finding:
    tie, cell = ties[0], ties[0].cell
    gap = tie.gap or Decimal(0)
    source = "Form 1 shows" if tie.evidence is Evidence.FORM1 else "the filing's own Form 1 workpaper gives"
    message = (
        f"{cell.label or cell.address} is {cell.printed}, but {source} "
        f"{written(tie.form1_value or Decimal(0))} ({tie.citation}): a gap of {written(abs(gap))}."
    )
    doubtful = _may_be_misread(model.filing, tie)
    remarks = [tie.reason, "Check the figure against the original first." if doubtful else None]
    # A workpaper's company total feeds no rate, and nothing says whose share of it is wrong.
    corrections = tuple(
        (each.cell.address, (each.cell.value or 0) - (each.gap or Decimal(0)))
        for each in ties
        if each.cell.address not in on_workpaper or _feeds_an_exhibit(model, each)
    )
    unknown = Effect(None, reason="The figure is on a workpaper, and no formula carries it to the rates.")
    return Finding(
        "form1-differs" if tie.evidence is Evidence.FORM1 else "workpaper-differs",
        Kind.CONVERSION if doubtful else Kind.FORM1,
        " ".join(filter(None, [message, *remarks])),
        cell.address,
        cell.source,
        filed=cell.value,
        expected=(cell.value or 0) - gap,
        formula=tie.citation,
        reading=tie.reason,
        related=tuple(dict.fromkeys([*(each.cell.address for each in ties[1:]), *tie.through])),
        corrections=corrections,
        effect=None if corrections else unknown,
    )


def _feeds_an_exhibit(model: Model, tie: Tie) -> bool:
    cells = model.filing.cells
    return any(cells[address].exhibit != tie.cell.exhibit for address in model.downstream([tie.cell.address]))


def _may_be_misread(filing: Filing, tie: Tie) -> bool:
    return filing.doubt_about(tie.cell, *(filing.cells[address] for address in tie.through)) is not None
