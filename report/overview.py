"""What the first screen says: the revenue requirement, its change, and how much was checked."""

from collections import Counter
from dataclasses import dataclass

from ..model.checked import Status
from ..model.filing import Cell
from ..model.findings import Finding, Kind
from ..model.target import REQUIREMENT, revenue_requirement
from ..reconcile.form1.ties import Evidence, TieStatus
from ..reconcile.review import Review
from ..reconcile.years.pairs import Change
from ..reconcile.years.records import Relation
from .phrases import amount_in, counted, file_name, percent, sentence


@dataclass(frozen=True, slots=True)
class Worth:
    """A finding's effect in words."""

    amount: str
    remark: str
    """Who gains, or why there is no amount."""
    gains: str = ""
    """Empty unless there is an amount."""


def target_of(review: Review) -> Cell | None:
    return review.filing.cells[review.target] if review.target else None


def target_name(review: Review) -> str:
    """A figure that the filing does not call its revenue requirement is not called so here either."""
    target = target_of(review)
    if target is None or REQUIREMENT.search(target.label):
        return "revenue requirement"
    return "amount behind the rates" if target.address == revenue_requirement(review.model) else "chosen figure"


def target_change(review: Review) -> Change | None:
    """The target set against the other filing's, where that has one."""
    pairs = review.comparison.pairs if review.comparison else ()
    changes = (change for pair in pairs for change in pair.changes if change.amount is not None)
    return next((c for c in changes if [cell.address for cell in c.new] == [review.target]), None)


def change_in_words(review: Review) -> str:
    comparison, change = review.comparison, target_change(review)
    if comparison is None:
        return "Its change is not known, since no prior filing was given."
    other = file_name(comparison.old)
    if change is None or change.amount is None or change.old_value is None:
        return f"Its change is not known: no figure in {other} was matched to it."
    was = f"{amount_in(comparison.old, change.old[0], change.old_value)} in {other}"
    if not change.amount:
        return f"The same as {was}."
    size = amount_in(review.filing, change.cell, abs(change.amount))
    size += f" ({percent(change.percent)})" if change.percent is not None else ""
    if not comparison.relation.shows_change:
        return f"{size} {'more' if change.amount > 0 else 'less'} than {was}, another tariff's filing."
    return f"{'Up' if change.amount > 0 else 'Down'} {size} from {was}."


def worth(review: Review, finding: Finding) -> Worth:
    effect, target = finding.effect, target_of(review)
    reason = sentence(effect.reason if effect else None)
    if effect is None or effect.amount is None or target is None:
        return Worth("Not known", reason)
    if not effect.amount:
        return Worth("None", reason or f"Putting it right leaves {target.address} as it is.")
    amount = amount_in(review.filing, target, abs(effect.amount))
    gains = "the utility gains" if effect.gains == "utility" else "customers gain"
    return Worth(
        amount, f"As filed, {gains}{f', {effect.reason}' if effect.reason else ''}.", gains.removeprefix("the ")
    )


def footing(review: Review) -> Counter[Status]:
    """The statuses of the figures at which the formulas under the target come to an end."""
    model = review.model
    under = model.upstream(review.target) if review.target and review.target in model.formulas else set()
    return Counter(model.checks[address].status for address in under if address not in model.formulas)


def tie_out_in_words(review: Review) -> str:
    if not review.ties:
        return "No citation of Form 1 was found, so nothing was tied out."
    counts = Counter((tie.evidence, tie.status) for tie in review.ties if tie.status is not TieStatus.UNRESOLVED)
    said = [] if review.form1 else ["No Form 1 was given."]
    for evidence, name in (Evidence.FORM1, "Form 1"), (Evidence.WORKPAPER, "the filing's own workpaper"):
        ties, differ, part = (counts[evidence, s] for s in (TieStatus.TIES, TieStatus.DIFFERS, TieStatus.PART))
        if ties or differ or part:
            results = f"{ties:,} tie{'s' * (ties == 1)}, {differ:,} differ{'s' * (differ == 1)}"
            said.append(f"Against {name}: {results}{f', {part:,} part only' * bool(part)}.")
    left = len(review.ties) - sum(n for (evidence, _), n in counts.items() if evidence is not Evidence.NONE)
    return " ".join([*said, f"Not tied out: {left:,} of {counted(len(review.ties), 'cited figure')}."])


def warnings(review: Review) -> list[tuple[str, str]]:
    """What colours all the rest, each with the section of the page that says more."""
    found = [(f.message, "findings") for f in review.findings if f.code == "form1-other-respondent"]
    if review.comparison and review.comparison.relation not in (Relation.TWO_YEARS, Relation.ONE_YEAR):
        found.append((review.comparison.summary, "changes"))
    tables = [table for exhibit in review.filing.exhibits for table in exhibit.tables]
    if damaged := sum(table.damaged for table in tables):
        found.append((f"Conversion garbled {damaged} of {counted(len(tables), 'table')}.", "group-reading"))
    if scanned := sum(cell.source.reader == "ocr" for cell in review.filing.cells.values()):
        found.append((f"{counted(scanned, 'figure')} came from a scan. Check any that you rely on.", "exhibits"))
    unread = [f for f in review.findings if f.kind is Kind.CONVERSION and f.source and f.source.page]
    found += [(finding.message, "group-reading") for finding in unread if finding.address is None][:2]
    if review.notes:
        applied = sum(outcome.applied for outcome in review.notes)
        lapsed = len(review.notes) - applied
        found.append((f"The reviewer's file: {applied} applied, {lapsed} no longer applying.", "notes"))
    return found
