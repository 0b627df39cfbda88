"""A real respondent's figures are stamped onto FERC's blank form. No filed Form 1 PDF is at hand."""

import io
import re

import pdfplumber
import pypdfium2 as pdfium
import pytest
from reportlab.pdfgen.canvas import Canvas

from tieout.model.errors import UnreadableFile
from tieout.reconcile.form1.amounts import Place
from tieout.reconcile.form1.linemap import first_page
from tieout.reconcile.form1.sources import open_form1

PAGES = {23: "110", 24: "111", 25: "112", 27: "114", 28: "115", 29: "117", 38: "200", 43: "206", 45: "207"}
PAGES |= {49: "219", 52: "227", 60: "232", 89: "321", 91: "323", 96: "330", 100: "336", 106: "354", 114: "401b"}


def places_on(page):
    """Where each line and column ends, found with another library than the product's."""
    words = page.extract_words(x_tolerance=1)
    margin = next(word for word in words if word["text"] == "No." and not 60 < word["x0"] < 500)
    numbers = [
        word
        for word in words
        if word["text"].isdigit() and word["top"] > margin["top"] and abs(word["x1"] - margin["x1"]) < 8
    ]
    marks = [w for w in words if re.fullmatch(r"\([b-n]\)", w["text"]) and 0 < numbers[0]["top"] - w["top"] < 24]
    for number in numbers:
        walls = [edge["x0"] for edge in page.vertical_edges if edge["top"] < number["top"] + 4 < edge["bottom"]]
        for mark in marks:
            right = min((wall for wall in walls if wall > mark["x1"]), default=mark["x1"] + 30)
            yield number["text"], mark["text"][1], right - 2, page.height - number["bottom"] + 2


def stamp(blank, target, figures, period="2019/Q4", pages=PAGES):
    """Writes the stamped form, and gives the figures that were stamped."""
    stamped = {}
    document = pdfium.PdfDocument(blank)
    with pdfplumber.open(blank) as form:
        for index, printed in pages.items():
            page, ink = form.pages[index - 1], io.BytesIO()
            canvas = Canvas(ink, (page.width, page.height))
            canvas.setFont("Helvetica", 7)
            words = {word["text"]: word for word in reversed(page.extract_words())}
            canvas.drawString(words["Name"]["x0"], page.height - words["Name"]["bottom"] - 11, "Example Power Co")
            canvas.drawString(words["End"]["x0"] + 40, page.height - words["End"]["bottom"] + 2, period)
            for line, column, x, y in places_on(page):
                place = Place(first_page(printed), line, column)
                if (value := figures.get(place)) is not None:
                    negative = f"(   {-value:,})" if index % 2 else f"{value:,}"
                    canvas.drawRightString(x, y, negative if value < 0 else f"{value:,}")
                    stamped[place] = value
            if printed == "330":
                canvas.drawRightString(x, y - 25, "7,654,321")
            canvas.save()
            sheet = document[index - 1]
            sheet.insert_obj(pdfium.PdfDocument(ink.getvalue()).page_as_xobject(0, document).as_pageobject())
            sheet.gen_content()
    document.save(target)
    return stamped


def test_every_stamped_figure_is_read_at_its_place_and_nothing_else(shared, central_maine, tmp_path):
    figures = {place: amount.value for place, amount in central_maine.figures.fixed.items()}
    figures |= {item.place: item.amount.value for item in central_maine.figures.items_at("232", "f")[:20]}
    stamped = stamp(shared / "form1" / "blank-form-2014.pdf", tmp_path / "form.pdf", figures)
    form1 = open_form1(tmp_path / "form.pdf")
    read = {place: amount.value for place, amount in form1.figures.fixed.items() if amount.value is not None}
    read |= {item.place: item.amount.value for item in form1.figures.items}
    assert len(stamped) > 500
    assert read == stamped | {Place("328", "35", "n"): 7_654_321}
    assert (form1.respondent, form1.year) == ("Example Power Co", 2019)
    assert form1.look_up("207:48g-57g").value == form1.look_up("207:58g").value == 2_549_435_033
    assert form1.look_up("205:8g").reason == "Blank on the form."


def test_a_blank_form_a_quarterly_report_and_another_pdf_are_refused(shared, tmp_path):
    blank = shared / "form1" / "blank-form-2014.pdf"
    stamp(blank, tmp_path / "q2.pdf", {Place("204", "58", "g"): 1}, "2019/Q2", {45: "207"})
    for path, cause in [
        (blank, "blank Form 1"),
        (tmp_path / "q2.pdf", "quarterly report for 2019/Q2"),
        (shared / "pdfs" / "printed.pdf", "no Form 1 page"),
    ]:
        with pytest.raises(UnreadableFile, match=cause):
            open_form1(path)
