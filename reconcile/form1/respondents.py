"""Tells whether two names are one company's, and picks a respondent and year among many filings."""

import re
from collections.abc import Sequence

from ...model.errors import UnreadableFile
from .form import Form1

_LEGAL_WORDS = frozenset(
    {"the", "and", "of", "co", "company", "corp", "corporation", "inc", "incorporated", "llc", "lp", "ltd"}
)
_LISTED_NAMES = 12


def _words(name: str) -> list[str]:
    words = re.findall(r"[^\W_]+", name.casefold().replace(".", ""))
    return [word for word in words if word not in _LEGAL_WORDS]


def is_named(form1: Form1, name: str) -> bool:
    """Whether `name`, as an exhibit's heading gives it, is the respondent's.

    Likeness will not do: Southwestern Electric Power and Southwestern Public Service are two companies.
    A heading may add to the name, as in "Versant Power - Maine Public District".
    """
    printed = {"".join(_words(part)) for part in [name, *re.split(r" [-–—] |[(),]|(?i: d/?b/?a )", name)]}
    return any("".join(_words(own)) in printed - {""} for own in (form1.respondent, form1.former_name) if own)


def other_respondent(form1: Form1, names: Sequence[str]) -> str | None:
    """A warning, if the Form 1 names its respondent and that is none of the utility's `names`."""
    if not form1.respondent or not names or any(is_named(form1, name) for name in names):
        return None
    return (
        f"This Form 1 is that of {form1.respondent}, but the filing is by {names[0]}. "
        "Unless they are one company, the tie-outs against it mean nothing."
    )


def require_year(covers: Sequence[Form1], year: int | None, source: str) -> None:
    years = sorted({cover.year for cover in covers if cover.year})
    if year is not None and years and year not in years:
        cause = f"this Form 1 is for {' and '.join(map(str, years))}, but the data are for {year}"
        raise UnreadableFile(source, cause, f"Give the {year} Form 1.")


def company_of(cover: Form1) -> str:
    return cover.company_id or "".join(_words(cover.respondent or ""))


def choose_respondent(
    covers: Sequence[Form1], source: str, *, respondent: str | None, utility: str | None
) -> list[Form1]:
    """The filings of the user's choice of respondent, else of the filing's utility, else of the only one."""
    if respondent:
        found = _chosen(covers, respondent)
    else:
        found = [cover for cover in covers if utility and is_named(cover, utility)]
        if not found and len({company_of(cover) for cover in covers}) == 1:
            found = list(covers)
    companies = {company_of(cover) for cover in found}
    if len(companies) == 1:
        return [cover for cover in covers if company_of(cover) in companies]
    wanted = respondent or utility
    if found:
        cause = f"{len(companies)} respondents fit “{wanted}”"
    else:
        cause = f"it holds no Form 1 of {wanted}" if wanted else "it holds the Form 1 of several respondents"
    raise UnreadableFile(source, cause, f"Choose with --respondent: {_listed(found or covers, wanted)}.")


def _chosen(covers: Sequence[Form1], typed: str) -> list[Form1]:
    """A user may give FERC's company identifier, the name, or enough of its words."""
    words = _words(typed)
    exact = [c for c in covers if (c.company_id or "").casefold() == typed.strip().casefold() or is_named(c, typed)]
    return exact or [
        cover
        for cover in covers
        if words and all(any(own.startswith(word) for own in _words(cover.respondent or "")) for word in words)
    ]


def _listed(covers: Sequence[Form1], wanted: str | None) -> str:
    from rapidfuzz import fuzz

    names = sorted({f"{cover.respondent} ({cover.company_id})" for cover in covers})
    names.sort(key=lambda name: -fuzz.partial_ratio((wanted or "").casefold(), name.casefold()))
    more = f"; and {len(names) - _LISTED_NAMES} more" if len(names) > _LISTED_NAMES else ""
    return "; ".join(names[:_LISTED_NAMES]) + more
