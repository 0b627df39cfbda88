"""A review as rows of the schema's tables."""

import json
from decimal import Decimal

from ..model.checked import Check, Status
from ..model.figures import plain
from ..model.filing import Filing
from ..model.findings import Finding
from ..reconcile.form1.ties import Tie
from ..reconcile.review import Review
from .outcomes import Record, Reviewed

_COUNTED = (Status.AGREES, Status.EXPLAINED, Status.DIFFERS, Status.INPUT, Status.UNCHECKED, Status.UNREADABLE)


def records_of(review: Review) -> Reviewed:
    filing, model = review.filing, review.model
    positions = positions_in(filing)
    target_value = _amount(filing.cells[review.target].value) if review.target else None
    return Reviewed(
        filing.identity,
        (review.target, target_value, len(review.findings), *(model.counts[status] for status in _COUNTED)),
        [(position, *_cell(filing, model.checks[address])) for address, position in positions.items()],
        [(rank, *_finding(finding)) for rank, finding in enumerate(review.findings, 1)],
        [(rank, positions[tie.cell.address], *_tie(tie)) for rank, tie in enumerate(review.ties, 1)],
    )


def positions_in(filing: Filing) -> dict[str, int]:
    """Each cell's place in reading order, from 1, by its address."""
    return {address: position for position, address in enumerate(filing.cells, 1)}


def _amount(value: Decimal | None) -> str | None:
    return None if value is None else plain(value)


def _cell(filing: Filing, check: Check) -> Record:
    cell, source = check.cell, check.cell.source
    damaged = filing.table_of(cell).damaged or source.reader == "ocr"
    box = json.dumps([round(edge, 1) for edge in source.box]) if source.box else None
    return (
        *(cell.address, cell.exhibit, cell.table, cell.row, cell.line, cell.column, filing.heading_of(cell)),
        filing.row_of(cell).section,
        *(cell.label, cell.printed, _amount(cell.value), filing.exhibit_of(cell).scale),
        *(check.status.value, check.formula, check.origin and check.origin.value),
        *(_amount(check.recomputed), check.reason, cell.repair, damaged),
        *(source.text_line, source.page, box, source.sheet, source.cell),
    )


def _finding(finding: Finding) -> Record:
    effect = finding.effect
    return (
        *(finding.id, finding.code, finding.kind.value, finding.message, finding.address),
        str(finding.source) if finding.source else None,
        *(_amount(finding.filed), _amount(finding.expected), finding.formula, finding.reading),
        json.dumps(finding.related, ensure_ascii=False),
        *((_amount(effect.amount), effect.reason) if effect else (None, None)),
    )


def _tie(tie: Tie) -> Record:
    evidence, status = tie.evidence.value, tie.status.value
    return tie.citation, _amount(tie.form1_value), evidence, status, _amount(tie.gap), tie.reason
