"""The PDFs in ../shared: real ones from PG&E and ICDAR 2013, and those printed from the filed figures."""

import csv
import importlib.util
import json
from collections import Counter
from decimal import Decimal

import pytest

from tieout.extract.grid import Block
from tieout.extract.pdf.reader import read_pdf
from tieout.extract.reading import read_filing
from tieout.model.checking import check_filing
from tieout.model.figures import read_figure


def figures(grid):
    """Page, first entry of the row, and value, for each figure."""
    rows = [row for item in grid.items if isinstance(item, Block) for row in item.rows]
    return Counter(
        (entry.source.page, row.entries[0].text, figure.value)
        for row in rows
        for entry in row.entries[1:]
        if not entry.unreadable and (figure := read_figure(entry.text))
    )


def cells_of(filing):
    return [cell for exhibit in filing.exhibits for table in exhibit.tables for row in table.rows for cell in row.cells]


@pytest.fixture(scope="module")
def answers(shared):
    with (shared / "answers" / "printed.csv").open(encoding="utf-8") as file:
        return Counter((int(row["page"]), row["line"], Decimal(row["value"])) for row in csv.DictReader(file))


@pytest.mark.parametrize("name", ["printed", "printed-overprinted", "printed-sideways"])
def test_every_printed_figure_is_on_its_line_at_the_first_reading(shared, answers, entries, name):
    grid = read_pdf(shared / "pdfs" / f"{name}.pdf")
    assert not answers - figures(grid)
    assert {(entry.source.reader, entry.unreadable) for entry in entries(grid)} == {("pdfium", False)}


def test_the_page_of_smallest_type_is_read_from_a_picture_of_it(shared, answers, program, picture_of, tmp_path):
    program("tesseract")
    picture_of(shared / "pdfs" / "printed.pdf", 14).save(tmp_path / "scan.pdf", resolution=300, quality=90)
    wanted = Counter({(1, line, value): count for (page, line, value), count in answers.items() if page == 14})
    assert (wanted & figures(read_pdf(tmp_path / "scan.pdf"))).total() >= 0.99 * wanted.total()


def test_a_redline_reads_as_its_clean_copy_does(shared, tables):
    path = shared / "pdfs" / "pge-2020-redline.pdf"
    marked, clean = (tables(read_pdf(path, pages=[page]))[0] for page in (14, 29))

    def amounts(rows):
        return [[cell for cell in row.split("|") if read_figure(cell)] for row in rows if row[0].isdigit()]

    assert len(amounts(marked)) == 11
    assert amounts(marked) == amounts(clean)


@pytest.mark.parametrize("name, pages", [("settlement", [6, 7, 8]), ("application", [76, 77, 78])])
def test_real_tables_recompute_with_no_false_alarm(shared, name, pages):
    filing = read_filing(shared / "pdfs" / f"pge-2020-{name}.pdf", pages=pages)
    assert len(cells_of(filing)) > 500
    assert check_filing(filing).findings == ()


def test_the_printed_workbook_checks_the_same_as_a_pdf(shared, run):
    def statuses(name):
        cells = json.loads(run("check", shared / "pdfs" / name, "--json").stdout)["cells"]
        return Counter((cell["exhibit"], cell["line"], cell["column"], cell["status"]) for cell in cells)

    from_pdf = statuses("printed.pdf")
    assert from_pdf.total() >= 1239 and from_pdf == statuses("printed.xlsx")


def test_icdar_structure(shared):
    spec = importlib.util.spec_from_file_location("score", shared / "score.py")
    score = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(score)

    def read(path):
        blocks = [item for item in read_pdf(path).items if isinstance(item, Block)]
        return [
            (entry.source.page, table, index, entry.column, entry.text)
            for table, block in enumerate(blocks)
            for index, row in enumerate(block.rows)
            for entry in row.entries
            if entry.column
        ]

    assert score.icdar(read=read)[2] >= 0.98
