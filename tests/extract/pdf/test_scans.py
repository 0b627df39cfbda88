"""Pages that need OCR, read by the real Tesseract. Every table here is made up."""

import re

import pytest
from PIL import Image
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from tieout.extract.pdf.reader import read_pdf
from tieout.model.findings import Kind


@pytest.fixture
def tesseract(program):
    return program("tesseract")


@pytest.fixture
def no_tesseract(monkeypatch, tmp_path):
    for name in ("PATH", "PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA"):
        monkeypatch.setenv(name, str(tmp_path))


@pytest.fixture
def printout(new_page, plant, picture_of):
    """A picture of a page that holds the table, and whatever else `more` draws."""

    def draw(rows=plant, more=lambda page: None):
        page = new_page("original.pdf")
        page.table(rows)
        page.rule(45, 103, 455, 103)
        more(page)
        page.save()
        return picture_of(page.path)

    return draw


def paste(page, picture):
    page.drawImage(ImageReader(picture), 0, 0, 612, 792)


def test_a_scan_is_read_and_marked_as_ocr(tesseract, page, printout, plant, tables, entries):
    paste(page, printout())
    page.left(50, 20, "Document Accession #: 20220615-5001")
    grid = page.read()
    assert (tables(grid), grid.findings) == ([plant], ())
    assert {entry.source.reader for entry in entries(grid)} == {"ocr"}
    assert entries(grid)[-1].source.box == pytest.approx((405, 158, 450, 167), abs=1.5)


@pytest.mark.parametrize("degrees", [1.5, 90, 179])
def test_a_crooked_or_turned_scan(tesseract, printout, plant, tables, tmp_path, degrees):
    picture = printout().crop((0, 0, 2100, 1000)).rotate(degrees, Image.BICUBIC, expand=True, fillcolor=255)
    picture.point(lambda level: 255 * (level > 140)).convert("1").save(tmp_path / "scan.pdf", resolution=300)
    assert tables(read_pdf(tmp_path / "scan.pdf")) == [plant]


def test_lone_signs_survive_a_scan(tesseract, page, printout, tables):
    rows = ["||a|b|c = a * b", "1|Land Rights|-$4,200|0|-", "2|Station Equipment|-75|2.5%|$8,100"]
    paste(page, printout(rows))
    found = [row.replace("- ", "-") for row in tables(page.read())[0]]
    assert found == rows


def test_a_struck_figure_in_a_scan_is_unreadable(tesseract, page, printout, tables):
    paste(page, printout(more=lambda original: original.rule(313, 123, 361, 123)))
    row = tables(page.read())[0][2]
    assert row.startswith("2|Station Equipment|") and row.endswith("?|31,872,440")


def test_a_faulty_ocr_layer_gives_way_to_a_fresh_reading(tesseract, page, printout, plant, tables):
    paste(page, printout())
    page.table([row.replace("48,330,906", "43,33O,906").replace("9,615", "9,815") for row in plant], mode=3)
    assert tables(page.read()) == [plant]


def test_an_ocr_layer_under_its_scan_is_one_too(tesseract, page, printout, plant, tables):
    page.table([row.replace("9,615", "9,815") for row in plant])
    paste(page, printout())
    assert tables(page.read()) == [plant]


def test_real_text_on_a_background_picture_is_not_ocr(page, plant, entries):
    paste(page, Image.new("L", (60, 80), 235))
    page.table(plant)
    assert {entry.source.reader for entry in entries(page.read())} == {"pdfium"}


def test_without_tesseract_an_ocr_layer_is_used_and_marked(no_tesseract, page, printout, plant, tables, entries):
    paste(page, printout())
    page.table([row.replace("(412,078)", "(412.078)") for row in plant], mode=3)
    grid = page.read()
    assert tables(grid) == [[row.replace("(412,078)", "(412.078)?") for row in plant]]
    assert {entry.source.reader for entry in entries(grid)} == {"ocr"}


def test_a_font_with_no_character_map_is_read_by_ocr(tesseract, page, plant, tables, entries):
    pdfmetrics.registerFont(TTFont("Scrambled", "Vera.ttf", asciiReadable=False))
    page.setFont("Scrambled", 9)
    page.table(plant)
    page.save()
    page.path.write_bytes(re.sub(rb"/ToUnicode", b"/NoUnicode", page.path.read_bytes()))
    grid = read_pdf(page.path)
    assert tables(grid) == [plant]
    assert {entry.source.reader for entry in entries(grid)} == {"ocr"}


def test_a_table_pasted_into_text_as_a_picture(tesseract, page, printout, plant, tables, paragraphs):
    lines = ["The balances that the company used in its filing are those shown in the table on this page."] * 4
    for y, line in zip((60, 72, 300, 312), lines, strict=True):
        page.left(50, y, line)
    page.drawImage(ImageReader(printout().crop((150, 330, 2025, 747))), 50, 600, 450, 100)
    grid = page.read()
    assert (tables(grid), paragraphs(grid)) == ([plant], lines)


def test_without_tesseract_the_pages_are_named_with_the_remedy(no_tesseract, page, printout, plant, tables):
    picture = printout().resize((255, 330))
    for scanned in (True, True, False, True):
        page.setFont("Helvetica", 9)
        paste(page, picture) if scanned else page.table(plant)
        page.showPage()
    grid = page.read()
    (finding,) = grid.findings
    assert (finding.code, finding.kind, tables(grid)) == ("page-needs-ocr", Kind.CONVERSION, [plant])
    assert "Pages 1-2, 4 " in finding.message and "apt install tesseract-ocr" in finding.message


def test_a_tesseract_that_cannot_run_is_reported(tesseract, page, printout, monkeypatch, tmp_path):
    monkeypatch.setenv("TESSDATA_PREFIX", str(tmp_path))
    paste(page, printout())
    (finding,) = page.read().findings
    assert finding.code == "page-unreadable" and "Tesseract failed" in finding.message


def test_a_blank_page_is_no_problem(no_tesseract, page):
    page.showPage()
    assert page.read().findings == ()
