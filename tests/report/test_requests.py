"""Which data requests are drafted, and how they read."""

import re
from dataclasses import replace

import docx
import pypdfium2
import pytest
import xlsxwriter

from tieout.reconcile.review import review
from tieout.report.requests import Part, draft_requests


def texts(reviewed, part=None):
    questions = (r.question for r in draft_requests(reviewed).requests if part in (None, r.part))
    return [" ".join([q.subject, q.statement, *q.asks, *(t for row in q.table for t in row)]) for q in questions]


def test_a_difference_is_asked_once_with_its_citation_and_figures(made_up):
    (text,) = texts(made_up(), Part.DIFFERENCES)
    assert "Refer to Exhibit 2, line 3, column (a), “Net Plant”. The filing shows $10,462,300." in text
    assert "“1a + 2a”, or 14,318,700 + (4,106,400), gives 10,212,300, a difference of 250,000." in text


def test_a_number_typed_over_a_formula_and_its_difference_draw_one_request(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "made-up.xlsx") as book:
        sheet = book.add_worksheet("Attachment H")
        sheet.write_row(0, 0, ["Line", "Description", "Amount", "Reference"])
        sheet.write_row(1, 0, [1, "Plant", 1234567, "Company Records"])
        sheet.write_row(2, 0, [2, "Reserve", -234111, "Company Records"])
        sheet.write_row(3, 0, [3, "Net plant", 1057890, "Line 1 + Line 2"])
        sheet.write_row(4, 0, [4, "Half of it", "", "Line 3 * 0.5"])
        sheet.write_formula(4, 2, "=C4*0.5", None, 528945)
    (text,) = texts(review(tmp_path / "made-up.xlsx"), Part.DIFFERENCES)
    assert "a difference of 57,434" in text and "typed number" in text


def test_an_accepted_finding_draws_no_request(made_up):
    (finding,) = (f for f in made_up().findings if f.code == "formula-differs")
    assert "Net Plant" not in " ".join(texts(made_up(notes=f"accept {finding.id}: settled")))


def test_only_unsupported_inputs_that_matter_are_asked_about(made_up):
    asked = " ".join(texts(made_up({"10,462,300|1a": "10,212,300|1a"}), Part.SUPPORT))
    assert "$412,345" in asked
    # The first is set by a docket, and the second cites a sheet that we lack: the gap is ours.
    assert "Return on Equity" not in asked and "Revenue Credits" not in asked
    small = {"412,345": "2,345", "1,438,458": "1,028,458"}
    assert "Operating Expense" not in " ".join(texts(made_up(small), Part.SUPPORT))


def test_a_large_change_is_asked_at_its_cause_and_not_at_its_totals(made_up):
    asked = texts(made_up(prior=True), Part.CHANGES)
    assert any("shows 412,345, and the filing for rate year 2023 showed 433,180: a decrease" in t for t in asked)
    assert not any("Total Revenue Requirement" in text for text in asked)


def test_an_input_that_departs_from_form_1(samples, tmp_path):
    form = tmp_path / "made-up.csv"
    text = (samples / "form1-example.csv").read_text(encoding="utf-8")
    form.write_text(re.sub("2,?549,?435,?033", "2549000000", text), encoding="utf-8")
    (text,) = texts(review(samples / "form1-example.txt", form1=form), Part.FORM1)
    assert "(FF1 at 207:58g), FERC Form No. 1 gives 2,549,000,000: a difference of 435,033." in text


def test_the_workpaper_is_not_called_form_1_and_an_inferred_name_has_its_title(published_package):
    reviewed, _ = published_package("mpd-2022")
    (text,) = texts(reviewed, Part.FORM1)
    assert "the filing's own Form 1 workpaper gives 46,554,709: a difference of 11,960" in text
    assert "Exhibit 4 (“Development of Transmission-Related Rate Base Components”)" in " ".join(texts(reviewed))


def test_two_schedules_with_one_forecast_rate_draw_one_request(published_package):
    (text,) = (t for t in texts(published_package("bhd-2024", "bhd-2023")[0]) if "0.6800%" in t)
    assert "Worksheet 12" in text and "also applies to Worksheet 13" in text


def test_nothing_rests_only_on_our_reading_of_a_damaged_page(published_package):
    reviewed, _ = published_package("bhd-2023")
    drafts = draft_requests(reviewed)
    doubtful = [f.id for f in reviewed.findings if f.kind == "conversion" or f.id in drafts.withheld]
    assert doubtful and not drafts.numbers.keys() & doubtful
    # One factor on every figure of a line is not something that damage does.
    assert any("7/12" in text for text in texts(reviewed))
    against_it = published_package("bhd-2024", "bhd-2023")[0]
    assert "0.59734" not in " ".join(texts(against_it))


@pytest.mark.parametrize("names", [("mpd-2022",), ("bhd-2023",), ("bhd-2024", "bhd-2023"), ("clp-2021",)])
def test_requests_accuse_nobody_and_use_none_of_our_own_names(names, published_package):
    reviewed, _ = published_package(*names)
    ours = r"text line|\bSheet \d|\brow \d|\.txt|tieout|F-[0-9a-f]{8}|against the original"
    blame = r"\b(?:errors?|wrong|incorrect|mistakes?|overstated?|improper|fail\w*|gains?)\b"
    questions = [request.question for request in draft_requests(reviewed).requests]
    assert not re.findall(ours, " ".join(texts(reviewed)))
    assert not re.findall(blame, " ".join(f"{q.statement} {' '.join(q.asks)}" for q in questions), re.I)


def test_word_numbers_the_requests_as_the_page_cites_them(made_up, package, libreoffice):
    reviewed = made_up(prior=True)
    (pdf,) = libreoffice("pdf", package(reviewed) / "data-requests.docx")
    text = "\n".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(pdf))
    subjects = [request.question.subject for request in draft_requests(reviewed).requests]
    assert re.findall(r"^(\d+)\. +(.+?)\s*$", text, re.M) == [(str(n), s) for n, s in enumerate(subjects, 1)]
    assert text.count("(a) ") >= len(subjects) > 2
    assert "Example Power Company" in text and "[requesting party]" in text


def test_control_characters_and_markup_reach_word_as_text(made_up, package):
    reviewed = made_up()
    cell = reviewed.filing.cells["Exhibit 2 at 3a"]
    filing = reviewed.filing.with_cells({cell.address: replace(cell, label="Net \x02 <w:p/> & Plant")})
    document = docx.Document(package(review(filing)) / "data-requests.docx")
    assert "Net \ufffd <w:p/> & Plant" in [paragraph.text for paragraph in document.paragraphs]
