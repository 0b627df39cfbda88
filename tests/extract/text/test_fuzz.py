"""Seeded. For a longer run with fresh seeds: pytest tests/extract/text --hypothesis-profile long"""

import re
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st

from tieout.extract.grid import Block
from tieout.extract.reading import read_filing
from tieout.extract.repair.cells import mend_grid
from tieout.extract.text.delimited import read_rows
from tieout.extract.text.reader import read_text
from tieout.model.checking import check_filing
from tieout.model.errors import UnreadableFile
from tieout.model.figures import DASHES, plain, read_figure, write_figure

PATH = Path("fuzz.txt")
SCRAPS = [
    *["1", "2", "14 15", "1a", "2021", "$", "$ -", "-", "- 5", "$ 1,234", "(5,678)", "12.5%", "0.59734 20"],
    *["$ 581,844,16", "64", ")4", "(211,644", "2.630.343", "933.813", "1,234 $", "$ - 9", "5 -", "$ 1", "4.20"],
    *["φ", "· · ·", "•", "а", "С", "b", "c = a + b", "Line", "Total", "To", "tal Interest", "Plant", "Notes"],
    *["Line 1 + Line 2", "Sum Line 1:Line 3", "Exhibit 4 at 2a", "Reference(s)", "021 Actuals", "", "", ""],
    *['"', "**", "<u>", "<del>1</del>", "<sup>2</sup>", r"$\frac{a}{b}$", "\\", "|", "---", "\f", "sep=;", "&#0;"],
]
cells = st.one_of(st.sampled_from(SCRAPS), st.sampled_from(SCRAPS), st.text("0123456789$(),.%- aZ", max_size=9))
tables = st.lists(st.lists(cells, max_size=7), min_size=1, max_size=9)
delimiters = st.sampled_from(["\t", "\t", "\t", ",", ";", " | ", "    "])


def entries_of(grid):
    return [entry for item in grid.items if isinstance(item, Block) for row in item.rows for entry in row.entries]


def assert_well_formed(grid, lines):
    for block in (item for item in grid.items if isinstance(item, Block)):
        assert block.rows
        for row in block.rows:
            columns = [entry.column for entry in row.entries]
            assert columns and columns == sorted(set(columns)) and columns[0] >= 0
    for entry in entries_of(grid):
        assert entry.text and entry.text == entry.text.strip()
        assert 1 <= entry.source.text_line <= lines
        assert entry.repair or not entry.unreadable


@given(st.binary(max_size=200))
def test_any_bytes_are_read_or_refused(data):
    with suppress(UnreadableFile):
        assert all(any(cells) for _, cells in read_rows(data, PATH))
    with suppress(UnreadableFile):
        assert_well_formed(read_text(data, PATH), len(data) + 1)


@given(tables, delimiters)
def test_any_table_gives_a_well_formed_grid_before_and_after_mending(rows, delimiter):
    with suppress(UnreadableFile):
        grid = read_text("\n".join(map(delimiter.join, rows)).encode(), PATH)
        assert_well_formed(grid, len(rows))
        assert_well_formed(mend_grid(grid), len(rows))


@given(tables)
def test_mending_never_invents_or_reorders_a_digit(rows):
    with suppress(UnreadableFile):
        grid = read_text("\n".join(map("\t".join, rows)).encode(), PATH)
        for entry in entries_of(mend_grid(grid)):
            printed = iter("".join(e.text for e in entries_of(grid) if e.source == entry.source))
            assert all(digit in printed for digit in re.findall(r"\d", entry.text))


@given(st.text("0123456789$(),.%+ \xa0e_٣" + DASHES, max_size=14))
def test_a_figure_has_exactly_the_digits_that_are_printed(text):
    figure = read_figure(text)
    if figure is not None:
        assert plain(abs(figure.value)).replace(".", "").lstrip("0") == re.sub(r"\D", "", text).lstrip("0")


@given(st.integers(-(10**15), 10**15), st.integers(2, 8), st.booleans())
def test_a_written_figure_reads_back(digits, places, percent):
    value = Decimal(digits).scaleb(-places)
    figure = read_figure(write_figure(value, places, percent=percent))
    assert (figure.value, figure.places) == (value, places)


@given(tables)
def test_any_table_is_checked_or_refused(tmp_path_factory, rows):
    path = tmp_path_factory.getbasetemp() / "fuzz.txt"
    path.write_text("\n".join(map("\t".join, rows)), encoding="utf-8")
    with suppress(UnreadableFile):
        filing = read_filing(path)
        assert len(check_filing(filing).checks) == sum(len(list(e.cells)) for e in filing.exhibits)
