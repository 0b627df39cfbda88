"""Second readings of a page that pdfium left in doubt: pdfplumber's words, and camelot's ruled cells."""

import logging
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from io import BytesIO
from itertools import pairwise
from typing import Any

import pypdfium2 as pdfium

from .arranging import arrange, on_page
from .geometry import Matrix, Sheet, Word, inverse, moved, quarters_of, without_leaders
from .lines import is_figure
from .tables import TWO_IN_ONE, Cell, Part, Table, around, overlaps


def second_readings(
    document: Any, number: int, sheet: Sheet, first: list[tuple[str, Part]], *, ruled: bool
) -> Iterator[list[tuple[str, Part]]]:
    """The sheet as each other reader has it, the quicker first. A reader that fails offers nothing."""
    with suppress(Exception):
        single = _page_alone(document, number, quarters_of(sheet.to_page))
        with suppress(Exception):
            yield [("pdfplumber", part) for part in arrange(replace(sheet, words=_plumber_words(single)))]
        if ruled:
            tables = [on_page(table, sheet.to_page) for table in _camelot_tables(single, sheet)]
            rest = [each for each in first if not any(overlaps(each[1].box, table.box) for table in tables)]
            yield sorted([*rest, *(("camelot", table) for table in tables)], key=_top_on(sheet))


def _top_on(sheet: Sheet) -> Callable[[tuple[str, Part]], float]:
    to_sheet = inverse(sheet.to_page)
    return lambda each: moved(each[1].box, to_sheet)[1]


def _page_alone(document: Any, number: int, quarters: int) -> bytes:
    """The page as a PDF of its own turned clockwise, so that no reader parses the whole file."""
    single = pdfium.PdfDocument.new()
    try:
        single.import_pages(document, [number - 1])
        page = single[0]
        page.set_rotation((page.get_rotation() + 90 * quarters) % 360)
        page.set_mediabox(*page.get_bbox())
        page.close()
        file = BytesIO()
        single.save(file)
        return file.getvalue()
    finally:
        single.close()


@contextmanager
def _quietly() -> Iterator[None]:
    """Both libraries log and warn about oddities in a PDF that are no concern of the user's."""
    loggers = [logging.getLogger(name) for name in ("pdfminer", "playa", "camelot")]
    levels = [logger.level for logger in loggers]
    try:
        for logger in loggers:
            logger.setLevel(logging.CRITICAL)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)


def is_truly_blank(document: Any, number: int) -> bool:
    """pdfium shows a page whose contents are corrupt as a blank one, and does not say so."""
    import pdfplumber
    from pdfminer.pdftypes import stream_value

    with _quietly(), pdfplumber.open(BytesIO(_page_alone(document, number, 0))) as single:
        streams = map(stream_value, single.pages[0].page_obj.contents)
        return all(len(each.get_rawdata() or b"") < 64 or _is_drawing(each.get_data()) for each in streams)


def _is_drawing(contents: bytes) -> bool:
    """Whether these are a page's operators, which are plain text, and not what is left of them."""
    return bool(contents) and contents.isascii() and (b" " in contents or b"\n" in contents)


def _plumber_words(single: bytes) -> list[Word]:
    """pdfminer decodes fonts by its own tables, and reads the glyphs drawn where pdfium obeys ActualText."""
    import pdfplumber

    with _quietly(), pdfplumber.open(BytesIO(single)) as document:
        page = document.pages[0]
        left, top = page.bbox[:2]
        printed = page.filter(lambda each: bool(each.get("upright")) and each.get("text") != " ")
        found = printed.extract_words(x_tolerance_ratio=0.14, y_tolerance=1, use_text_flow=True, extra_attrs=["size"])
    words: list[Word] = []
    for each in found:
        if text := without_leaders(each["text"]).strip():
            size = max(float(each["size"]), 0.5)
            base = float(each["bottom"] - top) - 0.21 * size
            start, end = float(each["x0"] - left), float(each["x1"] - left)
            tied = bool(words) and 0.2 < (start - words[-1].right) / size < 0.34
            words.append(Word(base, start, end, size, text, len(words), tied))
    return words


def _camelot_tables(single: bytes, sheet: Sheet) -> list[Table]:
    """camelot finds rules in a picture of the page, so it sees them however they were drawn."""
    from camelot.io import read_pdf

    with _quietly():
        found = read_pdf(
            BytesIO(single), flavor="lattice", line_scale=40, suppress_stdout=True, layout_kwargs={"char_margin": 0.2}
        )
    to_sheet = (1.0, 0.0, 0.0, -1.0, 0.0, sheet.height)
    return [table for each in found if (table := _table(each, to_sheet))]


def _table(found: Any, to_sheet: Matrix) -> Table | None:
    rows = [row for cells in found.cells if (row := _row(cells, to_sheet))]
    first = next((i for i, row in enumerate(rows) if any(is_figure(c.text) for c in row[1:])), None)
    if first is None:
        return None
    columns = [(float(left), float(right)) for left, right in found.cols]
    return Table(rows, first, around([cell.box for row in rows for cell in row]), columns, ruled=True)


def _row(cells: list[Any], to_sheet: Matrix) -> list[Cell]:
    """A cell runs on through those that no rule parts from it."""
    starts = [index for index, cell in enumerate(cells) if not index or cell.left or cell.text.strip()]
    row = []
    for start, stop in pairwise([*starts, len(cells)]):
        first, last = cells[start], cells[stop - 1]
        words = first.text.split()
        if text := " ".join(words):
            box = moved((float(first.x1), float(first.y1), float(last.x2), float(last.y2)), to_sheet)
            crammed = not is_figure(text) and all(map(is_figure, words))
            row.append(Cell(text, start, box, 1 if is_figure(text) else stop - start, TWO_IN_ONE if crammed else None))
    return row
