"""The words that the page, the workbook and the data requests share, so that they never disagree."""

import re
from decimal import Decimal
from pathlib import PurePath

from ..model.checked import Origin, Status
from ..model.figures import write_figure
from ..model.filing import Cell, Filing
from ..model.findings import Finding, Kind
from ..reconcile.form1.ties import Evidence, Tie, TieStatus
from ..reconcile.years.weights import Unit, unit_of

NOT_APPROVAL = (
    "Recomputing is not approving: a figure can follow its formula and still rest on a cost in the wrong account."
)
NOT_ADDITIVE = "Each effect is worked out alone, and two can overlap. Do not add them up."

STATUS_MEANINGS = {
    Status.AGREES: "Its formula gives the printed figure, within display rounding.",
    Status.EXPLAINED: "The printed formula fails, and a named other reading of it fits.",
    Status.DIFFERS: "Its formula gives another figure.",
    Status.INPUT: "It comes from outside the filing, so there is nothing to recompute.",
    Status.UNCHECKED: "It was not checked: no formula for it could be found or followed.",
    Status.UNREADABLE: "The source is damaged there.",
}
ORIGINS = {
    Origin.ROW: "printed on its line",
    Origin.HEADER: "printed over its column",
    Origin.LABEL: "printed in its label",
    Origin.NOTE: "printed in a note",
    Origin.WORKBOOK: "from the workbook",
    Origin.INFERRED: "not printed; inferred by tieout",
    Origin.REVIEWER: "supplied by the reviewer",
}
KINDS = {
    Kind.ARITHMETIC: "Arithmetic",
    Kind.FORM1: "Tie-out",
    Kind.DISAGREEMENT: "Filings disagree",
    Kind.SCHEDULE: "Schedule",
    Kind.WORKBOOK: "Workbook",
    Kind.CHANGE: "Change",
    Kind.STALE_REFERENCE: "Stale reference",
    Kind.CITATION: "Citation",
    Kind.HEADING: "Heading",
    Kind.CONVERSION: "Our reading",
}
EVIDENCE = {Evidence.FORM1: "FERC Form 1", Evidence.WORKPAPER: "The filing's own workpaper", Evidence.NONE: "None"}
TIE_RESULTS = {
    TieStatus.DIFFERS: "Differs",
    TieStatus.PART: "Part only",
    TieStatus.TIES: "Ties",
    TieStatus.UNRESOLVED: "Not tied out",
}

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def storable(text: str) -> str:
    """Without the control characters that a damaged PDF can yield, and that Word and Excel refuse."""
    return _NOT_IN_XML.sub("\ufffd", text)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def sentence(text: str | None) -> str:
    text = (text or "").strip()
    return text and f"{text[0].upper()}{text[1:]}{'' if text[-1] in '.?!' else '.'}"


def file_name(filing: Filing) -> str:
    return PurePath(filing.path).name


def whose(filing: Filing) -> str:
    identity = filing.identity
    return ", ".join(filter(None, [identity.utility, identity.tariff])) or file_name(filing)


def period(filing: Filing) -> str:
    """`Rate year 2022, 2021 data, estimate`, or as much of that as the headings say."""
    identity = filing.identity
    parts = [
        identity.rate_year and f"rate year {identity.rate_year}",
        identity.data_year and f"{identity.data_year} data",
        identity.basis,
    ]
    return sentence(", ".join(part for part in parts if part)).removesuffix(".")


def place(cell: Cell) -> str:
    """`Exhibit 3, line 41, column d`."""
    line = f"line {cell.line}" if cell.line else "unnumbered line"
    return f"{cell.exhibit}, {line}, column {cell.column}"


def name_of(filing: Filing, cell: Cell) -> str:
    """Its label, with its column's heading where the line has several figures."""
    row = filing.row_of(cell)
    label, heading = cell.label or row.section, filing.heading_of(cell)
    if label and heading and len(row.cells) > 1:
        return f"{label} ({heading})"
    return label or heading


def like(cell: Cell | None, value: Decimal | None) -> str:
    """`value` in the style of `cell`, with more places where those of the cell would show it as nil."""
    if value is None:
        return ""
    own = min(max(-int(value.normalize().as_tuple().exponent), 0), 8)
    if cell is None:
        return write_figure(value, own)
    places = cell.figure.places
    hidden = value and abs(value) < Decimal(1).scaleb(-places) / 2
    return write_figure(value, own if hidden else places, percent=cell.figure.percent)


def signed(cell: Cell, value: Decimal, places: int | None = None) -> str:
    """A change, with its direction in front: parentheses would be taken for a credit."""
    shown = cell.figure.places if places is None else places
    text = write_figure(abs(value), shown, percent=cell.figure.percent)
    moved = any(digit in text for digit in "123456789")
    return f"{'−' if value < 0 else '+'}{text}" if moved else text


def percent(value: Decimal | None) -> str:
    if value is None:
        return ""
    return f"{value:+,.{1 if abs(value) >= 1 else 2}f}%".replace("-", "−") if value else "0%"


def amount_in(filing: Filing, target: Cell, value: Decimal) -> str:
    """An amount in the target's own unit, which can be thousands of dollars, or no dollars at all."""
    scale = filing.exhibit_of(target).scale
    dollars = target.figure.currency or unit_of(filing, target) is Unit.MONEY
    unit = f" {scale.removesuffix('s')}" if scale and dollars else ""
    return f"{'−' * (value < 0)}{'$' * dollars}{target.like(abs(value))}{unit}"


def expected_name(finding: Finding) -> str:
    """What the second figure of a finding is. The filing's own workpaper is never called Form 1."""
    by_code = {
        "form1-differs": "Form 1",
        "workpaper-differs": "Filing's own workpaper",
        "operand-differs": "Implied by later lines",
        "likely-misreading": "Would fit",
    }
    by_kind = {
        Kind.ARITHMETIC: "Recomputed",
        Kind.STALE_REFERENCE: "By the reference as printed",
        Kind.DISAGREEMENT: "Other filing",
        Kind.CHANGE: "Without the change",
    }
    return by_code.get(finding.code) or by_kind.get(finding.kind, "Expected")


def tie_result(tie: Tie) -> str:
    """A result that cannot be quoted without its evidence."""
    against = "Form 1" if tie.evidence is Evidence.FORM1 else "the filing's own workpaper"
    if tie.status is TieStatus.UNRESOLVED or tie.evidence is Evidence.NONE:
        return TIE_RESULTS[tie.status]
    verb = {TieStatus.TIES: "Ties to", TieStatus.DIFFERS: "Differs from"}.get(tie.status)
    return f"{verb or 'Part of an amount in'} {against}"
