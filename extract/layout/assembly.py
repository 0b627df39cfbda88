"""Any grid to exhibits: which tables belong together, and what each exhibit is called."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from rapidfuzz.distance import Levenshtein

from ...model.filing import Exhibit, Heading, Identity, Note
from ..grid import Block, Break, Grid, Paragraph
from . import paragraphs as text
from .drafts import Draft, continuation, counts_on, draft_of, extend, same_header, tables_of
from .headers import unique
from .identity import identity_of
from .segments import Segment, segments_of

_MOST_NOTES = 80
"""Beyond this many paragraphs, what follows a table is the document's prose."""
_PAGE_NUMBER = re.compile(r"(?:Page )?[- ]*\d{1,4}[- ]*")

NOT_PRINTED = "No name is printed or can be worked out, so this one is made up."


@dataclass(slots=True)
class _Stretch:
    """One table as found, with the text around it."""

    draft: Draft
    headings: list[Paragraph]
    sheet: str | None
    new_sheet: bool
    follows: bool
    under: list[Paragraph] = field(default_factory=list)

    @property
    def texts(self) -> list[str]:
        return [heading.text for heading in self.headings]


@dataclass(slots=True)
class _Sheet:
    name: str | None
    title: str
    stretches: list[_Stretch] = field(default_factory=list)
    drafts: list[Draft] = field(default_factory=list)


def assemble(grid: Grid) -> tuple[Identity, tuple[Exhibit, ...]]:
    stretches, opening = _stretches(grid)
    identity = identity_of([line for stretch in stretches for line in stretch.texts], opening)
    return identity, tuple(_exhibits(_sheets(stretches)))


def _items(grid: Grid) -> Iterator[Segment | Paragraph | Break]:
    for item in grid.items:
        if isinstance(item, Block):
            yield from segments_of(item)
        else:
            yield item


def _stretches(grid: Grid) -> tuple[list[_Stretch], list[str]]:
    """The tables, and the text that comes before the first of them."""
    stretches: list[_Stretch] = []
    opening: list[str] = []
    gap: list[Paragraph] = []
    page_top: int | None = None
    sheet: str | None = None
    for item in _items(grid):
        if isinstance(item, Paragraph):
            gap += [] if item.source.page and _PAGE_NUMBER.fullmatch(item.text) else [item]
        elif isinstance(item, Break):
            page_top, sheet = len(gap), item.sheet
        elif (draft := draft_of(item)).filled:
            short_top = page_top is not None and len(gap) - page_top <= text.MOST_HEADINGS
            start = page_top if page_top is not None and short_top else text.first_heading(gap)
            if stretches:
                stretches[-1].under = gap[:start]
            else:
                opening = [paragraph.text for paragraph in gap]
            _take_lone_letter(draft, gap[start:])
            stretches.append(_Stretch(draft, gap[start:], sheet, bool(sheet) and page_top is not None, item.follows))
            gap, page_top = [], None
    if stretches:
        stretches[-1].under = gap
    return stretches, opening


def _take_lone_letter(draft: Draft, headings: list[Paragraph]) -> None:
    """The letter over a table's only column of figures often comes out as a paragraph of its own."""
    if headings and headings[-1].text in ("a", "(a)") and len(draft.filled) == 1 and not draft.filled[0].letter:
        old = draft.filled[0]
        draft.columns[draft.columns.index(old)] = replace(old, name="a", letter="a")
        draft.positions["a"] = draft.positions.pop(old.name)
        for row in draft.rows:
            row.figures = {"a": row.figures[old.name]} if row.figures else {}
            row.texts = {"a" if name == old.name else name: words for name, words in row.texts.items()}


def _umbrellas(stretches: list[_Stretch]) -> set[str]:
    """Names such as "Attachment J" that stand over several exhibits' own names."""
    under: defaultdict[str, set[str]] = defaultdict(set)
    for stretch in stretches:
        if own := text.name_among(stretch.texts, ()):
            for line in stretch.texts:
                if (name := text.name_in(line)) and name.rank > own.rank:
                    under[name.text].add(own.text)
    return set(under)


def _running(stretches: list[_Stretch]) -> set[str]:
    """Headings that stand over most of the filing, whatever the exhibit."""
    headed = {tuple(stretch.texts) for stretch in stretches if len(stretch.texts) > 1}
    counts = Counter(line for texts in headed for line in set(texts))
    return {line for line, count in counts.items() if count > max(1, len(headed) / 2)}


def _sheets(stretches: list[_Stretch]) -> list[_Sheet]:
    umbrellas, running = _umbrellas(stretches), _running(stretches)
    sheets: list[_Sheet] = []
    for stretch in stretches:
        name = text.name_among(stretch.texts, umbrellas) or text.name_in(stretch.sheet or "")
        title = (name and name.rank < 5 and name.title) or text.title_among(stretch.texts, running)
        stretch.draft.page = text.printed_page(stretch.texts)
        if not sheets or not _belongs(stretch, name.text if name else None, title, sheets[-1]):
            title = title or (name and name.title) or stretch.draft.stub or text.title_among(stretch.texts, ())
            sheets.append(_Sheet(name.text if name else stretch.sheet, title))
        elif stretch.draft.page is None and (stretch.follows or counts_on(sheets[-1].drafts[-1], stretch.draft)):
            stretch.draft.page = sheets[-1].drafts[-1].page
        _add(sheets[-1], stretch, title)
    return sheets


def _same_name(one: str, other: str) -> bool:
    """Allows for one slip in a long name: RECONCILIATION on one page, RECONCILLIATION on the next."""
    one, other = one.casefold(), other.casefold()
    slip = len(one) > 16 and re.findall(r"\d+|\b\w\b", one) == re.findall(r"\d+|\b\w\b", other)
    return one == other or (slip and Levenshtein.distance(one, other) == 1)


def _belongs(stretch: _Stretch, name: str | None, title: str, sheet: _Sheet) -> bool:
    draft, last = stretch.draft, sheet.drafts[-1]
    if stretch.new_sheet or stretch.follows:
        return stretch.follows
    if name and sheet.name:
        paged = draft.page is not None and draft.page != last.page
        return _same_name(name, sheet.name) and (
            paged or title in ("", sheet.title) or counts_on(last, draft, skipping=30)
        )
    if name:
        return False
    page = draft.rows[0].source.page
    if sheet.name and page is not None and page == last.rows[-1].source.page:
        return True
    if stretch.sheet or counts_on(last, draft) or (title and title == sheet.title):
        return True
    if stretch.headings or sheet.stretches[-1].under:
        return not (title or draft.lines or last.lines) and same_header(draft, last)
    return not (draft.lines and last.lines and draft.headed) or draft.lines[0] > 1


def _add(sheet: _Sheet, stretch: _Stretch, title: str) -> None:
    draft = stretch.draft
    sheet.stretches.append(stretch)
    if sheet.drafts and not stretch.follows:
        last = sheet.drafts[-1]
        in_step = counts_on(last, draft) or not (last.lines and draft.lines)
        # A page's header is the sheet's first, even over rows that go on from a later table of the sheet.
        repeated = same_header(draft, last) or (bool(stretch.headings) and same_header(draft, sheet.drafts[0]))
        if in_step and (repeated or not draft.headed) and (mapping := continuation(last, draft)):
            if title in ("", sheet.title, last.title):
                extend(last, draft, mapping)
                return
            # A further table under a title of its own often leaves out the letters of the first.
            more, draft = draft, replace(last, columns=list(last.columns), rows=[], damaged=False)
            extend(draft, more, mapping)
    draft.title = title if sheet.drafts and title != sheet.title else ""
    sheet.drafts.append(draft)


def _exhibits(sheets: list[_Sheet]) -> Iterator[Exhibit]:
    taken: set[str] = set()
    for count, sheet in enumerate(sheets, 1):
        workpaper = re.fullmatch(r"Workpaper ?[-–—:] (.{3,80}?)(?: ?\*.*)?", sheet.title)
        short_title = (
            sheet.title if 0 < len(sheet.title) <= 60 and not re.search(r" at |\bLine \d", sheet.title) else None
        )
        name = sheet.name or (workpaper and f"WP {workpaper[1]}") or short_title or f"Sheet {count}"
        page = sheet.drafts[0].rows[0].source.page
        name = unique(f"{name} (page {page})" if name in taken and page else name, taken)
        taken.add(name)
        headings = [Heading(p.text, p.source) for stretch in sheet.stretches for p in stretch.headings]
        notes: list[Note] = [note for stretch in sheet.stretches for note in text.notes_of(stretch.under[:_MOST_NOTES])]
        over = [line.text for line in headings] + [sheet.drafts[0].stub, *(c.heading for c in sheet.drafts[0].columns)]
        yield Exhibit(
            name,
            sheet.title,
            tables_of(name, sheet.drafts),
            tuple(notes),
            tuple(headings),
            name_basis=None if sheet.name else "Taken from its title." if workpaper else NOT_PRINTED,
            scale=text.scale_in(over),
        )
