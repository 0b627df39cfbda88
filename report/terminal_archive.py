"""What is in an archive, as text for a terminal."""

from collections.abc import Sequence
from pathlib import PureWindowsPath

from .documents import Document
from .terminal import Screen
from .trends import described, name_of, source_in, year_of

_MOST_SERIES = 10
_MOST_BREACHES = 5


def show_files(screen: Screen, files: Sequence[Document]) -> None:
    filings, form1s, failed = ([file for file in files if file["kind"] == k] for k in ("filing", "form1", None))
    screen.say(f"Filings: {len(filings):,}. Form 1s: {len(form1s):,}. Failed: {len(failed):,}.")
    names = {file["sha256"]: _file_name(file) for file in filings}
    for whose in dict.fromkeys(map(name_of, filings)):
        screen.heading(whose)
        rows = (
            (year_of(file), f"{file['cells']:,}", f"{file['findings']:,}", _listed(file, names))
            for file in filings
            if name_of(file) == whose
        )
        screen.table(("Rate year", "Cells", "Findings", "File"), rows, ["Cells", "Findings"])
    if form1s:
        screen.heading("Form 1s")
        covers = ((file["utility"], file["data_year"], _file_name(file)) for file in form1s)
        screen.table(("Respondent", "Year", "File"), covers)
    if failed:
        screen.heading("Failed")
    for file in failed:
        screen.say(f"{file['path']}: {file['reason']}", 2)


def _file_name(file: Document) -> str:
    """An archive may have been loaded on another system, and Windows paths know both slashes."""
    return PureWindowsPath(file["path"]).name


def _listed(file: Document, names: dict[str, str]) -> str:
    later = names.get(file["superseded_by"])
    return _file_name(file) + (f" (superseded by {later})" if later else "")


def show_history(screen: Screen, history: Document) -> None:
    for number, series in enumerate(history["series"][:_MOST_SERIES]):
        if number:
            screen.say()
        screen.say(series["label"], style="bold")
        screen.say("; ".join(described(series, history["series"])), 2)
        rows = (
            (year_of(point), point["shown"], point["status"], _source(point, series["label"]))
            for point in series["points"]
        )
        screen.table(("Rate year", "Value", "Status", "Source"), rows, ["Value"])
    if (more := len(history["series"]) - _MOST_SERIES) > 0:
        screen.say()
        screen.say(f"And {more:,} more series. Narrow them with --utility, or see them with -o or --json.")
    if history["others"]:
        screen.say()
        screen.say(f"Other labels that fit: {'; '.join(history['others'])}.")


def _source(point: Document, label: str) -> str:
    worded = f"labelled “{point['label']}”" if point["label"] != label else None
    return "; ".join(filter(None, (f"{source_in(point)}, {point['address']}", worded, point["note"])))


def show_validation(screen: Screen, validation: Document) -> None:
    outcomes = validation["outcomes"]
    for outcome in outcomes:
        verdict = "ok    " if outcome["passed"] else "FAILED"
        screen.say(
            f"{verdict}  {outcome['description']} ({_tally(outcome)})", style="" if outcome["passed"] else "bold"
        )
        breaches = [] if outcome["passed"] else outcome["breaches"]
        for breach in breaches[:_MOST_BREACHES]:
            screen.say(breach["message"], 8)
        if breaches[_MOST_BREACHES:]:
            screen.say("--json lists more.", 8)
    screen.heading(f"{sum(outcome['passed'] for outcome in outcomes)} of {len(outcomes)} expectations hold.")
    for warning in validation["warnings"]:
        screen.say(warning)
    if validation["docs"]:
        screen.path(f"Data Docs: {validation['docs']}")


def _tally(outcome: Document) -> str:
    checked, failed = outcome["checked"], outcome["failed"]
    if checked is None or failed is None:
        return f"found {outcome['observed']}"
    if not checked:
        return "nothing to test"
    return f"{failed:,} of {checked:,} fail" if failed else f"{checked:,} tested"
