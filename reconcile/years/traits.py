"""What there is to recognise a line by."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache
from statistics import median

from ...model.filing import Cell, Exhibit
from ...model.slips import significant_digits
from ..form1.citations import find_citation
from .pairs import Line
from .wording import Wording, wording_of

_SHAPE = re.compile(r"[+*/×]|\s[-–−]\s|\b(?:sum|avg|average)\b|[a-z]{5,}")
_BARE_YEAR = re.compile(r"(?:19|20)\d\d")


@dataclass(frozen=True, slots=True, eq=False)
class Traits:
    line: Line
    label: Wording
    section: tuple[str, ...]
    table: tuple[str, ...]
    """The words of its table's title. One exhibit can repeat the same lines under several."""
    texts: frozenset[str]
    """Accounts, districts and other entries that are not figures."""
    citations: frozenset[str]
    shape: tuple[str, ...]
    """Its reference without the line numbers, which renumbering changes."""
    sizes: tuple[float, float]
    """The largest and the middle size of its figures."""
    telling: frozenset[Decimal]
    """The sizes of its figures that have too many digits to recur by chance."""

    @property
    def key(self) -> tuple[object, ...]:
        return tuple(sorted(self.label.words)), self.label.years, self.label.destination


def traits_in(exhibit: Exhibit, company: re.Pattern[str] | None) -> list[Traits]:
    return [
        _traits(Line(exhibit.name, table.number, row), table.title, company)
        for table in exhibit.tables
        for row in table.rows
        if row.cells
    ]


def _traits(line: Line, title: str, company: re.Pattern[str] | None) -> Traits:
    row = line.row
    years = [text for text in row.texts.values() if _BARE_YEAR.fullmatch(text)]
    texts = [text for text in row.texts.values() if text not in years]
    label = wording_of(row.label or " ".join(texts), company)
    if years and not label.years:
        label = replace(label, years=(int(years[0]),))
    sizes = [abs(float(cell.value)) for cell in row.cells if cell.value] or [0.0]
    return Traits(
        line,
        label,
        wording_of(row.section, company).words,
        wording_of(title, company).words,
        frozenset(text.casefold() for text in texts),
        citations_in(row.reference),
        tuple(token.strip() for token in _SHAPE.findall(row.reference.casefold()) if token != "lines"),
        (max(sizes), median(sizes)),
        frozenset(abs(cell.value) for cell in row.cells if cell.value and is_telling(cell)),
    )


def is_telling(cell: Cell) -> bool:
    """Whether the figure has too many digits to recur by chance. 442,000,000 has three."""
    return significant_digits(cell.size) >= 4


@lru_cache(maxsize=20_000)
def citations_in(reference: str) -> frozenset[str]:
    """The places in Form 1 that a reference cites, each written one way."""
    citations = filter(None, map(find_citation, reference.split(";")))
    return frozenset(str(term) for citation in citations for term in citation.terms)


def magnitude(value: Decimal | None) -> float:
    return abs(float(value or 0))


def nearness(old: float, new: float) -> float:
    """The smaller of two sizes over the larger."""
    return min(old, new) / max(old, new) if old or new else 1.0


def years_apart(
    old: Iterable[tuple[Wording, frozenset[Decimal]]], new: Iterable[tuple[Wording, frozenset[Decimal]]]
) -> int:
    """How far the years in these labels have rolled on. Each label comes with its telling figures.

    December 2020 opens one filing's balances as December 2021 opens the next, but the 2018 of a forty-year
    schedule stays 2018. The shift that pairs the most labels is taken, and on a tie the smallest.
    """
    dated: defaultdict[tuple[str, ...], dict[int, frozenset[Decimal]]] = defaultdict(dict)
    for label, figures in new:
        if label.years:
            dated[label.words][label.years[0]] = figures
    votes: Counter[int] = Counter()
    repeats: Counter[int] = Counter()
    for label, figures in old:
        for year, others in dated[label.words].items() if label.years else ():
            votes[year - label.years[0]] += 1
            repeats[year - label.years[0]] += bool(figures & others)
    # A schedule can lose a year at the top and gain one at the foot. Its figures show that it stood still.
    still = repeats[0] > max(repeats[1], 1) and len(dated) == 1 and () in dated
    return 0 if still else max(votes, key=lambda shift: (votes[shift], -abs(shift)), default=0)


def rolled(label: Wording, shift: int) -> Wording:
    return replace(label, years=tuple(year + shift for year in label.years)) if label.years and shift else label


def rolled_lines(old: Sequence[Traits], new: Sequence[Traits]) -> list[Traits]:
    """The old lines, with the years in their labels as the new filing would print them."""
    tables: defaultdict[int, list[Traits]] = defaultdict(list)
    for traits in old:
        if traits.label.years:
            tables[traits.line.table].append(traits)
    dated = [(traits.label, traits.telling) for traits in new if traits.label.years]
    shifts = {n: years_apart([(t.label, t.telling) for t in lines], dated) for n, lines in tables.items()}
    return [replace(t, label=rolled(t.label, shifts[t.line.table])) if t.label.years else t for t in old]
