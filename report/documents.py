"""Results as the JSON objects of the interface. Tables and DataFrames are made from these too."""

from decimal import Decimal
from typing import Any, TypeAlias

from ..model.checked import Check
from ..model.figures import plain
from ..model.filing import Cell, Exhibit, Filing
from ..model.findings import Finding
from ..model.sources import Source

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
    return cell_of(check.cell) | {
        "status": check.status.value,
        "formula": check.formula,
        "origin": check.origin and check.origin.value,
        "recomputed": number(check.recomputed),
        "reason": check.reason,
    }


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
        and {
            "amount": number(effect.amount),
            "target": effect.target,
            "gains": effect.gains,
            "reason": effect.reason,
        },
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
    return {
        "name": exhibit.name,
        "title": exhibit.title,
        "name_basis": exhibit.name_basis,
        "scale": exhibit.scale,
    }


def extraction(filing: Filing) -> Document:
    return {
        "schema": SCHEMA,
        "filing": filing_of(filing),
        "exhibits": [exhibit_of(exhibit) for exhibit in filing.exhibits],
        "cells": [cell_of(cell) for cell in filing.cells.values()],
        "findings": [finding_of(finding) for finding in filing.findings],
    }
