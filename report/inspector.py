"""What the page's script knows of each figure. Figures are named by their place in reading order."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from ..model.checked import Check, Status
from ..model.expressions import Address, operands
from ..reconcile.review import Review
from .evidence import in_figures
from .groups import Numbered
from .phrases import ORIGINS, STATUS_MEANINGS, like, name_of, sentence, tie_result


def inspector_data(review: Review, ids: Mapping[Address, int], findings: Sequence[Numbered]) -> dict[str, Any]:
    """Each figure is a list, and each text is kept once, since a filing can have tens of thousands."""
    texts: dict[str, int] = {"": 0}
    filing, remarks = review.filing, _remarks(review)
    flagged: defaultdict[Address, list[int]] = defaultdict(list)
    for index, entry in enumerate(findings):
        for address in dict.fromkeys([entry.finding.address or "", *entry.finding.related]):
            flagged[address].append(index)

    def figure(check: Check) -> list[Any]:
        cell = check.cell
        said = (
            cell.address,
            name_of(filing, cell),
            cell.printed,
            f"{cell.source}{', read from a scan' * (cell.source.reader == 'ocr')}",
            check.status.value,
            _verdict(check),
            check.formula or "",
            ORIGINS[check.origin] if check.origin and check.formula else "",
            in_figures(filing, check.expression),
            sentence(cell.repair),
            " ".join(remarks.get(cell.address, ())),
        )
        used = [ids[a] for a in dict.fromkeys(operands(check.expression))] if check.expression else []
        return [*(texts.setdefault(text, len(texts)) for text in said), used, flagged.get(cell.address, [])]

    figures = [figure(review.model.checks[address]) for address in ids]
    return {
        "figures": figures,
        "texts": list(texts),
        "findings": [[entry.finding.id, entry.number] for entry in findings],
    }


def _verdict(check: Check) -> str:
    cell, reason = check.cell, sentence(check.reason)
    match check.status:
        case Status.DIFFERS if check.recomputed is not None and cell.value is not None:
            gap = like(cell, abs(cell.value - check.recomputed))
            return f"Its formula gives {like(cell, check.recomputed)}: a gap of {gap}. {reason}"
        case Status.EXPLAINED:
            literal = "" if check.literal is None else f"As printed it gives {like(cell, check.literal)}. "
            return f"{literal}{reason}"
        case Status.INPUT:
            return f"Not recomputed. Source: {check.reason}" if check.reason else STATUS_MEANINGS[Status.INPUT]
        case Status.UNCHECKED:
            return f"Not checked. {reason}"
        case Status.UNREADABLE if check.reason == cell.repair:
            return STATUS_MEANINGS[Status.UNREADABLE]
    return f"{STATUS_MEANINGS[check.status]} {reason}"


def _remarks(review: Review) -> dict[Address, list[str]]:
    """What the tie-out, the other filing and the reviewer have to say of a figure."""
    remarks: defaultdict[Address, list[str]] = defaultdict(list)
    for tie in review.ties:
        value = "" if tie.form1_value is None else f": {like(None, tie.form1_value)}"
        remarks[tie.cell.address].append(f"{tie_result(tie)}{value} ({tie.citation}). {tie.reason or ''}")
    if comparison := review.comparison:
        which = "Prior" if comparison.relation.shows_change else "Other"
        for change in (change for pair in comparison.pairs for change in pair.changes):
            if len(change.new) == 1 and change.old_value is not None:
                was = like(change.old[0], change.old_value)
                remarks[change.cell.address].append(f"{which} filing: {was} ({change.old[0].address}).")
    for outcome in review.notes:
        if outcome.applied and outcome.address:
            remarks[outcome.address].append(f"Reviewer: {outcome.message}")
    return remarks
