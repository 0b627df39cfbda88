"""Pages that pdfium reads wrongly, and what reads them instead. Every table here is made up."""

import pytest
from PIL import Image, ImageDraw
from reportlab.lib.utils import ImageReader


@pytest.fixture
def readers(entries):
    return lambda grid: {entry.source.reader for entry in entries(grid)}


def test_a_sound_page_is_read_once(page, plant, readers):
    page.table(plant)
    assert readers(page.read()) == {"pdfium"}


def test_pdfplumber_is_kept_where_its_reading_makes_the_total_hold(page, plant, tables, readers):
    page.table([*plant[:2], "2|Station Equipment||31,872,440", *plant[3:]])
    # A stale tag for screen readers, which pdfium gives in place of what is printed.
    page.addLiteral("/Span <</ActualText (43,880,906)>> BDC")
    page.right(360, 126, "48,330,906")
    page.addLiteral("EMC")
    grid = page.read()
    assert (tables(grid), readers(grid)) == ([plant], {"pdfplumber"})


def test_a_total_that_is_wrong_on_the_page_is_left_as_printed(page, plant, tables, readers):
    wrong = [*plant[:-1], "5|Total|86,196,365|32,664,879"]
    page.table(wrong)
    grid = page.read()
    assert (tables(grid), readers(grid)) == ([wrong], {"pdfium"})


def test_camelot_is_kept_where_only_the_rules_of_a_pictured_form_tell_the_rows(page, tables, readers):
    rows = [
        "Account|Gross|Net",
        "Land|1,204,517|1,204,517",
        "Poles|27,046,159|9,000,100",
        "Total|28,250,676|10,204,617",
    ]
    form = Image.new("L", (1204, 644), 255)
    draw = ImageDraw.Draw(form)
    for index in range(5):
        draw.line((0, 2 + 160 * index, 1204, 2 + 160 * index), fill=0, width=3)
        draw.line((2 + 400 * index, 0, 2 + 400 * index, 644), fill=0, width=3)
    page.drawImage(ImageReader(form), 100, 792 - 261, 301, 161)
    for index, row in enumerate(rows):
        label, gross, net = row.split("|")
        # Typed into the form at any height in their boxes.
        page.left(105, 112 + 40 * index, label)
        page.right(295, 134 + 40 * index if index in (1, 2) else 112 + 40 * index, gross)
        page.right(395, 112 + 40 * index if index != 2 else 134 + 40 * index, net)
    grid = page.read()
    assert (tables(grid), readers(grid)) == ([rows], {"camelot"})
