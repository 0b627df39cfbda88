"""Results as the JSON objects of the interface. Tables and DataFrames are made from these too."""

from __future__ import annotations

import json
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from typing import TYPE_CHECKING, Any, TypeAlias

from ..model.figures import plain
from ..model.filing import Cell, Exhibit, Filing
from ..model.findings import Finding
from ..model.sources import Source
from ..model.textsyntax import NOT_FILED

if TYPE_CHECKING:
    from collections.abc import Iterable

    from ..model.checked import Check
    from ..model.scenarios import Branch, Move, Scenario
    from ..reconcile.form1.form import Answer, Form1
    from ..reconcile.form1.ties import Tie
    from ..reconcile.review import Review
    from ..reconcile.years.pairs import Change, Line, Pair
    from ..reconcile.years.records import Bridge, Comparison, Crosscheck, Item

SCHEMA = 1
Document: TypeAlias = dict[str, Any]


def number(value: Decimal | None) -> str | None:
    return None if value is None else plain(value)


def source_of(source: Source) -> Document:
    if source.text_line is not None:
        return {"text_line": source.text_line}
    if source.page is not None:
        box = source.box and [round(edge, 1) for edge in source.box]
        return {"page": source.page, "box": box, "reader": source.reader}
    return {"sheet": source.sheet, "cell": source.cell}


def cell_of(cell: Cell) -> Document:
    return {
        "address": cell.address,
        "exhibit": cell.exhibit,
        "table": cell.table,
        "row": cell.row,
        "line": cell.line,
        "column": cell.column,
        "label": cell.label,
        "printed": cell.figure.printed,
        "value": number(cell.figure.value),
        "source": source_of(cell.source),
        "repair": cell.repair,
    }


def check_of(check: Check) -> Document:
    unfiled = {"printed": None, "value": None} if check.reason == NOT_FILED else {}
    return (
        cell_of(check.cell)
        | unfiled
        | {
            "status": check.status.value,
            "formula": check.formula,
            "origin": check.origin and check.origin.value,
            "recomputed": number(check.recomputed),
            "reason": check.reason,
        }
    )


def finding_of(finding: Finding) -> Document:
    effect = finding.effect
    return {
        "id": finding.id,
        "code": finding.code,
        "kind": finding.kind.value,
        "message": finding.message,
        "address": finding.address,
        "source": finding.source and source_of(finding.source),
        "filed": number(finding.filed),
        "expected": number(finding.expected),
        "gap": number(finding.gap),
        "formula": finding.formula,
        "reading": finding.reading,
        "related": list(finding.related),
        "effect": effect
        and {"amount": number(effect.amount), "target": effect.target, "gains": effect.gains, "reason": effect.reason},
        "comment": finding.comment,
    }


def filing_of(filing: Filing) -> Document:
    identity = filing.identity
    return {
        "path": filing.path,
        "utility": identity.utility,
        "tariff": identity.tariff,
        "rate_year": identity.rate_year,
        "data_year": identity.data_year,
        "basis": identity.basis,
        "dockets": list(identity.dockets),
        "filed_on": identity.filed_on,
        "effective_on": identity.effective_on,
        "sha256": filing.sha256,
    }


def exhibit_of(exhibit: Exhibit) -> Document:
    return {"name": exhibit.name, "title": exhibit.title, "name_basis": exhibit.name_basis, "scale": exhibit.scale}


def extraction(filing: Filing) -> Document:
    return {
        "schema": SCHEMA,
        "filing": filing_of(filing),
        "exhibits": [exhibit_of(exhibit) for exhibit in filing.exhibits],
        "cells": map(cell_of, filing.cells.values()),
        "findings": [finding_of(finding) for finding in filing.findings],
    }


def tie_of(tie: Tie, check: Check) -> Document:
    return {
        "cell": check_of(check),
        "citation": tie.citation,
        "form1_value": number(tie.form1_value),
        "evidence": tie.evidence.value,
        "status": tie.status.value,
        "share": number(tie.share),
        "gap": number(tie.gap),
        "reason": tie.reason,
    }


def review_of(review: Review) -> Document:
    """What `check` prints. With a prior filing it also has `comparison`, which is what `compare` prints."""
    model = review.model
    document = {
        "schema": SCHEMA,
        "filing": filing_of(review.filing),
        "target": review.target,
        "counts": {status.value: count for status, count in model.counts.items()},
        "findings": [finding_of(finding) for finding in review.findings],
        "exhibits": [exhibit_of(exhibit) for exhibit in review.filing.exhibits],
        "cells": [check_of(check) for check in model.checks.values()],
        "ties": [tie_of(tie, model.checks[tie.cell.address]) for tie in review.ties],
        "notes": [
            {
                "text_line": note.entry.text_line,
                "entry": note.entry.text,
                "applied": note.applied,
                "message": note.message,
            }
            for note in review.notes
        ],
    }
    return document | ({"comparison": comparison_of(review.comparison)} if review.comparison else {})


def _line_of(line: Line) -> Document:
    return {"exhibit": line.exhibit, "line": line.line, "label": line.label, "source": source_of(line.source)}


def change_of(change: Change) -> Document:
    return {
        "column": change.column,
        "address": change.cell.address,
        "old": number(change.old_value),
        "new": number(change.new_value),
        "amount": number(change.amount),
        "percent": number(change.percent),
    }


def pair_of(pair: Pair) -> Document:
    return {
        "old": [_line_of(line) for line in pair.old],
        "new": [_line_of(line) for line in pair.new],
        "kind": pair.kind.value,
        "sign_flipped": pair.sign_flipped,
        "score": round(pair.score, 3),
        "doubtful": pair.doubtful,
        "reason": pair.reason,
        "changes": [change_of(change) for change in pair.changes],
    }


def _item_of(item: Item) -> Document:
    said = {"topic": item.topic.value, "label": item.pair.line.label, "message": item.message}
    return said | change_of(item.change) | {"effect": number(item.effect)}


def _bridge_of(bridge: Bridge) -> Document:
    return {
        "address": bridge.new.address,
        "label": bridge.new.label,
        "old": number(bridge.old.value),
        "new": number(bridge.new.value),
        "amount": number(bridge.amount),
        "drivers": [
            {
                "name": driver.name,
                "amount": number(driver.amount),
                "inputs": [
                    {
                        "address": part.cell.address,
                        "label": part.cell.label,
                        "old": number(part.old),
                        "new": number(part.new),
                        "amount": number(part.amount),
                    }
                    for part in driver.inputs
                ],
            }
            for driver in bridge.drivers
        ],
    }


def _crosscheck_of(crosscheck: Crosscheck) -> Document:
    return {
        "rule": crosscheck.rule,
        "new": cell_of(crosscheck.new),
        "old": crosscheck.old and cell_of(crosscheck.old),
        "outcome": crosscheck.outcome.value,
        "reason": crosscheck.reason,
    }


def comparison_of(comparison: Comparison) -> Document:
    return {
        "schema": SCHEMA,
        "old": filing_of(comparison.old),
        "new": filing_of(comparison.new),
        "relation": comparison.relation.value,
        "summary": comparison.summary,
        "leading": [_item_of(item) for item in comparison.leading],
        "listed": [_item_of(item) for item in comparison.items],
        "bridges": [_bridge_of(bridge) for bridge in comparison.bridges],
        "findings": [finding_of(finding) for finding in comparison.findings],
        "crosschecks": [_crosscheck_of(crosscheck) for crosscheck in comparison.crosschecks],
        "pairs": [pair_of(pair) for pair in comparison.pairs],
    }


def explanation_of(branches: Iterable[Branch]) -> Document:
    cells = [check_of(branch.check) | {"depth": branch.depth, "operands": list(branch.operands)} for branch in branches]
    return {"schema": SCHEMA, "cells": cells}


def move_of(move: Move) -> Document:
    return check_of(move.check) | {"before": number(move.before), "recomputed": number(move.after)}


def scenario_of(scenario: Scenario) -> Document:
    return {
        "schema": SCHEMA,
        "target": scenario.target and move_of(scenario.target),
        "cells": [move_of(move) for move in scenario.moves],
        "held": [check_of(check) for check in dict.fromkeys((*scenario.blocked, *scenario.held))],
    }


def answers_of(form1: Form1, answers: Iterable[Answer]) -> Document:
    values = [
        {"citation": answer.citation, "label": answer.label, "value": number(answer.value), "reason": answer.reason}
        for answer in answers
    ]
    return {"schema": SCHEMA, "respondent": form1.respondent, "year": form1.year, "values": values}


def encoded(document: Document) -> Iterator[str]:
    """The JSON text in pieces. A list given as an iterator is never held whole, which a long PDF needs."""
    for count, (key, value) in enumerate(document.items()):
        yield f"{', ' if count else '{'}{json.dumps(key)}: "
        if not isinstance(value, Iterator):
            yield json.dumps(value)
            continue
        yield "["
        separator = ""
        while batch := list(islice(value, 1000)):
            yield separator + json.dumps(batch)[1:-1]
            separator = ", "
        yield "]"
    yield "}\n"
