"""Results as text for a terminal of any width."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING

from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from ..model.checked import Check, Origin, Status
from ..model.figures import write_figure
from ..model.filing import Cell, Filing
from ..model.findings import Finding, Kind
from ..model.textsyntax import NOT_FILED

if TYPE_CHECKING:
    from ..extract.grid import Progress
    from ..model.scenarios import Branch, Move, Scenario
    from ..reconcile.form1.form import Answer, Form1
    from ..reconcile.review import Review
    from ..reconcile.years.records import Comparison

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_WORDING_ONLY = {
    Kind.STALE_REFERENCE: "stale reference",
    Kind.CITATION: "faulty citation",
    Kind.HEADING: "stale heading",
    Kind.CONVERSION: "likely misreading",
}
_EVIDENCE = {
    "form1": "against Form 1",
    "workpaper": "against the filing's own workpaper",
    "none": "with nothing to tie to",
}


def _text(value: object, style: str = "") -> Text:
    """Text from a filing is never markup, and never a control sequence."""
    return Text(_CONTROLS.sub(" ", "" if value is None else str(value)), style)


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """rich would exit with status 1, which here means that something differs."""
        raise BrokenPipeError


class Screen:
    def __init__(self) -> None:
        self._console = _Console(highlight=False)

    def say(self, text: object = "", indent: int = 0, style: str = "") -> None:
        lines = _text(text, style).wrap(self._console, max(20, self._console.width - indent))
        for line in lines or [Text()]:
            line.rstrip()
            self._console.print(Text(" " * indent) + line, soft_wrap=True)

    def path(self, text: object) -> None:
        """Never wrapped, so that it can be copied."""
        self._console.print(_text(text), soft_wrap=True)

    def heading(self, text: str) -> None:
        self.say()
        self.say(text, style="bold")

    def table(self, header: Sequence[str], rows: Iterable[Sequence[object]], right: Sequence[str] = ()) -> None:
        """Figures are never cut or folded: where they would leave the words no room, each row becomes a paragraph."""
        texts = [list(map(_text, row)) for row in rows]
        widths = [max(map(len, column)) for column in zip(header, *texts, strict=False)]
        least = sum(
            2 + (width if name in right else min(width, 14)) for name, width in zip(header, widths, strict=False)
        )
        if least > self._console.width:
            for first, *rest in texts:
                self.say(first, 2)
                self.say("; ".join(f"{name}: {text}" for name, text in zip(header[1:], rest, strict=False) if text), 4)
            return
        table = Table(box=None, pad_edge=False, header_style="bold")
        for name in header:
            table.add_column(
                _text(name), justify="right" if name in right else "left", no_wrap=name in right, overflow="fold"
            )
        for row in texts:
            table.add_row(*row)
        with self._console.capture() as captured:
            self._console.print(Padding(table, (0, 0, 0, 2), expand=False))
        self._console.file.write("".join(f"{line.rstrip()}\n" for line in captured.get().splitlines()))


@contextmanager
def progress_bar(doing: str) -> Iterator[Progress]:
    """A bar on standard error, which appears once there is something to report."""
    from rich import progress

    columns = progress.TextColumn(doing), progress.BarColumn(), progress.MofNCompleteColumn()
    bar = progress.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task(doing)

    def advance(done: int, total: int) -> None:
        bar.update(task, completed=done, total=total)
        bar.start()

    try:
        yield advance
    finally:
        bar.stop()


def _whose(filing: Filing) -> str:
    identity = filing.identity
    name = ", ".join(filter(None, (identity.utility, identity.tariff))) or filing.path
    facts = [
        f"rate year {identity.rate_year}" if identity.rate_year else None,
        f"{identity.data_year} data" if identity.data_year else None,
        identity.basis,
    ]
    return f"{name} ({', '.join(filter(None, facts))})" if any(facts) else name


def _filed(cell: Cell) -> str:
    return "unreadable" if cell.value is None else cell.like(cell.value)


def show_review(screen: Screen, review: Review, *, in_full: bool) -> None:
    """`in_full` lists every finding; otherwise only the leading ones, for a summary beside the reports."""
    filing, counts = review.filing, review.model.counts
    screen.say(_whose(filing), style="bold")
    if review.target:
        cell = filing.cells[review.target]
        screen.say(f"Effects are measured in {cell.address}, filed as {_filed(cell)}.")
    screen.say(
        f"{_count(len(filing.cells), 'figure')} in {_count(len(filing.exhibits), 'exhibit')}: "
        + ", ".join(f"{count:,} {status.value}" for status, count in counts.items())
        + "."
    )
    for evidence, words in _EVIDENCE.items():
        if ties := Counter(tie.status.value for tie in review.ties if tie.evidence.value == evidence):
            tally = ", ".join(f"{ties[s]} {s}" for s in ("ties", "differs", "part", "unresolved") if ties[s])
            screen.say(f"Form 1 citations {words}: {tally}.")
    _show_findings(screen, review.findings, _if_no_findings(review), most=None if in_full else 5)
    if review.comparison:
        _show_changes(screen, review.comparison, most=5)
    if review.notes:
        screen.heading("Reviewer's notes")
        for note in review.notes:
            screen.say(f"Line {note.entry.text_line}{'' if note.applied else ' does not apply'}: {note.message}", 2)


def _if_no_findings(review: Review) -> str:
    counts = review.model.counts
    if review.differs:
        return "Some figures differ, and may be misread. Check them against the original."
    if counts[Status.AGREES] or counts[Status.EXPLAINED] or any(tie.status.value == "ties" for tie in review.ties):
        return "No differences were found in the figures that were checked."
    return "Nothing could be checked: no figure could be recomputed or tied out."


def _show_findings(screen: Screen, findings: Sequence[Finding], if_none: str, most: int | None) -> None:
    main = [finding for finding in findings if finding.kind not in _WORDING_ONLY]
    screen.heading(f"Findings ({len(main)})" if main else if_none)
    for finding in main[:most]:
        _show_finding(screen, finding)
    rest = [_count(len(main[most:]), "more finding")] if most and main[most:] else []
    for kind, noun in _WORDING_ONLY.items():
        apart = [finding for finding in findings if finding.kind is kind]
        if apart and most:
            rest.append(_count(len(apart), noun))
        elif apart:
            screen.heading(f"{noun.capitalize()}s ({len(apart)})")
            for finding in apart:
                _show_finding(screen, finding)
    if rest:
        screen.say(f"Also: {', '.join(rest)}.", 2)


def _show_finding(screen: Screen, finding: Finding) -> None:
    effect = finding.effect
    worth = (
        f"{write_figure(abs(effect.amount))} in the {effect.gains}{_OWN[effect.gains]} favour"
        if effect and effect.amount and effect.gains
        else None
    )
    where = ", ".join(str(part) for part in (finding.address, finding.source) if part)
    screen.say("  ".join(filter(None, (finding.id, where, worth))), 2, "bold")
    screen.say(finding.message, 4)
    if finding.comment:
        screen.say(f"Accepted: {finding.comment}", 4)


_OWN = {"utility": "'s", "customers": "'"}


def _show_changes(screen: Screen, comparison: Comparison, most: int) -> None:
    screen.heading(f"Against {_whose(comparison.old)}")
    screen.say(comparison.summary, 2)
    for item in comparison.leading[:most]:
        screen.say(f"{item.change.cell.address}: {item.message}", 2)


def show_comparison(screen: Screen, comparison: Comparison) -> None:
    screen.say(_whose(comparison.new), style="bold")
    _show_changes(screen, comparison, most=15)
    for bridge in comparison.bridges[:2]:
        screen.heading(f"{bridge.new.address}, from {_filed(bridge.old)} to {_filed(bridge.new)}")
        parts = [(driver.name, write_figure(driver.amount, bridge.places)) for driver in bridge.drivers]
        screen.table(("Driver", "Amount"), [*parts, ("Change", write_figure(bridge.amount, bridge.places))], ["Amount"])
    if comparison.old.sha256 == comparison.new.sha256:
        screen.say("The two files are identical.", 2)
    if comparison.no_bridge:
        screen.heading("Drivers")
        screen.say(comparison.no_bridge, 2)
    for topic in dict.fromkeys(item.topic for item in comparison.items):
        items = comparison.listed(topic)
        screen.heading(f"{topic.heading} ({len(items)})")
        _show_first(screen, [f"{item.change.cell.address}: {item.message}" for item in items], 5)
    if between := [finding for finding in comparison.findings if finding.kind is not Kind.CHANGE]:
        screen.heading(f"Where the filings disagree ({len(between)})")
        for finding in between:
            _show_finding(screen, finding)
    if comparison.doubtful:
        screen.heading(f"Doubtful matches ({len(comparison.doubtful)})")
        _show_first(screen, [f"{pair.line.address}: {pair.reason}" for pair in comparison.doubtful], 10)


def _show_first(screen: Screen, lines: Sequence[str], most: int) -> None:
    for line in lines[:most]:
        screen.say(line, 2)
    if lines[most:]:
        screen.say(f"And {len(lines) - most:,} more, which `tieout review --prior` and --json list.", 2)


def _how(check: Check) -> str:
    words = [check.status.value + " (inferred)" * (check.origin is Origin.INFERRED)]
    if check.formula and check.status is not Status.INPUT:
        words.append(f"= {check.formula.rpartition('= ')[2]}")
    if check.status is Status.DIFFERS and check.recomputed is not None:
        words.append(f"gives {check.cell.like(check.recomputed)}")
    return "  ".join([*words, *([f"[{check.reason}]"] if check.reason else [])])


def show_explanation(screen: Screen, branches: Iterable[Branch]) -> None:
    for branch in branches:
        cell, indent = branch.check.cell, 2 * min(branch.depth, 20)
        how = "(see above)" if branch.repeated else _how(branch.check)
        screen.path(f"{' ' * indent}{cell.address}  {_filed(cell)}  {cell.label}  |  {how}")


def _move(move: Move, filing: Filing) -> tuple[str, ...]:
    cell = move.check.cell
    # A line labelled "Rate" can hold the yearly rate, the monthly one and so on.
    heading = filing.heading_of(cell) if len(filing.row_of(cell).cells) > 1 else ""

    def shown(value: Decimal | None) -> str:
        if value is None:
            return "no value"
        places = max(cell.figure.places, -int(value.normalize().as_tuple().exponent))
        return write_figure(value, places, percent=cell.figure.percent)

    change = "" if move.before is None or move.after is None else shown(move.after - move.before)
    label = f"{cell.label}, {heading}" if heading else cell.label
    return cell.address, label, shown(move.before), shown(move.after), change


def show_scenario(screen: Screen, scenario: Scenario) -> None:
    header, figures = ("Address", "Line", "Before", "After", "Change"), ("Before", "After", "Change")
    shown = partial(_move, filing=scenario.model.filing)
    if scenario.target:
        cell = scenario.target.check.cell
        filed = "" if scenario.target.check.reason == NOT_FILED else f", filed as {_filed(cell)}"
        screen.say(
            f"From its inputs the model gives {shown(scenario.target)[2]} for {cell.address} ({cell.label}){filed}."
        )
    leading = [move for move in scenario.moves if move.check.cell.address in scenario.settings]
    leading += [*filter(None, [scenario.target]), *scenario.rates]
    if scenario.settings:
        screen.heading(f"{_count(len(scenario.moves), 'figure')} changed")
        screen.table(header, map(shown, dict.fromkeys(leading)), figures)
        if others := set(scenario.moves) - set(leading):
            screen.say(f"And {len(others):,} more, which --json lists.", 2)
    elif scenario.rates:
        screen.heading("Rates")
        screen.table(("Address", "Line", "Result"), (shown(move)[:3] for move in scenario.rates), ["Result"])
    for title, held in (
        ("Not moved, though their formulas use what changed", scenario.blocked),
        ("Held as filed, so that no change passes through them", scenario.held),
    ):
        if held:
            screen.heading(f"{title} ({len(held)})")
            rows = [(c.cell.address, _filed(c.cell), c.reason or c.status.value) for c in held[:30]]
            screen.table(("Address", "Filed", "Why"), rows, ["Filed"])
        if len(held) > 30:
            screen.say("--json lists them all.", 2)


def show_answers(screen: Screen, form1: Form1, answers: Iterable[Answer]) -> None:
    screen.say(", ".join(str(part) for part in (form1.respondent or form1.path, form1.year) if part), style="bold")
    rows = [
        (
            a.citation,
            "" if a.value is None else f"{a.value:,f}",
            " ".join(filter(None, (a.label, a.reason and f"({a.reason})"))),
        )
        for a in answers
    ]
    screen.table(("Citation", "Value", "Line"), rows, ["Value"])
