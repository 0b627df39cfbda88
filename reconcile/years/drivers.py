"""Which driver a figure belongs to, from its own words and from the figure that it feeds."""

import re

from ...model.filing import Cell, Filing
from .wording import wording_of

PLANT = "Plant"
RESERVE = "Depreciation reserve"
DEFERRED_TAXES = "Deferred taxes"
RATE_BASE = "Other rate base"
CAPITAL = "Cost of capital"
DEPRECIATION = "Depreciation expense"
OPERATIONS = "O&M"
ADMINISTRATION = "A&G"
TAXES = "Taxes"
ALLOCATORS = "Allocators"
CREDITS = "Credits"
TRUE_UP = "True-up"
ADJUSTMENTS = "Adjustments"
LOAD = "Load"
OTHER = "Other"
NOT_ATTRIBUTED = "Not attributed"
ROUNDING = "Rounding"

# Over the evened-out words of a label. The first that fits decides.
_RULES = tuple(
    (driver, re.compile(rf"\b(?:{words})\b"))
    for driver, words in (
        (TRUE_UP, "true ?up|prior year|over under|under over"),
        (DEFERRED_TAXES, r"deferred (?:\w+ ){0,2}tax|account (?:190|28[123])"),
        (RESERVE, r"accumulated (?:\w+ ){0,2}(?:deprec\w*|amortization)|depreciation reserve"),
        (RATE_BASE, "(?:rate|investment) base|working capital|prepayment|material supply|regulatory liability"),
        (CAPITAL, "^return|cost capital|rate return|return equity|capitalization|debt|preferred|equity|proprietary"),
        (TAXES, "tax"),
        (DEPRECIATION, r"deprec\w*|(?:plant|intangible) amortization"),
        (ADMINISTRATION, r"administrative general|account 9[23]\d|pbop|regulatory commission"),
        (OPERATIONS, r"operation maintenance|account 5[67]\d"),
        (CREDITS, "revenue(?! req)|credit|rent"),
        (LOAD, "12 cp|1 cp|peak|divisor|demand|billing determinant|kw|mw|kwh|mwh"),
        (ADJUSTMENTS, "^adjustment|settlement|refund|correction"),
        (PLANT, "plant|construction work progress"),
    )
)
# All that lies under these is theirs: salaries under an allocator are not O&M, nor kWh under a credit load.
_CLOSED = frozenset({ALLOCATORS, TRUE_UP, LOAD, CREDITS, ADJUSTMENTS, DEFERRED_TAXES, RESERVE})
_ALLOCATOR = re.compile(r"\balloc(?:ator|ation)?s?\b", re.IGNORECASE)
_LONGEST_SECTION = 60
_RESULT = re.compile(r"\brevenue req|\brate$|\b(?:before|after|without|excluding|including|base)\b")
_PRICE = re.compile(r"\$|\b(?:rate|charge|cost)s?\b", re.IGNORECASE)


def driver_of(filing: Filing, cell: Cell, above: str) -> str:
    """`above` is the driver of the figure that this one feeds."""
    if above not in (TRUE_UP, LOAD) and is_allocator(filing, cell):
        return ALLOCATORS
    if above in _CLOSED:
        return above
    label = " ".join(wording_of(cell.label).words)
    section = " ".join(wording_of(_section(filing, cell)).words)
    own, by_section = _named(label), _named(section)
    # `Revenue Requirement with True-Up` holds everything, and must not close over it.
    if own in _CLOSED and _RESULT.search(label) and not re.match("prior|true|interest", label):
        return above
    if own == LOAD and (cell.figure.currency or _PRICE.search(cell.label)):
        return above
    if by_section == RESERVE and own in (None, PLANT, DEPRECIATION):
        return RESERVE
    if own == DEPRECIATION and above in (RATE_BASE, PLANT):
        return RESERVE
    # `Transmission Plant` is a line of materials and supplies too.
    if own == PLANT and by_section == RATE_BASE and not re.search("base", section):
        return RATE_BASE
    if own == PLANT and above not in (OTHER, RATE_BASE, TAXES, CAPITAL):
        return above
    if own is None and above == RATE_BASE and by_section in (PLANT, DEFERRED_TAXES):
        return by_section
    if own is None and above == OTHER and not _RESULT.search(label) and by_section not in _CLOSED:
        return by_section or OTHER
    return own or above


def _section(filing: Filing, cell: Cell) -> str:
    """A heading reaches only to the first total under it."""
    rows, section = filing.table_of(cell).rows, filing.row_of(cell).section
    for row in reversed(rows[max(cell.row - 1 - _LONGEST_SECTION, 0) : cell.row - 1]):
        if not row.cells and row.label == section:
            break
        if row.cells and (row.section != section or row.label.casefold().startswith(("total", "subtotal"))):
            return "" if row.section == section else section
    return section


def _named(words: str) -> str | None:
    return next((driver for driver, pattern in _RULES if pattern.search(words)), None)


def is_allocator(filing: Filing, cell: Cell) -> bool:
    if cell.value is None or not (cell.figure.percent or (abs(cell.value) <= 2 and cell.figure.places >= 3)):
        return False
    return _ALLOCATOR.search(f"{cell.label} {filing.heading_of(cell)}") is not None
