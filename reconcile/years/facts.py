"""Facts that two filings both report for the same date, and so must agree on."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from ...model.checked import Model
from ...model.filing import Cell, Filing
from ...model.periods import MONTHS
from .carried import crosscheck
from .fixed import is_fixed
from .pairs import Change, Matching, Pair
from .records import Crosscheck
from .traits import citations_in, is_telling, magnitude, nearness, traits_in
from .weights import Unit, unit_of
from .wording import company_names, unshared, wording_of

SAME_FACT = "same-fact"
INTEREST_RATE = "interest-rate"

_MONTHLY_RATE = re.compile(r"(?=.*\bmonthly\b)(?=.*\brate\b)", re.IGNORECASE)
_LEAST_REPEATED = 3
_MANY = 0.3
_NEARLY_ALL = 0.9
_NEAR = 0.9


def same_facts(old: Model, new: Model, matching: Matching, *, same_year: bool) -> Iterator[Crosscheck]:
    """`same_year` says that both rest on one year's books. Otherwise only a fact with a past date counts.

    A filing does not say which figures are the whole company's and which one district's. A figure is taken
    for a shared fact if both cite the same Form 1 cell alone, or if the figures around it are identical.
    """
    company = company_names(old.filing.identity, new.filing.identity)
    own = [_own_words(model.filing) for model in (old, new)]
    changes = (change for pair in matching.pairs for change in pair.changes)
    repeated = Counter(change.cell.exhibit for change in changes if _is_repeated(change))
    alike = [
        (pair, change)
        for pair in matching.pairs
        if len(pair.old) == len(pair.new) == 1 and not pair.doubtful
        if repeated[pair.line.exhibit] >= _LEAST_REPEATED or (same_year and _cited_alike(pair))
        for change in pair.changes
        if change.amount is not None
        and unit_of(new.filing, change.cell) is not Unit.RATIO
        and _worded_alike(old.filing, new.filing, change, company, own)
    ]
    shared = _repeating(alike)
    for pair, change in alike:
        cell = change.cell
        share = shared.get(cell.exhibit, 0.0)
        # On a sheet that mixes company and district figures, one of quite another size is the district's.
        near = nearness(magnitude(change.old_value), magnitude(change.new_value)) >= _NEAR
        repeats = share >= _NEARLY_ALL or (share >= _MANY and near)
        if same_year:
            holds = (repeats and not _each_its_own(pair, own)) or _cited_alike(pair)
        else:
            holds = repeats and _is_past(old.filing, new.filing, change)
        if holds and (change.old_value or change.new_value) and not is_fixed(new, cell):
            yield crosscheck(SAME_FACT, cell, change.old[0], flipped=change.sign_flipped)


def _own_words(filing: Filing) -> frozenset[str]:
    """The initials by which a filing names its own district."""
    words = (filing.identity.tariff or "").casefold().split()
    return frozenset({"".join(word[0] for word in words)} if len(words) > 1 else ())


def _worded_alike(
    old: Filing, new: Filing, change: Change, company: re.Pattern[str] | None, own: list[frozenset[str]]
) -> bool:
    """The same words in label and heading, typos apart. `BHD Plant` and `MPD Plant` are two facts."""
    was, now = change.old[0], change.cell
    labels = wording_of(was.label, company), wording_of(now.label, company)
    headings = wording_of(old.heading_of(was), company), wording_of(new.heading_of(now), company)
    if labels[0].blank or any(a.years and b.years and a.years != b.years for a, b in (labels, headings)):
        return False
    left, right, _ = unshared(labels[0].words, labels[1].words)
    above_left, above_right, _ = unshared(headings[0].words, headings[1].words)
    if own[0] != own[1] and not (own[0] | own[1]).isdisjoint(left + right + above_left + above_right):
        return False
    # Conversion adds and loses words, so in a garbled table the wording need only come close.
    if old.table_of(was).damaged or new.table_of(now).damaged:
        return len(left + right) <= 1 and not any(word[0].isdigit() for word in left + right)
    return not (left or right or (above_left and above_right))


def _each_its_own(pair: Pair, own: list[frozenset[str]]) -> bool:
    """Whether each line is assigned to its own filing's district, as by an allocator named `All BHD`."""
    texts = (" ".join(line.row.texts.values()) for line in pair.old + pair.new)
    named = (not words.isdisjoint(wording_of(text).words) for words, text in zip(own, texts, strict=True))
    return own[0] != own[1] and all(named)


def _is_repeated(change: Change) -> bool:
    return change.amount is not None and abs(change.amount) <= 1 and is_telling(change.cell)


def _repeating(alike: list[tuple[Pair, Change]]) -> dict[str, float]:
    """For each exhibit, the share of its telling figures that are the same in both filings."""
    counts: defaultdict[str, Counter[bool]] = defaultdict(Counter)
    for _, change in alike:
        if is_telling(change.cell):
            counts[change.cell.exhibit][_is_repeated(change)] += 1
    return {name: same[True] / same.total() for name, same in counts.items() if same[True] >= _LEAST_REPEATED}


def _cited_alike(pair: Pair) -> bool:
    """Both lines have one figure, and cite one cell of Form 1 for it and nothing else."""
    rows = pair.old[0].row, pair.new[0].row
    cited = [citations_in(row.reference) for row in rows]
    alone = all(len(row.cells) == 1 and not re.search(r"[,;]|[a-z]{6}", row.reference) for row in rows)
    return alone and cited[0] == cited[1] and [bool(re.search(r":\d+[a-z]$", c)) for c in cited[0]] == [True]


def _is_past(old: Filing, new: Filing, change: Change) -> bool:
    """Whether both date the figure, by its line or by column headings, to one year that had ended."""

    def years(filing: Filing, cell: Cell) -> set[int]:
        texts = [cell.label, filing.heading_of(cell)]
        if not any(wording_of(text).years for text in texts):
            texts = [column.heading for table in filing.exhibit_of(cell).tables for column in table.columns]
        return {year for text in texts for year in wording_of(text).years}

    dated = years(new, change.cell)
    return len(dated) == 1 and dated == years(old, change.old[0]) and max(dated) <= (old.identity.data_year or 0)


def interest_rates(old: Filing, new: Filing) -> Iterator[Crosscheck]:
    """The Commission's monthly interest rate is the same in whichever sheet it is printed."""
    earlier = dict(reversed(list(_monthly_rates(old))))
    for month, cell in _monthly_rates(new):
        if month in earlier:
            yield crosscheck(INTEREST_RATE, cell, earlier[month])


def _monthly_rates(filing: Filing) -> Iterator[tuple[object, Cell]]:
    for exhibit in filing.exhibits:
        headings = [column.heading for table in exhibit.tables for column in table.columns]
        if "interest" not in " ".join([exhibit.title, *headings]).casefold():
            continue
        for traits in traits_in(exhibit, None):
            label = traits.label
            if len(label.words) == len(label.years) == 1 and label.words[0] in MONTHS:
                for cell in traits.line.row.cells:
                    if cell.figure.percent and cell.value and _MONTHLY_RATE.match(filing.heading_of(cell)):
                        yield (label.words, label.years), cell
