"""The blank sheet on which a user types the Form 1 figures that a filing cites."""

from collections import defaultdict

from ...model.filing import Filing
from .amounts import Figures, Place, label_of, places_of
from .citations import BadCitation, Term
from .cited import find_cited
from .faults import faults_in
from .linemap import line_order

HEADER = ("page", "line", "column", "value", "label", "year", "cited by")


def blank_sheet(filing: Filing) -> list[list[str]]:
    """The header, and a row for each place that the filing's tie-outs need, in the order of the form.

    A faulty citation is given as it should have been.
    """
    year = filing.identity.data_year
    found = [cited for cited in find_cited(filing) if not cited.lost]
    users: defaultdict[Place, list[str]] = defaultdict(list)
    printed_pages: dict[Place, str] = {}
    for cited, fault in zip(found, faults_in(found, year), strict=True):
        for term in (fault and fault.meant) or cited.citation.terms:
            try:
                places = places_of(term, year)
            except BadCitation:
                continue
            for _, place in places:
                users[place].append(cited.cell.address)
                printed_pages.setdefault(place, term.page)
    rows = [list(HEADER)]
    for place in sorted(users, key=lambda at: (at[0], line_order(at[1] or "999"), at[2])):
        page, (_, line, column) = printed_pages[place], place
        label = label_of((Term(page, line or None, column or None),), Figures({}), year)
        rows.append([page, line, column, "", label, str(year or ""), "; ".join(dict.fromkeys(users[place]))])
    return rows
