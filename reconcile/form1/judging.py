"""Gives each cited figure its tie: against Form 1 where there is one, else against the filing's workpaper."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from ...model.intervals import Interval
from .amounts import Total, add_up, is_on_list
from .citations import BadCitation, Term, Terms, write_terms
from .cited import Cited
from .faults import Fault
from .form import Form1
from .linemap import schedule_at
from .matching import Match, Matcher, is_telling
from .parts import Parts
from .ties import Evidence, Tie, TieStatus
from .verdicts import addresses, as_part, followed_part, near_part, tied, unresolved, within_workpaper
from .workpaper import Entry, Workpaper, column_adding_to, follow, same_size


@dataclass(frozen=True)
class Judge:
    form1: Form1 | None
    workpaper: Workpaper
    parts: Parts
    year: int | None

    def tie(self, cited: Cited, fault: Fault | None) -> Tie:
        if cited.lost:
            return unresolved(
                cited,
                "The cited input is blank or was lost in conversion. This figure is computed from it, "
                "and is not what Form 1 shows.",
            )
        if cited.cell.value is None:
            return unresolved(cited, "The figure is unreadable.")
        return (
            self._against_form1(cited, fault)
            or self._against_workpaper(cited, fault)
            or unresolved(cited, self._why_unresolved(cited, fault))
        )

    def workpaper_ties(self, entry: Entry, cited: Cited | None, fault: Fault | None) -> Iterator[Tie]:
        """The tie of a workpaper's total and, given Form 1, that of the figure stated for it."""
        own = stated = None
        if cited and entry.own.value is not None:
            own = self._against_form1(replace(cited, cells=(entry.own,)), fault, any_sign=True)
        if cited:
            stated = self._against_form1(cited, fault, any_sign=True)
        within = within_workpaper(entry, cited)
        settled = own and own.status in (TieStatus.TIES, TieStatus.DIFFERS) and within.status is not TieStatus.PART
        yield own if own and settled else within
        if stated:
            yield stated

    def _against_form1(self, cited: Cited, fault: Fault | None, *, any_sign: bool = False) -> Tie | None:
        if self.form1 is None:
            return None
        matcher = Matcher(cited, self.form1.figures, self.year, any_sign)
        if match := self._match(matcher, fault):
            return tied(cited, match, Evidence.FORM1)
        terms = _meant(cited, fault)
        total = matcher.total(terms)
        # XBRL does not number a filer's own list, so there a figure can only be set beside the total.
        if any(term.line and is_on_list(term, self.year) for term in terms) and (
            self.form1.figures.whole or total is None or total.missing
        ):
            terms = (Term(terms[0].page.partition(".")[0], column=terms[0].column),)
            total = matcher.total(terms)
            if total is None or total.missing or not total.value:
                return None
            why = self.parts.why(cited, _meant(cited, fault), total)
            if why is None:
                return None
            return as_part(matcher, total, Evidence.FORM1, why)
        if total is None or total.missing or self._blank_page(matcher, terms, total):
            return None
        return self._mismatch(matcher, terms, total, Evidence.FORM1)

    def _blank_page(self, matcher: Matcher, terms: Terms, total: Total) -> bool:
        """Filers leave a list's total out, and some whole schedules; neither shows that a figure is wrong."""
        schedule = schedule_at(terms[0].page, self.year)
        if total.value is not None or schedule is None:
            return False
        return schedule.is_list or all(place.page != schedule.page for place in matcher.figures.fixed)

    def _against_workpaper(self, cited: Cited, fault: Fault | None) -> Tie | None:
        terms = _meant(cited, fault)
        entries = self.workpaper.entries_for(terms)
        if not entries:
            return None
        matcher = Matcher(cited, self.workpaper.figures, self.year, any_sign=True)
        if match := self._match(matcher, fault):
            through = [entry.stated for entry in entries if entry.place] if len(entries) == 1 or terms[0].line else []
            return replace(tied(cited, match, Evidence.WORKPAPER), through=addresses(through))
        if subtotal := self._subtotal(cited, entries):
            return subtotal
        total = matcher.total(terms)
        if total and not total.missing:
            return self._mismatch(matcher, terms, total, Evidence.WORKPAPER)
        followed = follow(cited.cell, entries)
        if followed is None or (shown := followed[0].stated.interval) is None:
            return None
        total = Total(followed[0].stated.value, shown, total.label if total else "")
        if matcher.has_size(cited.cell, shown):
            return tied(cited, Match(cited.cell, total), Evidence.WORKPAPER)
        return followed_part(matcher, total, Evidence.WORKPAPER, *followed)

    def _match(self, matcher: Matcher, fault: Fault | None) -> Match | None:
        citation = matcher.cited.citation
        meant = fault.meant if fault else ()
        match = matcher.at(meant, f"It ties at {write_terms(meant)}, not where it is cited.") if meant else None
        for terms in (citation.terms, *citation.alternatives):
            match = match or matcher.at(terms, "" if terms is citation.terms else f"Read as {write_terms(terms)}.")
        return match or matcher.in_any_column(citation.terms) or matcher.on_page(meant or citation.terms)

    def _subtotal(self, cited: Cited, entries: list[Entry]) -> Tie | None:
        """A figure that the workpaper prints as the sum of several items of a Form 1 list."""
        cell = cited.cell
        for last, entry in enumerate(entries):
            row = next(iter(entry.table.rows[entry.own.row :]), None)
            printed = row.cell(entry.own.column) if row else None
            if printed is None or not is_telling(cell) or not same_size(cell, printed):
                continue
            for first in range(last):
                stated = [each.stated for each in entries[first : last + 1]]
                added = Interval.total(shown for each in stated if (shown := each.interval))
                if cell.interval and abs(cell.interval).meets(abs(added)):
                    value = sum((each.value or Decimal(0) for each in stated), Decimal(0))
                    reason = f"It is the sum of {len(stated)} of the workpaper's Form 1 figures."
                    through = addresses([printed, *stated])
                    return Tie(cell, cited.text, value, Evidence.WORKPAPER, TieStatus.TIES, reason, through=through)
        return None

    def _mismatch(self, matcher: Matcher, terms: Terms, total: Total, evidence: Evidence) -> Tie:
        cited = matcher.cited
        if doubt := cited.doubt or self.parts.other_year(cited):
            return replace(
                unresolved(cited, doubt), form1_value=total.value, evidence=evidence, form1_label=total.label
            )
        why = self.parts.why(cited, terms, total)
        entries = self.workpaper.entries_for(terms)
        followed = follow(cited.cell, entries)
        # A figure that is the workpaper's own total is no part of it: it shares that total's fault.
        if followed and not same_size(cited.cell, followed[0].own):
            return followed_part(matcher, total, evidence, *followed)
        if column := column_adding_to(cited.cell, entries):
            heading = entries[0].table.heading(column[0].column)
            why = f"it is the sum of the workpaper's {heading} on these lines"
            tie = as_part(matcher, total, evidence, why, "The split needs support.")
            return replace(tie, through=addresses(column))
        if why:
            return near_part(matcher, total, evidence, why, entries)
        sizes = [abs(shown) for cell in cited.cells if (shown := cell.interval)]
        if len(sizes) > 1 and Interval.total(sizes).meets(abs(total.interval)):
            return as_part(matcher, total, evidence, "the row divides the amount between its columns")
        readable = [cell for cell in cited.cells if cell.value is not None]
        cell = min(readable, key=lambda c: abs(abs(c.value or Decimal(0)) - abs(matcher.expected(c, total))))
        hint = matcher.hint(cell, terms, total, self.form1 if evidence is Evidence.FORM1 else None)
        reason = " ".join(filter(None, ["The line is blank on the form." if total.value is None else "", hint]))
        gap = (cell.value or 0) - matcher.expected(cell, total)
        value = total.value or Decimal(0)
        return Tie(
            cell, cited.text, value, evidence, TieStatus.DIFFERS, reason or None, form1_label=total.label, gap=gap
        )

    def _why_unresolved(self, cited: Cited, fault: Fault | None) -> str:
        terms = _meant(cited, fault)
        try:
            total = add_up(terms, (self.form1 or self.workpaper).figures, self.year)
        except BadCitation as error:
            return str(error)
        if self.form1 is None:
            return "No Form 1 was given" + (
                ", and the filing's workpaper does not cover it." if self.workpaper.entries else "."
            )
        if self.form1.figures.items_at(terms[0].page) and any(is_on_list(term, self.year) for term in terms):
            return f"No figure on the filer's own list at page {terms[0].page} matches it."
        if total.missing:
            return self.form1.why_missing(list(total.missing))
        return f"The Form 1 has no figure at {write_terms(terms)}."


def _meant(cited: Cited, fault: Fault | None) -> Terms:
    return fault.meant if fault and fault.meant else cited.citation.terms
