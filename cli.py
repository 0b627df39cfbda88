"""The command line: arguments and printing only.

Each command imports what it needs when it runs, so that none pays for another's libraries.
"""

from __future__ import annotations

import errno
import gc
import io
import os
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import click

from .model.errors import TieoutError
from .report import documents

if TYPE_CHECKING:
    from .extract.grid import Progress
    from .model.checked import Model
    from .report.terminal import Screen


class _TypedPath(click.ParamType[Path]):
    """A path as the Windows shells pass it on: `~` is not expanded, and `"my folder\\"` keeps its last quote."""

    name = "path"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Path:
        path = Path(value)
        if os.path.lexists(path):
            return path
        # Excel's "~$book.xlsx" is no home folder, and this function leaves such a name as it is.
        return Path(os.path.expanduser(str(value).strip('"')))  # noqa: PTH111


class _Command(click.Command):
    """What every command refuses before it starts."""

    allow_extra_args = True

    def invoke(self, ctx: click.Context) -> Any:
        if ctx.args:
            raise TieoutError(
                f"“{' '.join(ctx.args)}” is more than {self.name} takes. Put double quotes around a name or an "
                f"address that has spaces, and see `tieout {self.name} --help`."
            )
        paths = {name: value for name, value in ctx.params.items() if isinstance(value, Path)}
        outputs = [paths.pop(name) for name in _OUTPUTS if name in paths]
        for output in filter(os.path.isfile, outputs):
            if any(os.path.isfile(path) and output.samefile(path) for path in paths.values()):  # noqa: PTH113
                raise TieoutError(f"{output}: this is an input, and would be overwritten. Choose another name.")
        for option, needed in _NEEDS.items():
            if ctx.params.get(option) and ctx.params.get(needed, True) is None:
                raise TieoutError(f"--{option.replace('_', '-')} does nothing without --{needed}. Give both.")
        return super().invoke(ctx)


class _Commands(click.Group):
    command_class = _Command


_PATH = _TypedPath()
_OUTPUTS = ("out", "picture", "write_suite")
_NEEDS = {"respondent": "form1", "prior_pages": "prior"}
_INTERRUPTED = 130
_LONG_TREE = 60

file_argument = click.argument("file", type=_PATH)
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object and nothing else.")
pages_option = click.option("--pages", metavar="PAGES", help="Only these pages of a PDF, such as 20,27-33.")
notes_option = click.option("--notes", type=_PATH, help="Your own corrections, formulas, matches and comments.")
target_option = click.option(
    "--target", metavar="ADDRESS", help="The figure to measure in, if not the revenue requirement."
)
respondent_option = click.option("--respondent", metavar="NAME", help="Whose Form 1, where the source has several.")
db_option = click.option("--db", type=_PATH, required=True, metavar="ARCHIVE", help="The archive, one SQLite file.")


def checking_options(command: Callable[..., None]) -> Callable[..., None]:
    form1 = click.option(
        "--form1", type=_PATH, metavar="SOURCE", help="Form 1 as XBRL, a folder, a zip, a PDF, CSV or xlsx."
    )
    rates = click.option("--refund-rates", type=_PATH, help="A CSV of further quarters' refund interest rates.")
    for option in (json_option, rates, target_option, notes_option, pages_option, respondent_option, form1):
        command = option(command)
    return command


def _examples(*lines: str) -> str:
    return "\b\nExamples:\n" + "\n".join(f"  tieout {line}" for line in lines)


def _screen() -> Screen:
    from .report.terminal import Screen

    return Screen()


def _progress(doing: str = "Reading pages") -> AbstractContextManager[Progress | None]:
    if not sys.stderr.isatty():
        return nullcontext()
    from .report.terminal import progress_bar

    return progress_bar(doing)


def _matches(path: Path) -> list[Path]:
    return [path] if path.exists() else sorted(path.parent.glob(path.name)) or [path]


def _print_json(document: documents.Document) -> None:
    sys.stdout.writelines(documents.encoded({"schema": documents.SCHEMA} | document))


def _warn(*warnings: str) -> None:
    for warning in warnings:
        click.echo(f"Warning: {warning}", err=True)


def _open_model(file: Path, pages: str | None, notes: Path | None) -> Model:
    """A model file, or a filing's model with the warnings that `check` would give."""
    from .extract.reading import is_model_file
    from .reconcile.review import open_model, review

    if is_model_file(file):
        if pages or notes:
            raise TieoutError(f"{file}: a model file takes no --pages or --notes. Edit the file itself.")
        return open_model(file)
    with _progress() as progress:
        result = review(file, pages=pages, notes=notes, progress=progress)
    _warn(*result.warnings)
    return result.model


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog=_examples("review filing.pdf --prior last-year.pdf -o review", "check --help"),
)
@click.version_option(package_name="tieout")
def commands() -> None:
    """Check a utility's formula-rate filing: recompute it, tie it to FERC Form 1, and compare it with last year's.

    A filing is a PDF, a workbook or text. An address is written as filings write it: "Exhibit 3 at 41d".
    """


@commands.command(
    epilog=_examples("review filing.pdf -o review", "review 2024.xlsx --prior 2023.pdf --form1 form1.zip -o review")
)
@file_argument
@click.option("-o", "--out", type=_PATH, required=True, metavar="DIR", help="The folder for the reports.")
@click.option("--prior", type=_PATH, metavar="OLD", help="Last year's filing, to compare with.")
@click.option("--prior-pages", metavar="PAGES", help="Only these pages of that PDF.")
@checking_options
def review(file: Path, out: Path, as_json: bool, **options: Any) -> None:
    """Review a filing, and write the reports.

    They are report.html, review.xlsx, data-requests.docx and review.json.
    """
    from .reconcile.review import review
    from .report.package import write_package

    with _progress() as progress:
        result = review(file, progress=progress, **options)
    _warn(*result.warnings)
    paths = write_package(result, out)
    if as_json:
        _print_json(documents.review_of(result) | {"reports": [str(path) for path in paths]})
        return
    from .report.terminal import show_review

    screen = _screen()
    show_review(screen, result, in_full=False)
    screen.heading("Reports")
    for path in paths:
        screen.path(f"  {path}")


@commands.command(epilog=_examples("check filing.pdf", "check filing.txt --form1 form1.csv --json"))
@file_argument
@checking_options
def check(file: Path, as_json: bool, **options: Any) -> None:
    """Recompute a filing and tie it out.

    The exit status is 1 if a figure differs from its formula, or from the Form 1 figure that it cites.
    """
    from .reconcile.review import review

    with _progress() as progress:
        result = review(file, progress=progress, **options)
    _warn(*result.warnings)
    if as_json:
        _print_json(documents.review_of(result))
    else:
        from .report.terminal import show_review

        show_review(_screen(), result, in_full=True)
    click.get_current_context().exit(int(result.differs))


@commands.command(
    epilog=_examples("extract filing.pdf -o figures.xlsx", "extract filing.pdf --pages 6 --picture page6.png")
)
@file_argument
@click.option("-o", "--out", type=_PATH, help="A .csv, .xlsx or .parquet file. Without it, CSV is printed.")
@pages_option
@click.option("--picture", type=_PATH, metavar="PNG", help="Draw the rows and columns found on one page of a PDF.")
@json_option
def extract(file: Path, out: Path | None, pages: str | None, picture: Path | None, as_json: bool) -> None:
    """Read the exhibit tables: one row for each figure."""
    from .extract.reading import page_picture, read_filing
    from .report import tables

    if picture:
        tables.save(page_picture(file, pages), picture)
        click.echo(f"Wrote {picture}", err=True)
        if not (out or as_json):
            return
    if out:
        tables.check_suffix(out)
    with _progress() as progress:
        filing = read_filing(file, pages=pages, progress=progress)
    _warn(*filing.warnings)
    if out:
        tables.write_figures(filing, out)
        click.echo(f"Wrote {len(filing.cells):,} figures of {len(filing.exhibits)} exhibits to {out}", err=True)
    if as_json:
        _print_json(documents.extraction(filing))
    elif not out:
        sys.stdout.write(tables.csv_text(tables.figure_rows(filing), line_end="\n"))


@commands.command(epilog=_examples("compare 2023.pdf 2024.pdf", "compare 2023.txt 2024.xlsx -o changes.xlsx"))
@click.argument("old", type=_PATH)
@click.argument("new", type=_PATH)
@click.option("-o", "--out", type=_PATH, help="Write every change to a .csv, .xlsx or .parquet file.")
@click.option("--old-pages", "prior_pages", metavar="PAGES", help="Only these pages of OLD.")
@click.option("--new-pages", "pages", metavar="PAGES", help="Only these pages of NEW.")
@notes_option
@target_option
@json_option
def compare(old: Path, new: Path, out: Path | None, as_json: bool, **options: Any) -> None:
    """Match two filings' lines, and say what changed and why."""
    from .reconcile.review import review
    from .report import tables

    if out:
        tables.check_suffix(out)
    with _progress() as progress:
        result = review(new, prior=old, progress=progress, **options)
    _warn(*result.warnings)
    assert result.comparison is not None
    document = documents.comparison_of(result.comparison)
    if out:
        tables.write_table(tables.frame_of(tables.changes_of(document)), out)
        click.echo(f"Wrote the changes to {out}", err=True)
    if as_json:
        _print_json(document)
    else:
        from .report.terminal import show_comparison

        show_comparison(_screen(), result.comparison)


@commands.command(epilog=_examples('explain filing.pdf "Exhibit 2 at 39a" --depth 2'))
@file_argument
@click.argument("address", nargs=-1, required=True, metavar="ADDRESS")
@click.option("--depth", type=click.IntRange(0), help="Go only this many formulas down.")
@pages_option
@notes_option
@json_option
def explain(file: Path, address: tuple[str, ...], depth: int | None, as_json: bool, **options: Any) -> None:
    """Show the formulas and inputs under a figure.

    FILE is a filing or a model file.
    """
    from .model.scenarios import explanation

    branches = list(explanation(_open_model(file, **options), " ".join(address), depth))
    if as_json:
        _print_json(documents.explanation_of(branches))
    else:
        from .report.terminal import show_explanation

        show_explanation(_screen(), branches)
        if depth is None and len(branches) > _LONG_TREE:
            click.echo(f"That is {len(branches):,} lines. Add --depth 2 to see only the top.", err=True)


@commands.command(epilog=_examples('whatif filing.pdf --set "Exhibit 3 at 41d=9%"', "whatif model.txt"))
@file_argument
@click.option(
    "--set", "settings", multiple=True, metavar="ADDRESS=VALUE", help="A figure to change. Give it as often as needed."
)
@target_option
@pages_option
@notes_option
@json_option
def whatif(file: Path, settings: tuple[str, ...], target: str | None, as_json: bool, **options: Any) -> None:
    """Change figures, and recompute down to the rates.

    FILE is a filing or a model file. With nothing set, the model is run as it stands.
    """
    from .model.scenarios import what_if

    if wrong := [setting for setting in settings if "=" not in setting]:
        raise TieoutError(f'--set {wrong[0]!r} has no value. Write it like --set "Exhibit 3 at 41d=9%".')
    scenario = what_if(_open_model(file, **options), dict(setting.rsplit("=", 1) for setting in settings), target)
    if as_json:
        _print_json(documents.scenario_of(scenario))
    else:
        from .report.terminal import show_scenario

        show_scenario(_screen(), scenario)


@commands.command(epilog=_examples("model filing.pdf -o model.txt"))
@file_argument
@click.option("-o", "--out", type=_PATH, help="The file to write. Without it, the model is printed.")
@pages_option
@notes_option
@json_option
def model(file: Path, out: Path | None, as_json: bool, **options: Any) -> None:
    """Write the formula model as text, to edit and run."""
    from .model.textform import model_text
    from .report.tables import save

    text = model_text(_open_model(file, **options))
    if out:
        save(text.encode(), out)
        click.echo(f"Wrote {out}", err=True)
    if as_json:
        _print_json({"model": text})
    elif not out:
        sys.stdout.write(text)


@commands.command(
    epilog=_examples(
        'form1 form1.zip 207:58g 323:197b --respondent "Central Maine"', "form1 --blank filing.pdf -o form1.xlsx"
    )
)
@click.argument("source", type=_PATH)
@click.argument("citations", nargs=-1, metavar="CITATION...")
@respondent_option
@click.option("--year", type=int, help="Which report year, where the source has several.")
@click.option("--blank", is_flag=True, help="SOURCE is a filing: write a sheet to type in the figures that it cites.")
@click.option("-o", "--out", type=_PATH, help="With --blank, a .csv or .xlsx file. Without it, CSV is printed.")
@json_option
def form1(
    source: Path, citations: tuple[str, ...], blank: bool, out: Path | None, as_json: bool, **choice: Any
) -> None:
    """Look up Form 1 figures by page, line and column."""
    if blank and not citations:
        _write_blank(source, out, as_json)
        return
    if blank or out or not citations:
        raise TieoutError("Give citations to look up, such as 207:58g; or --blank, with -o for a sheet to fill in.")
    from .reconcile.form1.sources import open_form1

    opened = open_form1(source, **choice)
    _warn(*opened.warnings)
    answers = [opened.look_up(citation) for citation in citations]
    if as_json:
        _print_json(documents.answers_of(opened, answers))
    else:
        from .report.terminal import show_answers

        show_answers(_screen(), opened, answers)


def _write_blank(filing: Path, out: Path | None, as_json: bool) -> None:
    from .extract.reading import read_filing
    from .reconcile.form1.blank import blank_sheet
    from .report import tables

    if out and os.path.isfile(out):  # noqa: PTH113 - never raises
        raise TieoutError(f"{out}: it exists, and may hold figures that you typed. Delete it, or choose another name.")
    with _progress() as progress:
        read = read_filing(filing, progress=progress)
    _warn(*read.warnings)
    header, *rows = blank_sheet(read)
    if out:
        tables.write_rows([header, *rows], out)
        click.echo(f"Wrote {len(rows)} citations to {out}", err=True)
    if as_json:
        _print_json({"citations": [dict(zip(header, row, strict=True)) for row in rows]})
    elif not out:
        sys.stdout.write(tables.csv_text([header, *rows], line_end="\n"))


@commands.command(epilog=_examples("load filings form1.zip --db archive.sqlite"))
@click.argument("paths", type=_PATH, nargs=-1, required=True, metavar="PATH...")
@db_option
@click.option(
    "--manifest", type=_PATH, help="A CSV that corrects utilities, tariffs and years, and gives former names."
)
@click.option("--workers", type=click.IntRange(1), help="How many processes. By default, one for each core.")
@click.option(
    "--timeout", type=click.FloatRange(0, min_open=True), metavar="SECONDS", help="Give up on one file after this long."
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on a Dask cluster. Needs the cluster extra.")
@click.option("--reread", is_flag=True, help="Read again the files that are already there.")
@json_option
def load(paths: tuple[Path, ...], db: Path, as_json: bool, **options: Any) -> None:
    """Load files, folders and zips into an archive.

    The exit status is 1 if some file failed. The others are loaded all the same.
    """
    from .archive.loading import load

    # The Windows shell leaves `*.pdf` for the program to expand.
    paths = tuple(found for path in paths for found in _matches(path))
    with _progress("Loading") as progress:
        summary = load(paths, db, progress=progress, **{k: v for k, v in options.items() if v is not None})
    _warn(*summary.warnings)
    if as_json:
        _print_json(summary.document())
    else:
        screen = _screen()
        screen.say(summary.sentence())
        for failure in summary.failed:
            screen.say(f"{failure.path}: {failure.reason}", 2)
    click.get_current_context().exit(int(bool(summary.failed)))


@commands.command("list", epilog=_examples("list --db archive.sqlite"))
@db_option
@json_option
def list_files(db: Path, as_json: bool) -> None:
    """List the files in an archive."""
    from .archive.reading import Archive

    archive = Archive(db)
    _warn(*archive.warnings())
    if as_json:
        _print_json({"filings": archive.files()})
    else:
        from .report.terminal_archive import show_files

        show_files(_screen(), archive.files())


@commands.command(epilog=_examples('history "Transmission Plant" --db archive.sqlite -o trends.html'))
@click.argument("label")
@db_option
@click.option("--utility", metavar="NAME", help="Only this utility.")
@click.option("-o", "--out", type=_PATH, metavar="HTML", help="Also write a page of trends.")
@json_option
def history(label: str, db: Path, utility: str | None, out: Path | None, as_json: bool) -> None:
    """Show a line's values year by year, by its approximate label."""
    from .archive.reading import Archive

    archive = Archive(db)
    _warn(*archive.warnings())
    found = archive.series(label, utility=utility)
    if out:
        from .report.trends import write_trends

        write_trends(found.document(), out)
        click.echo(f"Wrote {out}", err=True)
    if as_json:
        _print_json(found.document())
    else:
        from .report.terminal_archive import show_history

        show_history(_screen(), found.document())


@commands.command(
    epilog=_examples(
        "export --db archive.sqlite -o cells.parquet", "export --db archive.sqlite --table findings -o findings.xlsx"
    )
)
@db_option
@click.option(
    "--table",
    default="cells",
    type=str.lower,
    metavar="NAME",
    help="cells (the default), filings, findings, ties, history, form1s or failures.",
)
@click.option("-o", "--out", type=_PATH, required=True, help="A .csv, .xlsx or .parquet file.")
@json_option
def export(db: Path, table: str, out: Path, as_json: bool) -> None:
    """Write one of an archive's tables to a file."""
    from .archive.reading import Archive
    from .report import tables

    tables.check_suffix(out)
    archive = Archive(db)
    _warn(*archive.warnings())
    frame = archive.table(table)
    tables.write_table(frame, out)
    click.echo(f"Wrote {len(frame):,} rows to {out}", err=True)
    if as_json:
        _print_json({"table": table, "rows": len(frame), "path": str(out)})


@commands.command(epilog=_examples("validate --db archive.sqlite", "validate --write-suite suite.json"))
@click.option("--db", type=_PATH, metavar="ARCHIVE", help="The archive, one SQLite file.")
@click.option("--suite", type=_PATH, help="Your own Great Expectations suite, in place of the standard one.")
@click.option("--write-suite", type=_PATH, metavar="FILE", help="Write the standard suite, to edit, and stop.")
@click.option("--docs", type=_PATH, metavar="DIR", help="Also write Data Docs to this folder.")
@json_option
def validate(db: Path | None, suite: Path | None, write_suite: Path | None, docs: Path | None, as_json: bool) -> None:
    """Run the quality gate over an archive.

    The exit status is 1 if an expectation failed.
    """
    from .archive import quality

    if write_suite:
        quality.write_suite(write_suite)
        click.echo(f"Wrote {write_suite}", err=True)
        if as_json:
            _print_json({"suite": str(write_suite)})
        return
    if db is None:
        raise TieoutError("Name the archive with --db.")
    result = quality.validate(db, suite=suite, docs=docs)
    if as_json:
        _print_json(result.document())
    else:
        from .report.terminal_archive import show_validation

        show_validation(_screen(), result.document())
    click.get_current_context().exit(int(not result.passed))


def _status() -> int:
    """Run the command. Click's own `main` is not used, since it answers Ctrl-C and a closed pipe with status 1."""
    try:
        with commands.make_context("tieout", sys.argv[1:]) as context:
            commands.invoke(context)
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.ClickException as error:
        error.show()
        return 2
    finally:
        sys.stdout.flush()
    return 0


def main() -> None:
    # A filing is many small records and few cycles, which the default threshold spends a sixth of the time seeking.
    gc.set_threshold(200_000, 50, 100)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace", encoding=None if stream.isatty() else "utf-8")
    try:
        sys.exit(_status())
    except KeyboardInterrupt:
        _stop("interrupted.", _INTERRUPTED)
    except TieoutError as error:
        _stop(str(error))
    except Exception as error:
        if _is_closed_pipe(error):
            _drop_output()
            return
        if isinstance(error, OSError) and error.errno == errno.ENOSPC:
            _drop_output()
            _stop("the disk is full. Make room, and run this again.")
        if os.environ.get("TIEOUT_TRACEBACK"):
            raise
        _stop(f"{type(error).__name__}: {error}. This is a fault in tieout; set TIEOUT_TRACEBACK=1 to see where.")


def _is_closed_pipe(error: Exception) -> bool:
    """Windows reports a write to a closed pipe as an invalid argument, with no file's name."""
    invalid = isinstance(error, OSError) and error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or (invalid and sys.platform == "win32" and not sys.stdout.isatty())


def _drop_output() -> None:
    """Python flushes once more as it exits, and would print the same error."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _stop(message: str, status: int = 2) -> NoReturn:
    click.echo(f"tieout: {' '.join(message.splitlines())}", err=True)
    sys.exit(status)


if __name__ == "__main__":
    main()
