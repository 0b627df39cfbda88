"""Matching two filings: exhibits, then lines, then columns, one to one, with "no match" allowed."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from ...model.addresses import find_cell
from ...model.errors import TieoutError
from ...model.expressions import Address
from ...model.filing import Cell, Filing, Row, Table
from .alignment import Barred, Link, align
from .columns import pair_columns
from .evidence import weigh
from .exhibits import Pool, pair_exhibits
from .pairs import Change, ExhibitPair, Line, Matching, Pair, PairKind
from .signs import swings, with_flips
from .traits import Traits, nearness, traits_in
from .wording import company_names

_WORTH_TRYING = 0.3
_LIKE_EXHIBITS = 0.55
_LIKE_REMAINDERS = 0.6
_FURTHER_ROUNDS = 8

AddressPairs = Iterable[tuple[Address, Address]]
_TablePair = tuple[str, int, str, int]


def match_lines(old: Filing, new: Filing, *, forced: AddressPairs = (), forbidden: AddressPairs = ()) -> Matching:
    """`forced` and `forbidden` name an old and a new line by any figure on each.

    Forcing two old lines onto one new line makes a merge, and the reverse a split.
    """
    company = company_names(old.identity, new.identity)
    olds = [Pool(exhibit, traits_in(exhibit, company)) for exhibit in old.exhibits]
    news = [Pool(exhibit, traits_in(exhibit, company)) for exhibit in new.exhibits]
    barred = set(_lines_at(old, new, forbidden))
    links = _forced_links(_lines_at(old, new, forced), barred, olds, news)
    exhibits: list[ExhibitPair] = []
    # An exhibit can be printed as two, or lose a block to another, so what is left over is paired again.
    for further in range(1 + _FURTHER_ROUNDS):
        left = _left(olds, links, 0), _left(news, links, 1)
        before = len(links)
        least, done = _LIKE_REMAINDERS if further else _WORTH_TRYING, {(e.old, e.new) for e in exhibits}
        for a, b, score in pair_exhibits(*left, company, least, done):
            apart = bool(further) and a.exhibit.title != b.exhibit.title
            found = align(a.lines, b.lines, barred, strict=apart)
            if len(found) >= (2 if apart else 1) and (score >= _LIKE_EXHIBITS or _borne_out(found, a, b)):
                links += [replace(link, moved=True) for link in found] if apart else found
                exhibits.append(ExhibitPair(a.exhibit.name, b.exhibit.name, round(score, 2)))
        if len(links) == before:
            break
    links += _strays(olds, news, links, barred)
    links = [_doubted_if_rescaled(link, old, new) for link in links]
    columns = _columns(old, new, links, company)
    pairs = _in_order([_pair(link, columns) for link in links], olds, news)
    swinging = frozenset(exhibit.name for exhibit in new.exhibits if swings(exhibit.title))
    return Matching(tuple(with_flips(pairs, swinging)), _all_exhibits(exhibits, links, olds, news))


def _borne_out(links: list[Link], old: Pool, new: Pool) -> bool:
    """Whether so many lines match that two exhibits are the same though they look little alike."""
    sure = sum(not (link.doubtful or link.new[0].label.only_dates) for link in links)
    return sure >= max(2, 0.4 * max(len(old.lines), len(new.lines)))


def _lines_at(old: Filing, new: Filing, typed: AddressPairs) -> list[tuple[Address, Address]]:
    def line_at(filing: Filing, address: Address) -> Address:
        return filing.row_of(find_cell(filing, address)).cells[0].address

    return list(dict.fromkeys((line_at(old, a), line_at(new, b)) for a, b in typed))


def _forced_links(
    forced: list[tuple[Address, Address]], barred: Barred, olds: list[Pool], news: list[Pool]
) -> list[Link]:
    old, new = ({t.line.address: t for pool in side for t in pool.lines} for side in (olds, news))
    uses = Counter(a for a, _ in forced), Counter(b for _, b in forced)
    groups: defaultdict[tuple[int, Address], list[tuple[Address, Address]]] = defaultdict(list)
    for a, b in forced:
        if (a, b) in barred:
            raise TieoutError(f"The match of {a} to {b} is both forced and forbidden. Remove one of the two.")
        if uses[0][a] > 1 and uses[1][b] > 1:
            raise TieoutError(f"{a} and {b} are each forced onto several lines. Force a merge or a split, not both.")
        groups[(0, a) if uses[0][a] > 1 else (1, b)].append((a, b))
    return [
        Link(
            tuple(dict.fromkeys(old[a] for a, _ in group)),
            tuple(dict.fromkeys(new[b] for _, b in group)),
            1.0,
            ("set by the reviewer",),
            renamed=old[group[0][0]].key != new[group[0][1]].key,
        )
        for group in groups.values()
    ]


def _left(pools: list[Pool], links: list[Link], side: int) -> list[Pool]:
    taken = {traits.line.address for link in links for traits in (link.old, link.new)[side]}
    left = (Pool(pool.exhibit, [t for t in pool.lines if t.line.address not in taken]) for pool in pools)
    return [pool for pool in left if pool.lines]


def _strays(olds: list[Pool], news: list[Pool], links: list[Link], barred: Barred) -> Iterator[Link]:
    """Single lines that went to another exhibit. Only a label that no other unmatched line has will do."""
    left: list[defaultdict[object, list[Traits]]] = [defaultdict(list), defaultdict(list)]
    for side, pools in enumerate((olds, news)):
        for traits in (traits for pool in _left(pools, links, side) for traits in pool.lines):
            if len(traits.label.words) >= 2 and not traits.label.only_dates:
                left[side][traits.key].append(traits)
    for key, (old, *others) in left[0].items():
        if others or len(left[1][key]) != 1:
            continue
        new = left[1][key][0]
        evidence = None if (old.line.address, new.line.address) in barred else weigh(old, new, rare=True)
        if evidence and evidence.citation != 0 and (evidence.citation == 1 or (evidence.size or 0) >= 0.6):
            sure = evidence.citation == 1 or evidence.same_figures
            yield Link((old,), (new,), evidence.score(0), tuple(evidence.reasons(0)), not sure, moved=True)


def _doubted_if_rescaled(link: Link, old: Filing, new: Filing) -> Link:
    """Figures are never scaled, but a sheet that went from thousands to dollars has not jumped."""
    was = old.exhibit_of(link.old[0].line.row.cells[0]).scale
    now = new.exhibit_of(link.new[0].line.row.cells[0]).scale
    if was == now or nearness(link.old[0].sizes[0], link.new[0].sizes[0]) > 0.01:
        return link
    reason = f"was in {was or 'units'} and is in {now or 'units'}, which its changes do not allow for"
    return replace(link, reasons=(*link.reasons, reason), doubtful=True)


def _tables(old: Line, new: Line) -> _TablePair:
    return old.exhibit, old.table, new.exhibit, new.table


def _columns(
    old: Filing, new: Filing, links: list[Link], company: re.Pattern[str] | None
) -> dict[_TablePair, dict[str, str]]:
    def table(filing: Filing, row: Row) -> Table:
        return filing.table_of(row.cells[0])

    rows: defaultdict[_TablePair, list[tuple[Row, Row]]] = defaultdict(list)
    for link in links:
        for a in link.old:
            for b in link.new:
                rows[_tables(a.line, b.line)].append((a.line.row, b.line.row))
    return {
        tables: pair_columns(table(old, both[0][0]), table(new, both[0][1]), both, company)
        for tables, both in rows.items()
    }


def _pair(link: Link, columns: Mapping[_TablePair, Mapping[str, str]]) -> Pair:
    old, new = (tuple(traits.line for traits in side) for side in (link.old, link.new))
    applies = {
        PairKind.RENUMBERED: bool(old[0].line and new[0].line and old[0].line != new[0].line),
        PairKind.RENAMED: link.renamed,
        PairKind.MOVED: link.moved,
        PairKind.MERGED: len(old) > 1,
        PairKind.SPLIT: len(new) > 1,
    }
    kinds = [kind for kind, holds in applies.items() if holds]
    reason = ", ".join(link.reasons) + (f"; {' and '.join(kinds)}" if kinds else "")
    changes = _changes(old, new, columns)
    unmatched_columns = not any(change.old and change.new for change in changes)
    if unmatched_columns:
        reason += "; no column matches"
    kind = kinds[-1] if kinds else PairKind.SAME
    return Pair(old, new, kind, round(link.score, 2), reason, link.doubtful or unmatched_columns, False, changes)


def _changes(
    old: Sequence[Line], new: Sequence[Line], columns: Mapping[_TablePair, Mapping[str, str]]
) -> tuple[Change, ...]:
    sides: defaultdict[tuple[bool, str], tuple[list[Cell], list[Cell]]] = defaultdict(lambda: ([], []))
    for line in new:
        for cell in line.row.cells:
            sides[True, cell.column][1].append(cell)
    for line in old:
        renamed = {was: now for now, was in columns[_tables(line, new[0])].items()}
        for cell in line.row.cells:
            sides[cell.column in renamed, renamed.get(cell.column, cell.column)][0].append(cell)
    return tuple(Change(tuple(was), tuple(now)) for was, now in sides.values())


def _in_order(matched: list[Pair], olds: list[Pool], news: list[Pool]) -> list[Pair]:
    """In the new filing's order. A dropped line stays where it stood, and a dropped exhibit is last."""
    by_old = {line.address: pair for pair in matched for line in pair.old}
    by_new = {line.address: pair for pair in matched for line in pair.new}
    dropped: defaultdict[Address | None, list[Pair]] = defaultdict(list)
    for pool in olds:
        lines = [traits.line for traits in pool.lines]
        above = next((by_old[line.address].line.address for line in lines if line.address in by_old), None)
        for line in lines:
            if line.address in by_old:
                above = by_old[line.address].line.address
            else:
                changes = tuple(Change((cell,), ()) for cell in line.row.cells)
                reason = "no line of the new filing matches"
                dropped[above].append(Pair((line,), (), PairKind.DROPPED, 0.0, reason, changes=changes))
    pairs = []
    for line in (traits.line for pool in news for traits in pool.lines):
        if line.address not in by_new:
            changes = tuple(Change((), (cell,)) for cell in line.row.cells)
            pairs.append(Pair((), (line,), PairKind.ADDED, 0.0, "no line of the old filing matches", changes=changes))
        elif by_new[line.address].line.address == line.address:
            pairs += [by_new[line.address], *dropped[line.address]]
    return pairs + dropped[None]


def _all_exhibits(
    paired: list[ExhibitPair], links: list[Link], olds: list[Pool], news: list[Pool]
) -> tuple[ExhibitPair, ...]:
    paired = list({(pair.old, pair.new): pair for pair in reversed(paired)}.values())
    by_hand = {(link.old[0].line.exhibit, link.new[0].line.exhibit) for link in links if not link.moved}
    paired += [ExhibitPair(a, b) for a, b in sorted(by_hand - {(pair.old, pair.new) for pair in paired})]
    old, new = ([pool.exhibit.name for pool in side if pool.lines] for side in (olds, news))
    known = {pair.old for pair in paired}, {pair.new for pair in paired}
    paired += [ExhibitPair(None, name) for name in new if name not in known[1]]
    paired += [ExhibitPair(name, None) for name in old if name not in known[0]]
    place: dict[str | None, int] = {name: at for at, name in enumerate(new)}
    return tuple(sorted(paired, key=lambda pair: place.get(pair.new, len(new))))
