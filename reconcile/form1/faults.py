"""Checks the citations themselves against the form's labels and account numbers. No Form 1 is needed."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

from ...model.findings import Finding, Kind
from ...model.periods import month_in
from .amounts import places_of, short_label, slot_of
from .citations import BadCitation, Term, Terms, write_terms
from .cited import Cited, years_back_of
from .linemap import (
    FIRST_XBRL_YEAR,
    TAX_COLUMNS_SINCE_2021,
    Schedule,
    Unit,
    first_page,
    is_total,
    line_order,
    schedule_at,
)

# The form's lines were renumbered when Order 668 added the regional market accounts.
_FIRST_MAPPED_YEAR = 2006
_ACCOUNT = r"\d{3}(?:\.\d+)?"
_ACCOUNTS = re.compile(
    rf"(?i)(?:\b(?:acc(?:oun)?ts?|a/c)\.? *(?:nos?\.?|#)? *|\((?={_ACCOUNT}\)))"
    rf"({_ACCOUNT}(?: *(?:[,&–-]|and|to|thru|through|, and) *{_ACCOUNT})*)"
)
_LEAVES_OUT = re.compile(r"(?i).\b(?:less|excl\w*|except|other than|net of|minus|without|before|plus)\b")
_GENERAL_WORDS = frozenset({"plant", "expense", "and", "of", "other", "electric", "account"})


@dataclass(frozen=True, slots=True)
class Fault:
    code: str
    message: str
    cause: str
    """The same for all the rows that one mistake was copied to."""
    meant: Terms = ()
    """What should have been cited, where the form shows that."""


def faults_in(found: Sequence[Cited], year: int | None) -> list[Fault | None]:
    """The fault, if any, in each of these citations."""
    if year is not None and year < _FIRST_MAPPED_YEAR:
        return [None] * len(found)
    swapped = _swapped_years(found, year)
    return [
        _moved_column(cited, year)
        or _no_such_place(cited, year)
        or _other_account(cited, year)
        or _other_line(cited, year)
        or _not_dollars(cited, year)
        or swapped.get(position)
        for position, cited in enumerate(found)
    ]


def citation_findings(found: Sequence[Cited], faults: Sequence[Fault | None]) -> list[Finding]:
    """One finding for each mistake, however many rows it was copied to."""
    groups: defaultdict[tuple[str, str], list[tuple[Cited, Fault]]] = defaultdict(list)
    for cited, fault in zip(found, faults, strict=True):
        if fault:
            groups[fault.code, fault.cause].append((cited, fault))
    findings = []
    for (cited, fault), *others in groups.values():
        related = tuple(dict.fromkeys(other.cell.address for other, _ in others))
        more = f" The same goes for {len(related)} more figure{'s' * (len(related) > 1)}." if related else ""
        reading = f"{write_terms(fault.meant)} fits" if fault.meant else None
        findings.append(
            Finding(
                fault.code,
                Kind.CITATION,
                fault.message + more,
                cited.cell.address,
                cited.cell.source,
                formula=cited.text,
                reading=reading,
                related=related,
            )
        )
    return findings


def _schedule(term: Term, year: int | None) -> Schedule | None:
    return schedule_at(first_page(term.page, term.line), year)


def _moved_column(cited: Cited, year: int | None) -> Fault | None:
    terms = cited.citation.terms
    term, schedule = terms[0], _schedule(terms[0], year)
    if year is None or year < FIRST_XBRL_YEAR or schedule is None or schedule.page != "262":
        return None
    # Columns e to h are amounts on both forms, so nothing shows which form a citation of them follows.
    if term.column not in ("b", "c", "d", "i") or "adjust" in cited.row.label.lower():
        return None
    now = TAX_COLUMNS_SINCE_2021[term.column]
    message = (
        f"{term} is cited, but since {FIRST_XBRL_YEAR} column {term.column} of that page has been "
        f"“{schedule.columns[term.column]}”. "
        f"What it held before, “{schedule.columns[now]}”, is now column {now}."
    )
    meant = tuple(replace(t, column=now) if t.column == term.column else t for t in terms)
    return Fault("citation-column", message, f"262{term.column}", meant)


def _no_such_place(cited: Cited, year: int | None) -> Fault | None:
    """In a damaged table a citation that leads nowhere has more likely lost a digit."""
    if cited.table.damaged or cited.row.repair or cited.cell.source.reader == "ocr":
        return None
    problem = ""
    for terms in (cited.citation.terms, *cited.citation.alternatives):
        for edition in [year] if year else [FIRST_XBRL_YEAR - 1, 9999, FIRST_XBRL_YEAR]:
            try:
                for term in terms:
                    places_of(term, edition)
                return None
            except BadCitation as error:
                problem = problem or str(error)
    written = write_terms(cited.citation.terms)
    return Fault("citation-unknown", f"{written} is cited for “{cited.row.label}”. {problem}", written)


def _spans(numbers: Iterable[str]) -> list[tuple[tuple[int, int], tuple[int, int]]]:
    """Account 561 takes in 561.1 to 561.8."""
    ends = [re.findall(_ACCOUNT, text) for text in numbers]
    return [(line_order(e[0]), line_order(e[-1] if "." in e[-1] else f"{e[-1]}.999")) for e in ends]


def _overlap(accounts: Iterable[str], others: Iterable[str]) -> bool:
    return any(a <= d and c <= b for a, b in _spans(accounts) for c, d in _spans(others))


def _other_account(cited: Cited, year: int | None) -> Fault | None:
    """The row names an account that has its own line on the cited schedule, but cites another."""
    label = cited.row.label
    span = rf"{_ACCOUNT}(?: *(?:[–-]|to|thru|through) *{_ACCOUNT})?"
    named = [account for listed in _ACCOUNTS.findall(label) for account in re.findall(span, listed)]
    terms = cited.citation.terms
    schedule = _schedule(terms[0], year)
    if not named or schedule is None or _LEAVES_OUT.search(label) or any(t.line is None for t in terms):
        return None
    try:
        places = [place for term in terms for _, place in places_of(term, year)]
    except BadCitation:
        return None
    held = [schedule.accounts(place.line) if place.page == schedule.page else () for place in places]
    if not all(held) or any(_overlap(named, accounts) for accounts in held):
        return None
    column = places[0].column
    own = [line for line, on in schedule.fixed if on == column and _overlap(named, schedule.accounts(line))]
    if not own:
        return None
    meant = tuple(Term(terms[0].page, line, column) for line in own)
    message = (
        f"The row is for account {', '.join(named)}, but {write_terms(terms)} is "
        f"“{short_label(schedule.lines[places[0].line])}”. "
        f"Account {', '.join(named)} is at {write_terms(meant)}."
    )
    return Fault("citation-account", message, f"{write_terms(terms)} {named}", meant)


@lru_cache(maxsize=2048)
def _name(label: str) -> str:
    month = month_in(label)
    words = re.findall(r"[a-z]+", re.sub(r"\([^)]*\)", "", label).lower())
    return f"month{month[1]}" if month else " ".join(word.removesuffix("s") for word in words if word != "total")


def _other_line(cited: Cited, year: int | None) -> Fault | None:
    """The row bears the very name of another line of the schedule, and no word of the cited one."""
    term, *more = cited.citation.terms
    schedule = _schedule(term, year)
    name = _name(cited.row.label)
    if more or term.last or schedule is None or not name or term.line not in schedule.lines:
        return None
    label = schedule.lines[term.line or ""]
    # "Load Dispatching" is the name of account 556, but a fair name for "Load Dispatch-Reliability" too.
    if (set(name.split()) & set(_name(label).split())) - _GENERAL_WORDS:
        return None
    column = term.column or schedule.main_column(term.line) or ""
    same = [
        line
        for line, other in schedule.lines.items()
        if (line, column) in schedule.fixed and _name(other) == name and is_total(other) == is_total(label)
    ]
    if len(same) != 1 or same[0] == term.line:
        return None
    meant = replace(term, line=same[0])
    message = f"The row is “{cited.row.label}”, but {term} is “{short_label(label)}”. The form has it at {meant}."
    return Fault("citation-line", message, f"{cited.exhibit.name} {term}", (meant,))


def _not_dollars(cited: Cited, year: int | None) -> Fault | None:
    term, *more = cited.citation.terms
    slot, schedule = slot_of(term, year), _schedule(term, year)
    if more or not (term.column and slot and schedule) or slot.unit != Unit.MEGAWATTS:
        return None
    columns = [c for c, s in schedule.by_column.items() if s.unit in (Unit.DOLLARS, Unit.CREDIT) and not s.years_back]
    if not columns or not all(cell.figure.currency for cell in cited.cells):
        return None
    message = f"The figure is in dollars, but {term} is “{schedule.columns[term.column]}”."
    return Fault(
        "citation-column", message, str(term), (replace(term, column=columns[0]),) if len(columns) == 1 else ()
    )


def _swapped_years(found: Sequence[Cited], year: int | None) -> dict[int, Fault]:
    """Rows whose beginning and end of year cite each other's columns, by the citations' positions."""
    faults = {}
    for position, (first, second) in enumerate(pairwise(found)):
        pair = first, second
        slots = [slot_of(cited.citation.terms[0], year) for cited in pair] if first.row is second.row else []
        cites = [slot.years_back for slot in slots if slot and slot.is_balance]
        headed = [years_back_of(cited.heading(cited.cell)) for cited in pair] if cites else []
        if sorted(cites) == [0, 1] and headed == cites[::-1]:
            opening, closing = pair if headed[0] else pair[::-1]
            message = (
                f"For “{opening.heading(opening.cell)}” the row cites {write_terms(opening.citation.terms)}, "
                f"which is the end of the year; {write_terms(closing.citation.terms)} is its beginning."
            )
            faults[position] = Fault("citation-year", message, first.exhibit.name, second.citation.terms)
            faults[position + 1] = Fault("citation-year", message, first.exhibit.name, first.citation.terms)
    return faults
