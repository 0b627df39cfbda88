"""The field's words: what its abbreviations stand for, and which near twins name different things."""

from collections.abc import Mapping

from ...model.periods import MONTHS

# Only those that are not simply the start of a word, or a word with its vowels left out.
ABBREVIATIONS: Mapping[str, str] = {
    "a&g": "administrative general",
    "acct": "account",
    "accts": "account",
    "accum": "accumulated",
    "adit": "accumulated deferred income tax",
    "adj": "adjustment",
    "admin": "administrative",
    "afudc": "allowance funds used during construction",
    "alloc": "allocator",
    "amort": "amortization",
    "amt": "amount",
    "atrr": "annual transmission revenue requirement",
    "avg": "average",
    "bal": "balance",
    "boy": "beginning year",
    "ciac": "contribution aid construction",
    "cwc": "cash working capital",
    "cwip": "construction work progress",
    "dep": "depreciation",
    "depr": "depreciation",
    "dist": "distribution",
    "dit": "deferred income tax",
    "dta": "deferred tax asset",
    "dtl": "deferred tax liability",
    "edit": "excess deferred income tax",
    "eoy": "end year",
    "exp": "expense",
    "ff1": "ferc form 1",
    "fit": "federal income tax",
    "g&i": "general intangible",
    "itc": "investment tax credit",
    "ltd": "long term debt",
    "m&s": "material supply",
    "maint": "maintenance",
    "misc": "miscellaneous",
    "o&m": "operation maintenance",
    "opeb": "pbop",
    "pbops": "pbop",
    "phffu": "plant held future use",
    "ptp": "point point",
    "py": "prior year",
    "rev": "revenue",
    "roe": "return equity",
    "ror": "rate return",
    "s&w": "salary wage",
    "sch": "schedule",
    "sched": "schedule",
    "sit": "state income tax",
    "subtotal": "total",
    "t&d": "transmission distribution",
    "trans": "transmission",
    "w&s": "wage salary",
    "wacc": "weighted cost capital",
    "xmsn": "transmission",
    "yr": "year",
}

FILLERS = frozenset(
    {"and", "as", "at", "by", "for", "from", "in", "no", "nos", "number", "of", "on", "the", "to", "with"}
    | {"workpaper", "wp"}
)


# Two labels that differ in words of one group name different things, however alike they are otherwise.
_TWINS = (
    "gain loss",
    "charge payment adjustment",
    "debit credit",
    "asset liability",
    "revenue expense",
    "addition retirement transfer",
    "increase decrease",
    "premium discount",
    "payable receivable",
    "excess deficient",
    "over under",
    "pre post",
    "gross net",
    "beginning end average",
    "opening closing",
    "prior current",
    "actual estimated",
    "actual forecast",
    "actual projected",
    "federal state",
    "debt preferred common",
    "long short",
    "property payroll income",
    "operation maintenance",
    "transmission subtransmission distribution production general intangible",
    "overhead underground",
    "primary secondary subtransmission transmission",
    "small medium large",
    "wholesale retail wheeling",
    "residential commercial industrial",
    "summer winter",
    "annual monthly weekly daily hourly",
    "kw kwh mw mwh",
    "i ii iii iv v",
    " ".join(MONTHS),
)


def _rivals() -> dict[str, frozenset[str]]:
    rivals: dict[str, frozenset[str]] = {}
    for group in map(str.split, _TWINS):
        for word in group:
            rivals[word] = rivals.get(word, frozenset()) | frozenset(group) - {word}
    return rivals


RIVALS: Mapping[str, frozenset[str]] = _rivals()
