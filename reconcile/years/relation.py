"""How two filings relate: two years of one tariff, two tariffs, or nothing at all."""

from pathlib import PurePath

from ...model.filing import Filing, Identity
from .pairs import Matching
from .records import Relation
from .wording import likeness, unshared, wording_of

_LEAST_SHARED = 0.1
_LEGAL_FORMS = frozenset({"co", "company", "corp", "corporation", "inc", "llc"})
_TARIFF_WORDS = frozenset({"district", "oatt", "tariff", "zone", "division"})


def relate(old: Filing, new: Filing, matching: Matching) -> tuple[Relation, str]:
    """The relation, and the same in words."""
    a, b = old.identity, new.identity
    names = f"{PurePath(old.path).name} and {PurePath(new.path).name}"
    matched = sum(pair.matched for pair in matching.pairs)
    smaller = min(sum(bool(p.old) for p in matching.pairs), sum(bool(p.new) for p in matching.pairs))
    tariff, utility = _same(a.tariff, b.tariff, _TARIFF_WORDS), same_utility(a, b)
    sure = any(pair.matched and not pair.doubtful for pair in matching.pairs)
    if not matched or (matched < _LEAST_SHARED * smaller and not (sure and (tariff or utility))):
        return Relation.NOTHING_IN_COMMON, (
            f"{names} have nothing in common: no exhibit of one corresponds to an exhibit of the other. "
            "Check that they are the two filings that you meant."
        )
    gap = years_between(a, b)
    same_data = a.data_year is not None and a.data_year == b.data_year
    if tariff is False or (utility is False and gap == 0):
        what = "two utilities' filings" if utility is False else "two tariffs"
        when = f" of one year, both based on {a.data_year} data" if same_data else ""
        return Relation.TWO_TARIFFS, (
            f"These are {what}{when}: {_whose(a)} and {_whose(b)}. "
            "What differs between them is not a change. A fact that both report must agree."
        )
    relation, summary = _in_time(a, b, gap)
    if utility is False:
        summary += f" The first is {a.utility}'s and the second {b.utility}'s; they are taken for one utility."
    if matched < _LEAST_SHARED * smaller:
        summary += f" Only {matched} of their lines correspond."
    return relation, summary


def years_between(old: Identity, new: Identity) -> int | None:
    """By the years of their data, or if that does not tell them apart, by the years of their rates."""
    gaps = [
        later - earlier
        for earlier, later in ((old.data_year, new.data_year), (old.rate_year, new.rate_year))
        if earlier is not None and later is not None
    ]
    return next(filter(None, gaps), 0) if gaps else None


def _in_time(old: Identity, new: Identity, gap: int | None) -> tuple[Relation, str]:
    if gap is None:
        return Relation.TWO_YEARS, "The headings do not give both years, so the first is taken for the older."
    span = f"{_when(old)} to {_when(new)}"
    if gap < 0:
        return Relation.WRONG_ORDER, (
            f"The newer filing was given first, so the changes run backwards, from {span}. "
            "Swap the two files to get findings."
        )
    whose = _whose(new) if new.utility or new.tariff else "one tariff"
    if gap == 0:
        return Relation.ONE_YEAR, f"These are two versions of one year of {whose}: {span}."
    return Relation.TWO_YEARS, f"These are two years of {whose}: {span}."


def _same(old: str | None, new: str | None, ignored: frozenset[str]) -> bool | None:
    if not (old and new):
        return None
    a, b = (tuple(word for word in wording_of(name).words if word not in ignored) for name in (old, new))
    left, right, _ = unshared(a, b)
    return not (left and right) or (likeness(a, b) or 0) >= 0.9


def same_utility(old: Identity, new: Identity) -> bool | None:
    if not (old.utility and new.utility):
        return None
    olds, news = ((one.utility, *one.former_names) for one in (old, new))
    return any(_same(a, b, _LEGAL_FORMS) for a in olds for b in news)


def _whose(identity: Identity) -> str:
    if identity.utility and identity.tariff:
        return f"{identity.utility} ({identity.tariff})"
    return identity.utility or identity.tariff or "an unnamed tariff"


def _when(identity: Identity) -> str:
    data = f"{identity.data_year} data" if identity.data_year else None
    main = f"rate year {identity.rate_year}" if identity.rate_year else data
    details = ", ".join(filter(None, (data if identity.rate_year else None, identity.basis)))
    return f"{main} ({details})" if details else str(main)
