"""A named allocator, such as "Salaries & Wages", linked to the line that computes it."""

import re
from collections import defaultdict
from collections.abc import Iterator

from ..candidates import Known, Proposal, fits
from ..expressions import Address, Ref
from ..filing import Cell, Filing
from ..wording import covers, words
from .evidence import Poll, has_formula

_SAYS_ALLOCATOR = re.compile(r"allocat|factor|ratio|percent|share|%", re.IGNORECASE)
_NOT_OF_THE_NAME = frozenset({"allocator", "allocation", "allocated", "factor"})


def _uses(filing: Filing, known: Known) -> dict[str, list[Cell]]:
    """The factors printed beside each name. A name with `=` after it is being defined, not used."""
    found: defaultdict[str, list[Cell]] = defaultdict(list)
    for _, table in filing.tables:
        for row in table.rows:
            for cell in row.cells if row.texts else ():
                name = row.texts.get(cell.column)
                if name and cell.value is not None and not name.endswith("=") and not has_formula(known, cell):
                    found[name].append(cell)
    return found


def allocators(filing: Filing, known: Known) -> Iterator[Proposal]:
    uses = _uses(filing, known)
    if not uses:
        return
    used = {cell.address for cells in uses.values() for cell in cells}
    ratios = [
        c
        for c in filing.cells.values()
        if c.value and 0 < c.value < 2 and c.figure.places > 1 and c.address not in used
    ]
    described = [(cell, filing.row_of(cell).texts.get(cell.column, "").rstrip("= ")) for cell in ratios]
    described = [(cell, code) for cell, code in described if code or _SAYS_ALLOCATOR.search(cell.label)]
    for name, cells in uses.items():
        sources = [cell for cell, code in described if _is_called(cell, code, name)]
        sources.sort(key=lambda cell: (not has_formula(known, cell), len(words(cell.label))))
        # One name can stand for several figures: one for each district, or the same sheet for two years.
        by_exhibit: defaultdict[str, list[Cell]] = defaultdict(list)
        for cell in cells:
            by_exhibit[cell.exhibit].append(cell)
        agreed = [source for source in sources if any(fits(filing, cell, Ref(source.address)) for cell in cells[:8])]
        for group in by_exhibit.values():
            polls = [
                Poll.of(filing, ((cell, Ref(source.address)) for cell in group)) for source in agreed[:6] or sources[:3]
            ]
            best = max(polls, key=lambda poll: poll.ayes, default=None)
            if best:
                yield from best.proposals(firm=best.ayes > best.noes or len(agreed) == 1)


def _is_called(cell: Cell, code: str, name: str) -> bool:
    """By its words, or by its code: `TP=` beside the factor, `(W/S)` in the label, or its initials."""
    letters = re.sub(r"\W", "", name).casefold()
    if code:
        return re.sub(r"\W", "", code).casefold() == letters
    label = words(cell.label)
    wanted = tuple(word for word in words(name) if word not in _NOT_OF_THE_NAME)
    if name.isupper() and len(letters) <= 3:
        return f"({name})" in cell.label or letters in label or letters in "".join(word[0] for word in label)
    return bool(wanted) and covers(label, wanted)


def direct_assignments(filing: Filing, known: Known) -> dict[Address, str]:
    """Factors of a name that is 100% wherever it stands and that no line computes. They are exactly one."""
    return {
        cell.address: name
        for name, cells in _uses(filing, known).items()
        if len(cells) > 1 and all(cell.value == 1 for cell in cells)
        for cell in cells
    }
