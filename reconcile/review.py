"""The one pipeline: read, check, tie out, compare, and put a value on each finding."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from ..extract.grid import Progress
from ..extract.reading import read_bytes, read_filing
from ..model import workbooks
from ..model.addresses import find_cell
from ..model.checked import Model, Status
from ..model.checking import check_filing
from ..model.effects import valued
from ..model.expressions import Address
from ..model.filing import Filing
from ..model.findings import Finding
from ..model.schedules.refund_rates import RefundRates, extended
from ..model.target import revenue_requirement
from ..model.textform import is_model_text
from .form1.tieout import tie_out
from .form1.ties import Tie, TieStatus
from .notes import Action, Entry, Outcome, read_notes
from .reviewer import Reviewer

if TYPE_CHECKING:
    from .form1.form import Form1
    from .years.records import Comparison

FilePath: TypeAlias = str | PathLike[str]
Pages: TypeAlias = str | Sequence[int] | None


@dataclass(frozen=True)
class Review:
    model: Model
    target: Address | None
    """The revenue requirement, or the figure chosen in its place. Effects are measured in it."""
    findings: tuple[Finding, ...]
    """From every step, each with its effect, largest first. Ids are unique."""
    ties: tuple[Tie, ...]
    form1: "Form1 | None" = None
    comparison: "Comparison | None" = None
    notes: tuple[Outcome, ...] = ()

    @property
    def filing(self) -> Filing:
        return self.model.filing

    @property
    def differs(self) -> bool:
        """Whether a figure differs from its formula, or from the Form 1 figure that it cites."""
        return self.model.counts[Status.DIFFERS] > 0 or any(tie.status is TieStatus.DIFFERS for tie in self.ties)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What must not be missed by someone who reads no further: pages not read, and entries not applied."""
        return (
            *(self.form1.warnings if self.form1 else ()),
            *self.filing.warnings,
            *(f"in the prior filing, {w}" for w in (self.comparison.old.warnings if self.comparison else ())),
            *(
                f"line {n.entry.text_line} of the notes does not apply. {n.message}"
                for n in self.notes
                if not n.applied
            ),
        )


def review(
    filing: FilePath | Filing,
    *,
    prior: FilePath | Filing | None = None,
    form1: FilePath | None = None,
    respondent: str | None = None,
    notes: FilePath | None = None,
    target: str | None = None,
    refund_rates: FilePath | None = None,
    pages: Pages = None,
    prior_pages: Pages = None,
    progress: Progress | None = None,
) -> Review:
    """Recompute a filing and tie it out, and with `prior` compare it with last year's."""
    entries = read_notes(Path(notes)) if notes is not None else ()
    rates = _refund_rates(Path(refund_rates)) if refund_rates is not None else None
    filing = _as_filing(filing, pages, progress)
    source = None
    if form1 is not None:
        from .form1.sources import open_form1

        identity = filing.identity
        source = open_form1(Path(form1), respondent=respondent, year=identity.data_year, utility=identity.utility)
    earlier = None if prior is None else _as_filing(prior, prior_pages, progress)
    return review_filing(filing, prior=earlier, form1=source, entries=entries, target=target, refund_rates=rates)


def review_filing(
    filing: Filing,
    *,
    prior: Filing | None = None,
    form1: "Form1 | None" = None,
    entries: Sequence[Entry] = (),
    target: str | None = None,
    refund_rates: RefundRates | None = None,
) -> Review:
    """The pipeline itself, which touches no file."""
    reviewer = Reviewer(entries)
    filing = reviewer.corrected(filing)
    model = check_filing(filing, supplied=reviewer.formulas(filing), refund_rates=refund_rates)
    reviewer.saw_checked(model)
    chosen = None if target is None else find_cell(filing, target).address
    measure = chosen or revenue_requirement(model)
    ties, from_form1 = tie_out(model, form1)
    findings = [*model.findings, *from_form1, *workbooks.findings(model, measure)]
    comparison = None
    if prior is not None:
        from .years.comparison import compare

        comparison = compare(
            check_filing(prior, refund_rates=refund_rates),
            model,
            forced=reviewer.pairs(Action.MATCH, prior, filing),
            forbidden=reviewer.pairs(Action.NOMATCH, prior, filing),
            target=chosen,
        )
        comparison = replace(comparison, findings=valued(_told_apart(comparison.findings), model, measure))
        findings += comparison.findings
    ranked = reviewer.accepted(valued(_told_apart(findings), model, measure))
    return Review(model, measure, ranked, ties, form1, comparison, reviewer.outcomes)


def open_model(
    path: FilePath, *, pages: Pages = None, notes: FilePath | None = None, progress: Progress | None = None
) -> Model:
    """The runnable model of a filing, or the one in a model file."""
    path = Path(path)
    data = read_bytes(path)
    if not is_model_text(data[:200]):
        return review(path, pages=pages, notes=notes, progress=progress).model
    from ..extract.text.decoding import decode
    from ..model.textreader import read_model

    return read_model(decode(data, path), str(path), hashlib.sha256(data).hexdigest())


def _as_filing(filing: FilePath | Filing, pages: Pages, progress: Progress | None) -> Filing:
    return filing if isinstance(filing, Filing) else read_filing(filing, pages=pages, progress=progress)


def _refund_rates(path: Path) -> RefundRates:
    from ..extract.text.delimited import read_rows

    return extended(read_rows(read_bytes(path), path), path)


def _told_apart(findings: Iterable[Finding]) -> list[Finding]:
    seen: Counter[str] = Counter()
    distinct = []
    for finding in findings:
        seen[finding.id] += 1
        count = seen[finding.id]
        distinct.append(finding if count == 1 else replace(finding, subject=f"{finding.subject}#{count}"))
    return distinct
