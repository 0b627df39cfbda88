"""Inputs that a formula rate fixes, so that only a filing with the Commission may change them."""

import re

from ...model.checked import Model
from ...model.filing import Cell
from .wording import wording_of

_FIXED_RATIO = re.compile(
    r"return (?:common )?equity|(?:common|equity)(?: \w+)? cost|incentive adder"
    r"|deprec\w* rate|income tax rate"
)
_FIXED_PBOP = re.compile(r"(?=.*\b(?:pbop|post ?retirement))(?=.*\b(?:fixed|base|allowed|approved|authorized))")
_SAYS_FIXED = re.compile(r"section 20[56]|(?:not|cannot) be (?:changed|modified)|\b(?:is|are) fixed", re.IGNORECASE)
_CITES_NOTE = re.compile(r"\bnotes? (\w{1,2})\b", re.IGNORECASE)
_LARGEST_RATE = 100


def is_fixed(model: Model, cell: Cell) -> bool:
    """Return on equity, depreciation and tax rates, PBOP, and whatever a note of the filing says is fixed."""
    if cell.address in model.formulas or cell.value is None:
        return False
    filing = model.filing
    row, exhibit = filing.row_of(cell), filing.exhibit_of(cell)
    words = " ".join(wording_of(cell.label).words + wording_of(filing.heading_of(cell)).words)
    if abs(cell.value) < _LARGEST_RATE and not cell.figure.currency:
        titled = "depreciation rate" in " ".join(wording_of(exhibit.title).words)
        if titled or (_FIXED_RATIO.search(words) and "component" not in words):
            return True
    if cell is not row.cells[0]:
        return False
    cited = {mark.casefold() for mark in _CITES_NOTE.findall(f"{row.label} {row.reference}")}
    noted = any(note.mark.casefold() in cited and _SAYS_FIXED.search(note.text) for note in exhibit.notes)
    return noted or _FIXED_PBOP.match(words) is not None
