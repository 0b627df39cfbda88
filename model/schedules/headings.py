"""Headings left over from an earlier year's filing."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from ..checked import Model
from ..filing import Exhibit, Filing, Heading
from ..findings import Finding, Kind
from ..periods import DATE, data_year_in, rate_period_in
from .months import monthly_runs, named_month

_YEAR = re.compile(r"(?<![\d$,.-])(?:19|20)\d\d(?![\d%]|[,.]\d)")
_ANOTHER_YEAR = re.compile(r"true[ -]?up|\bprior\b|previous|histor|reconcil|compar|correct", re.IGNORECASE)
_NAMES_AN_EVENT = re.compile(
    rf"{DATE}|\b(?:act|TCJA|order|docket|settlement|study|audit|vintage|series|since|from|pre|post|before|after"
    r"|through|prior|previous|corrections?|errors?|refunds?|adjustments?|storm|project|deferr(?:al|ed))\b",
    re.IGNORECASE,
)
_LONGEST = 200
_MOST_YEARS_STALE = 3


@dataclass(frozen=True, slots=True)
class _Contents:
    """The years that an exhibit's own months fall in, and those of which it has all twelve."""

    years: frozenset[int]
    whole: frozenset[int]


def findings(model: Model) -> Iterator[Finding]:
    filing = model.filing
    yield from _out_of_step(filing)
    for exhibit in filing.exhibits if filing.identity.data_year else ():
        yield from _against_contents(filing, exhibit)


def _stated_year(text: str) -> int | None:
    period = rate_period_in(text)
    return period[0] if period else data_year_in(text)


def _out_of_step(filing: Filing) -> Iterator[Finding]:
    """A heading that runs over the whole filing, with another year in it on one exhibit."""
    alike: defaultdict[str, dict[tuple[str, str], tuple[Exhibit, Heading]]] = defaultdict(dict)
    for exhibit in filing.exhibits:
        for heading in exhibit.headings:
            if len(heading.text) <= _LONGEST and _YEAR.search(heading.text):
                alike[_wording(heading.text)].setdefault((exhibit.name, heading.text.casefold()), (exhibit, heading))
    for found in alike.values():
        counts = Counter(text for _, text in found)
        usual, count = counts.most_common(1)[0]
        if len(counts) == 1 or count < 3 or 3 * count < 2 * len(found):
            continue
        model = next(heading.text for (_, text), (_, heading) in found.items() if text == usual)
        for (_, text), (exhibit, heading) in found.items():
            if text != usual and _stated_year(model) and not _means_another_year(exhibit, heading):
                yield _finding(exhibit, heading, f'{count} other exhibits have "{model}"')


def _wording(text: str) -> str:
    return _YEAR.sub("#", text.casefold())


def _means_another_year(exhibit: Exhibit, heading: Heading) -> bool:
    """A true-up is rightly headed with its own year, unless its months say otherwise."""
    years, own = _contents(exhibit).years, _stated_year(heading.text)
    if data_year_in(heading.text) in years:
        return True
    titles = [exhibit.name, exhibit.title, *(line.text for line in exhibit.headings)]
    return any(map(_ANOTHER_YEAR.search, titles)) and (not years or own in years)


def _contents(exhibit: Exhibit) -> _Contents:
    months = {month for table in exhibit.tables for run in monthly_runs(table) for month, _ in run if month.dated}
    across = (named_month(column.heading) for table in exhibit.tables for column in table.columns)
    dated = {*months, *((found[0], found[1]) for found in across if found and found[0])}
    counts = Counter(year for year, _ in dated)
    return _Contents(frozenset(counts), frozenset(year for year, count in counts.items() if count == 12))


def _against_contents(filing: Filing, exhibit: Exhibit) -> Iterator[Finding]:
    """A title names an earlier year, over a table of the twelve months of the filing's data year."""
    year = filing.identity.data_year or 0
    alone = (Heading(r.label, r.source) for r in exhibit.rows if len(r.label) == 4 and not (r.cells or r.line))
    suspects: dict[str, Heading] = {}
    titles = [h for h in (*exhibit.headings, *alone) if len(h.text) <= _LONGEST and _YEAR.search(h.text)]
    for heading in titles:
        years = set(map(int, _YEAR.findall(heading.text)))
        stale = len(years) == 1 and 0 < year - min(years) <= _MOST_YEARS_STALE
        if stale and not _stated_year(heading.text) and not _NAMES_AN_EVENT.search(heading.text):
            suspects.setdefault(heading.text, heading)
    # Several lone years head the sections of a table that covers them all.
    sections = len({heading.text for heading in titles if heading.text.isdigit()}) > 1
    if not suspects or sections or year not in (contents := _contents(exhibit)).whole:
        return
    headed = {int(found) for t in exhibit.tables for c in t.columns for found in _YEAR.findall(c.heading)}
    for heading in suspects.values():
        if int(_YEAR.findall(heading.text)[0]) not in contents.years | headed:
            yield _finding(exhibit, heading, f"its table and the rest of the filing are for {year}")


def _finding(exhibit: Exhibit, heading: Heading, evidence: str) -> Finding:
    return Finding(
        "stale-heading",
        Kind.HEADING,
        f'{exhibit.name} is headed "{heading.text}", while {evidence}.',
        source=heading.source,
        subject=f"{exhibit.name}|{_wording(heading.text)}",
    )
