"""The filing in these tests is made up."""

import csv
import io
import subprocess
from collections import Counter
from decimal import Decimal
from pathlib import Path

import pytest

from tieout.extract.grid import Block, Break, Paragraph
from tieout.extract.reading import read_filing
from tieout.extract.text.reader import read_text
from tieout.model.errors import UnreadableFile

ROWS = [
    ["Rate Year June 1, 2030"],
    ["Exhibit 2"],
    [],
    ["Line", "Description", "a Value", "Reference(s)"],
    ["1", "Plant", "", ""],
    ["2", "Lines, towers", "$ 1,234,567", "FF1 at 207:58g"],
    ["3", "Depreciation", "$ (234,567)", "Company Records"],
    ["4", "", "", ""],
    ["5", "Total", "$ 1,000,000", "Sum [2a, 3a]"],
    ["6", "Return", "8.71%", "Note 1"],
    [],
    ["Notes"],
    ["1 Set by the tariff, not by this formula."],
]
TABS = "\n".join(map("\t".join, ROWS))


def grid(text):
    return read_text(text.encode(), Path("filing.txt")).items


def saved(delimiter, padded=False, **options):
    text = io.StringIO()
    rows = [row + [""] * (4 - len(row)) * padded for row in ROWS]
    csv.writer(text, delimiter=delimiter, **options).writerows(rows)
    return text.getvalue()


def markdown():
    lines = [f"| {' | '.join(row)} |" if len(row) > 1 else "".join(row) for row in ROWS]
    return "\n".join([*lines[:4], "|---|---|--:|---|", *lines[4:]])


def spaced():
    return "\n".join("{:<6}{:<20}{:>14}   {}".format(*row) if len(row) > 1 else "".join(row) for row in ROWS)


def test_cells_keep_their_physical_column_and_text_line():
    title, block = grid("Title\n\n1\tPlant\t\\$\t\t5\n")
    assert (title.text, title.source.text_line) == ("Title", 1)
    assert not block.aligned
    entries = [(entry.text, entry.column, entry.source.text_line) for entry in block.rows[0].entries]
    assert entries == [("1", 0, 3), ("Plant", 1, 3), ("$", 2, 3), ("5", 4, 3)]


@pytest.mark.parametrize(
    "text",
    [
        TABS,
        TABS.replace("\n", "\t\n"),
        "\n".join(line.rstrip("\t") for line in TABS.split("\n")),
        saved(","),
        saved(",", padded=True),
        saved(",", padded=True).replace('"Rate Year June 1, 2030",,,', "Rate Year June 1, 2030"),
        saved(",", padded=True).replace("Reference(s)\r\n", "Reference(s)\r\n,,,\r\n"),
        saved(",").replace("Line,Description,a Value,", "Line, Description, a Value, "),
        saved(";", padded=True),
        "sep=;\n" + saved(";"),
        saved("\t", padded=True, quoting=csv.QUOTE_ALL),
        markdown(),
        spaced(),
    ],
)
def test_every_way_of_saving_gives_the_same_filing(text, tmp_path):
    path = tmp_path / "révisé filing"
    path.write_bytes(text.encode("utf-16"))
    filing = read_filing(path)
    assert [(cell.address, cell.label, cell.value) for cell in filing.cells.values()] == [
        ("Exhibit 2 at 2a", "Lines, towers", 1234567),
        ("Exhibit 2 at 3a", "Depreciation", -234567),
        ("Exhibit 2 at 5a", "Total", 1000000),
        ("Exhibit 2 at 6a", "Return", Decimal("0.0871")),
    ]
    total = filing.cells["Exhibit 2 at 5a"]
    assert "1,000,000" in text.splitlines()[total.source.text_line - 1]
    assert filing.row_of(total).reference == "Sum [2a, 3a]"
    assert [note.mark for note in filing.exhibits[0].notes] == ["1"]
    assert "Rate Year June 1, 2030" in [item.text for item in grid(text) if isinstance(item, Paragraph)]


def test_a_quotation_in_converted_text_swallows_no_table():
    items = grid('"The rate\n\n1\tPlant\t5\n\nis just"\n')
    assert [type(item) for item in items] == [Paragraph, Block, Paragraph]


@pytest.mark.parametrize("text", [TABS, spaced()])
def test_a_form_feed_starts_a_page_but_not_a_line(text):
    items = grid(f"{text}\n\f{text}")
    top = max(index for index, item in enumerate(items) if isinstance(item, Break))
    assert items[top + 1].source.text_line == len(ROWS) + 1


def test_a_struck_out_figure_is_not_read():
    (block,) = grid("1\tPlant\t<del>1,234</del>\t5")
    assert [entry.unreadable for entry in block.rows[0].entries] == [False, False, True, False]


def test_decimal_commas_are_refused_rather_than_guessed():
    with pytest.raises(UnreadableFile, match=r"text line 2 has 1\.234,56.*US number formats"):
        grid("1;Plant;1.234\n2;Land;1.234,56\n")


def test_an_unquoted_thousands_separator_is_refused_rather_than_split():
    with pytest.raises(UnreadableFile, match="text line 3, 1,234 may be one amount or two cells"):
        grid("Line,Description,Value\n1,Land,56\n2,Plant,1,234\n")


def test_commas_within_amounts_do_not_make_a_csv():
    assert {type(item) for item in grid("1 Plant $ 1,234,567\n2 Land $ 45,678\n")} == {Paragraph}


def test_a_column_that_drifts_down_the_page_stays_one_column():
    (block,) = grid(
        "Line  Description            a             b       Reference\n"
        " 1    Plant           $      1,317 $       2,950 FF1 at 207\n"
        " 2    Land            $      8,204 $       4,016 FF1 at 208\n"
        " 3    Other                $      5,000 $       6,000 FF1 at 209\n"
    )
    assert [[entry.text for entry in row.entries[2:4]] for row in block.rows[1:]] == [
        ["$ 1,317", "$ 2,950"],
        ["$ 8,204", "$ 4,016"],
        ["$ 5,000", "$ 6,000"],
    ]
    assert len({tuple(entry.column for entry in row.entries) for row in block.rows}) == 1


def test_pdftotext_of_the_printed_figures(shared, program, tmp_path):
    path = tmp_path / "printed.txt"
    subprocess.run([program("pdftotext"), "-layout", shared / "pdfs" / "printed.pdf", path], check=True)
    found = Counter((cell.line, cell.value) for cell in read_filing(path).cells.values())
    with (shared / "answers" / "printed.csv").open(encoding="utf-8") as file:
        wanted = Counter((row["line"], Decimal(row["value"])) for row in csv.DictReader(file))
    assert (wanted & found).total() >= 0.995 * wanted.total()


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("1\tPlant\t5" + "\n" * 1_000_001, "1,000,000 lines"),
        ("1\t" * 501, "500 columns"),
        (("1\t" * 400 + "\n") * 2_501, "1,000,000 cells"),
        ("1  " * 2_001, "2,000 words"),
    ],
    ids=["lines", "columns", "cells", "words"],
)
def test_text_past_a_limit_is_refused(text, limit):
    with pytest.raises(UnreadableFile, match=f"limit of {limit}"):
        grid(text)
