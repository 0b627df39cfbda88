"""The reviewer's entries put into effect, each with a record of what it changed or why it no longer applies."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from ..model.addresses import find_cell
from ..model.checked import Model, Status
from ..model.errors import TieoutError
from ..model.expressions import Address
from ..model.figures import read_figure
from ..model.filing import Cell, Filing
from ..model.findings import Finding
from .notes import Action, Entry, Outcome


@dataclass
class Reviewer:
    """Each step of the pipeline asks for its own kind of entry, and the outcomes gather here."""

    entries: Sequence[Entry] = ()
    _outcomes: dict[Entry, Outcome] = field(default_factory=dict)

    @property
    def outcomes(self) -> tuple[Outcome, ...]:
        unused = "No prior filing was given, so there are no lines to match."
        return tuple(self._outcomes.get(entry) or Outcome(entry, False, unused) for entry in self.entries)

    def _record(self, entry: Entry, applied: bool, message: str, address: Address | None = None) -> None:
        self._outcomes[entry] = Outcome(entry, applied, message, address)

    def _located(self, action: Action, filing: Filing) -> Iterator[tuple[Entry, Cell]]:
        for entry in self.entries:
            if entry.action is action and (cell := self._find(entry, filing, entry.subject)):
                yield entry, cell

    def _last_said(self, action: Action, filing: Filing) -> list[tuple[Entry, Cell]]:
        """Of two entries for one figure only the later can hold, and the earlier must not be shown as applied."""
        latest: dict[Address, tuple[Entry, Cell]] = {}
        for entry, cell in self._located(action, filing):
            if cell.address in latest:
                message = f"Line {entry.text_line} is a later entry for {cell.address}."
                self._record(latest[cell.address][0], False, message, cell.address)
            latest[cell.address] = entry, cell
        return list(latest.values())

    def _find(self, entry: Entry, filing: Filing, typed: str) -> Cell | None:
        try:
            return find_cell(filing, typed)
        except TieoutError as error:
            self._record(entry, False, str(error))
            return None

    def corrected(self, filing: Filing) -> Filing:
        """A correction holds only while the file still reads as it did, so that a refiling is never overwritten."""
        changes: dict[Address, Cell] = {}
        for entry, cell in self._last_said(Action.FIGURE, filing):
            figure, was = read_figure(entry.detail), read_figure(entry.was)
            if figure is None or figure.value is None:
                self._record(entry, False, f"{entry.detail!r} is not a figure.", cell.address)
            elif cell.figure.percent and figure.value and not figure.percent:
                message = f"{cell.address} is a percentage ({cell.printed}). Write it with its % sign."
                self._record(entry, False, message, cell.address)
            elif (was and was.value) != cell.value:
                self._record(entry, False, f"{cell.address} now reads {cell.printed}, not {entry.was}.", cell.address)
            else:
                repair = f"corrected by the reviewer from {cell.printed}"
                changes[cell.address] = replace(cell, figure=figure, repair=repair, stored=None, verified=True)
                message = f"{cell.address} was read as {cell.printed} and is taken as {figure.printed}."
                self._record(entry, True, message, cell.address)
        return filing.with_cells(changes) if changes else filing

    def formulas(self, filing: Filing) -> dict[Address, str]:
        return {cell.address: entry.detail for entry, cell in self._last_said(Action.FORMULA, filing)}

    def saw_checked(self, model: Model) -> None:
        for entry, cell in self._last_said(Action.FORMULA, model.filing):
            check = model.checks[cell.address]
            if check.status in (Status.UNCHECKED, Status.UNREADABLE):
                self._record(entry, False, f"The formula could not be used: {check.reason}.", cell.address)
            else:
                message = f"{cell.address} is checked by {entry.detail}, and {check.status.value}."
                self._record(entry, True, message, cell.address)

    def pairs(self, action: Action, old: Filing, new: Filing) -> list[tuple[Address, Address]]:
        found = []
        for entry, cell in self._located(action, new):
            if before := self._find(entry, old, entry.was):
                found.append((before.address, cell.address))
                verb = "is" if action is Action.MATCH else "is not"
                self._record(
                    entry,
                    True,
                    f"The line of {cell.address} {verb} matched with that of {before.address}.",
                    cell.address,
                )
        return found

    def accepted(self, findings: Sequence[Finding]) -> tuple[Finding, ...]:
        """An accepted finding stays in every report, with the comment."""
        by_id = {finding.id.lower(): finding for finding in findings}
        comments = {}
        for entry in self.entries:
            if entry.action is not Action.ACCEPT:
                continue
            if finding := by_id.get(entry.subject.lower()):
                comments[finding.id] = entry.detail or "Accepted."
                self._record(entry, True, f"{finding.id} is accepted: {comments[finding.id]}", finding.address)
            else:
                self._record(entry, False, f"There is no longer a finding {entry.subject}.")
        return tuple(replace(f, comment=comments[f.id]) if f.id in comments else f for f in findings)
