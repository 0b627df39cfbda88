"""Telling how a text sets its cells apart, and cutting it into rows accordingly."""

import csv
import io
import re
from collections.abc import Iterator
from enum import StrEnum
from itertools import islice, pairwise
from pathlib import Path

from ...model.errors import UnreadableFile
from ...model.limits import MAX_COLUMNS
from .delimited import Record, declared_delimiter, split_records, within_limits


class Format(StrEnum):
    """In order of preference, since an amount's commas and a label's double space prove little."""

    TABS = "\t"
    MARKDOWN = "|"
    SEMICOLONS = ";"
    SPACES = "  "
    COMMAS = ","


_LINES_SAMPLED = 20_000
_LONGEST_ROW = 5_000
_FIGURE = r"""[ "*\\$(+\-−–]{0,30}[\d.][\d,.]{0,40}[ %)*"]{0,9}"""
_A_FIGURE_SET_APART = {
    Format.TABS: re.compile(rf"[^\t]\t+{_FIGURE}(?:\t|$)"),
    Format.MARKDOWN: re.compile(rf"\|{_FIGURE}(?:\||$)"),
    Format.SEMICOLONS: re.compile(rf";{_FIGURE}(?:;|$)"),
    Format.SPACES: re.compile(rf"\S  +(?! ){_FIGURE}(?: |$)"),
    # Not the comma within `1,234`, nor that of `June 1, 2018`.
    Format.COMMAS: re.compile(rf",(?!(?<=\d,)(?:\d{{3}}(?!\d)| \d{{4}})){_FIGURE}(?:,|$)"),
}
_PIPE = re.compile(r"(?<!\\)\|")
_MARKDOWN_RULE = re.compile(r"[ |:+=-]*(?:\|[ :]*-|-[ :]*\||\+[-=])[ |:+=-]*")
_AMOUNT_OPENS = re.compile(r"(?:.*\$ ?)?[-(]?[1-9]\d{0,2}")
_AMOUNT_GOES_ON = re.compile(r"\d{3}(?:\.\d+)?\)?")


def format_of(text: str) -> Format:
    """The way of setting cells apart that gives about the most lines a figure in a cell of its own."""
    if (declared := declared_delimiter(text)) in set(Format):
        return Format(declared)
    numeric = (line for line in text.split("\n") if re.search(r"\d", line))
    lines = [line[:_LONGEST_ROW] for line in islice(numeric, _LINES_SAMPLED)]
    counts = {
        form: sum(form in line and pattern.search(line) is not None for line in lines)
        for form, pattern in _A_FIGURE_SET_APART.items()
    }
    return next(form for form in Format if 2 * counts[form] >= max(counts.values()))


def records_of(text: str, form: Format, path: Path) -> list[Record]:
    """Every line's cells, with their markup. A line that has no delimiter is one cell."""
    if form is Format.MARKDOWN:
        return list(within_limits(_markdown(text), path))
    if form is Format.TABS and not _is_quoted(text):
        lines = enumerate(text.split("\n"), 1)
        return list(within_limits(((number, line.split("\t", MAX_COLUMNS)) for number, line in lines), path))
    records = split_records(text, form, path)
    if form is Format.COMMAS:
        records = _with_sentences_whole(records, text.split("\n"))
        _refuse_bare_commas(records, path)
    return records


def _is_quoted(text: str) -> bool:
    """A spreadsheet quotes cells even between tabs. A converter's quotation marks are just text."""
    if declared_delimiter(text) or not re.search(r'(?:^|\t)"', text, re.MULTILINE):
        return declared_delimiter(text) is not None
    try:
        rows = csv.reader(io.StringIO(text), delimiter="\t", strict=True)
        return not any("\t" in cell and "\n" in cell for row in rows for cell in row)
    except csv.Error:
        return False


def _markdown(text: str) -> Iterator[Record]:
    lines = [line.strip() for line in text.split("\n")]
    ruled = False
    for number, (line, following) in enumerate(pairwise([*lines, ""]), 1):
        ruled = "|" in line and (ruled or _MARKDOWN_RULE.fullmatch(following) is not None)
        if _MARKDOWN_RULE.fullmatch(line) and ("--" in line or ":" in line):
            continue
        if line.startswith("|") or ruled:
            inner = line.removeprefix("|")
            cells = _PIPE.split(inner if inner.endswith("\\|") else inner.removesuffix("|"))
            yield number, [*cells, ""]
        else:
            yield number, [line]


def _with_sentences_whole(records: list[Record], lines: list[str]) -> list[Record]:
    """An unquoted title, such as `Rate Year June 1, 2018`, has spaced commas and no row's width."""

    def is_tight(line: str) -> bool:
        return re.search(r',"|(?<!\d),[^ ,"]|,(?!\d{3})[^ ,"]', re.sub(r'"[^"]*"', '""', line)) is not None

    widths = {len(cells) for number, cells in records if is_tight(lines[number - 1])}

    def whole(line: str, cells: list[str]) -> list[str]:
        is_row = not widths or len(cells) in widths or '"' in line or ", " not in line or not cells[0]
        return cells if is_row else [line.rstrip(", ")]

    return [(number, whole(lines[number - 1], cells)) for number, cells in records]


def _refuse_bare_commas(records: list[Record], path: Path) -> None:
    """A row wider than its header, with `1` and `234` side by side, may mean 1,234."""
    width = 0
    for number, cells in records:
        if len(cells) > width > 1:
            for left, right in pairwise(cells[1:]):
                if _AMOUNT_OPENS.fullmatch(left) and _AMOUNT_GOES_ON.fullmatch(right):
                    cause = f"on text line {number}, {left},{right} may be one amount or two cells"
                    raise UnreadableFile(path, cause, "Put amounts in quotation marks, or remove their commas.")
        width = max(width, len(cells)) if any(cells) else 0
