"""Mending a grid of converted text: repair what is certain, and mark the rest unreadable."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

from ...model.findings import Finding, Kind
from ..grid import Block, Entry, Grid, GridRow, Item, Paragraph
from .debris import clear
from .doubts import half_seen, judge
from .forms import as_paragraphs, is_blank_form, is_prose
from .ghosts import is_ghost_heading, without_ghosts
from .margin import with_sound_line_numbers
from .marks import has_stray_dollar, is_figure, is_garbled, latin
from .placing import placed, with_letters_in_step, with_minus_signs, with_totals_under_their_columns
from .roles import find_roles
from .splits import rejoin
from .strips import with_detached_columns_gathered
from .witnesses import Witnesses, gather


def mend_grid(grid: Grid) -> Grid:
    """A table that shows no damage comes through as it is."""
    grid = replace(grid, items=tuple(map(_in_latin, grid.items)))
    witnesses = cache(lambda: gather(grid))
    items: list[Item] = []
    forms: list[Block] = []
    ghosts: list[GridRow] = []
    for item in grid.items:
        if not isinstance(item, Block):
            items.append(item)
        elif is_prose(item):
            items.extend(as_paragraphs(item))
        elif is_blank_form(item):
            forms.append(item)
        elif any(is_garbled(e.text) or has_stray_dollar(e.text) for row in item.rows for e in row.entries):
            block, left_out = _mended(item, witnesses())
            items.extend([block] if block.rows else [])
            ghosts.extend(left_out)
        else:
            items.append(item)
    blocks = [item for item in items if isinstance(item, Block)]
    return Grid(tuple(with_detached_columns_gathered(items)), (*grid.findings, *_findings(blocks, ghosts, forms)))


def _in_latin(item: Item) -> Item:
    def entry_in_latin(entry: Entry) -> Entry:
        text = latin(entry.text)
        return entry if text == entry.text else replace(entry, text=text, repair="look-alike letters made Latin")

    if isinstance(item, Paragraph):
        return replace(item, text=latin(item.text))
    if isinstance(item, Block):
        rows = (replace(row, entries=tuple(map(entry_in_latin, row.entries))) for row in item.rows)
        return replace(item, rows=tuple(map(with_letters_in_step, rows)))
    return item


def _mended(block: Block, witnesses: Witnesses) -> tuple[Block, list[GridRow]]:
    """The block, and the ghost rows that were left out of it."""
    pairs = zip(block.rows[1:], block.rows, strict=False)
    headings = [row for row, above in pairs if is_ghost_heading(row, above, witnesses)]
    rows = [with_minus_signs(row, witnesses) for row in block.rows if row not in headings]
    guessed = half_seen(rows)
    whole = rejoin(rows, find_roles(rows), witnesses)
    roles = find_roles(whole)
    # Edges that cut through cells were ruled down the page, so no row can have slipped against them.
    aligned = block.aligned or whole != rows or bool(roles.through_dollars)
    rows = judge(clear(whole, roles), roles, witnesses, guessed)
    rows, ghosts = without_ghosts(rows, roles, witnesses, guessed)
    rows = with_totals_under_their_columns(placed(with_sound_line_numbers(rows, roles), roles))
    body = (e for row in block.rows if not roles.is_heading(row) for e in row.entries if e.column > roles.label)
    spoiled = any(entry.unreadable for row in rows for entry in row.entries)
    damaged = block.damaged or spoiled or bool(ghosts) or any(is_garbled(entry.text) for entry in body)
    return Block(tuple(rows), aligned, damaged), headings + ghosts


def _findings(blocks: Sequence[Block], ghosts: Sequence[GridRow], forms: Sequence[Block]) -> Iterator[Finding]:
    if garbled := [block for block in blocks if block.damaged]:
        entries = [entry for block in garbled for row in block.rows for entry in row.entries]
        unreadable = sum(entry.unreadable for entry in entries)
        mended = sum(bool(e.repair) and not e.unreadable and is_figure(e.text) for e in entries)
        message = (
            f"Conversion garbled the tables on text lines {_spans(garbled)} (figures mended: {mended}; "
            f"unreadable: {unreadable}). Check them against the original, or use the PDF."
        )
        yield Finding("tables-garbled", Kind.CONVERSION, message, source=garbled[0].rows[0].source)
    if ghosts:
        lines = ", ".join(map(str, sorted(row.source.text_line or 0 for row in ghosts)))
        message = f"These text lines are garbled second readings of other rows, and were left out: {lines}."
        yield Finding("rows-left-out", Kind.CONVERSION, message, source=ghosts[0].source)
    if forms:
        message = f"No figures were taken from the blank forms on text lines {_spans(forms)}."
        yield Finding("blank-forms", Kind.CONVERSION, message, source=forms[0].rows[0].source)


def _spans(blocks: Sequence[Block]) -> str:
    return ", ".join(f"{block.rows[0].source.text_line}-{block.rows[-1].source.text_line}" for block in blocks)
