"""What goes wrong between the ink on a page and its text layer. Every table here is made up."""

import pypdfium2 as pdfium
import pytest
from reportlab.pdfbase.pdfdoc import PDFArray, PDFDictionary, PDFName

from tieout.extract.pdf.reader import read_pdf


@pytest.mark.parametrize("offset", [0, 0.3, 0.7])
def test_overprinted_bold_is_read_once(page, plant, tables, offset):
    page.table(plant)
    page.translate(offset, offset / 2)
    page.table(plant)
    assert tables(page.read()) == [plant]


def test_bold_overprinted_letter_by_letter_keeps_its_double_digits(page, plant, tables):
    page.table([*plant[:-1], "5|Total||32,664,879"])
    x = 360 - page.stringWidth("11,006,688")
    for letter in "11,006,688":
        page.left(x, 165, letter)
        page.left(x + 0.8, 165, letter)
        x += page.stringWidth(letter)
    assert tables(page.read())[0][-1] == "5|Total|11,006,688|32,664,879"


@pytest.mark.parametrize("drawn", [0, 90, 180, 270])
@pytest.mark.parametrize("displayed", [0, 90, 270])
def test_a_turned_page_is_read_and_its_boxes_lie_on_the_ink(
    page, plant, tables, entries, picture_of, tmp_path, drawn, displayed
):
    page.translate(306, 396)
    page.rotate(drawn)
    page.translate(-306, -396)
    page.table(plant, top=300)
    page.save()
    with pdfium.PdfDocument(page.path) as document:
        document[0].set_cropbox(10, 20, 600, 780)
        document[0].set_rotation(displayed)
        document.save(turned := tmp_path / "turned.pdf")
    grid = read_pdf(turned)
    assert tables(grid) == [plant]
    picture = picture_of(turned)
    for entry in entries(grid):
        picture.paste(
            255,
            tuple(round((edge + way) * 300 / 72) for edge, way in zip(entry.source.box, (-1, -1, 1, 1), strict=True)),
        )
    assert picture.getextrema()[0] > 200


def test_a_sideways_table_keeps_the_upright_stamp_of_its_page(page, plant, tables, paragraphs):
    page.left(50, 20, "Filed Date: 06/15/2022")
    page.translate(700, 100)
    page.rotate(90)
    page.table(plant, top=400)
    grid = page.read()
    assert (tables(grid), paragraphs(grid)) == ([plant], ["Filed Date: 06/15/2022"])


def test_very_small_type(page, plant, tables):
    page.scale(0.25, 0.25)
    page.table(plant)
    assert tables(page.read()) == [plant]


def test_a_watermark_is_left_out(page, plant, tables, paragraphs):
    page.table(plant)
    page.setFont("Helvetica", 40)
    page.rotate(30)
    page.drawString(480, 440, "DRAFT 2")
    grid = page.read()
    assert (tables(grid), paragraphs(grid)) == ([plant], [])


def test_the_hidden_end_of_a_clipped_label_stays_out_of_the_amount(page, plant, tables):
    label = "Amortization of the regulatory asset that was approved in Order 864 for 2019 to 2031"
    page.table(plant[:2])
    page.left(50, 126, "2")
    page.saveState()
    clip = page.beginPath()
    clip.rect(78, 660, 225, 16)
    page.clipPath(clip, stroke=0)
    page.left(80, 126, label)
    page.restoreState()
    page.table(["||48,330,906|31,872,440", *plant[3:]], top=126)
    assert tables(page.read()) == [[*plant[:2], f"2|{label}|48,330,906|31,872,440", *plant[3:]]]


def test_a_line_hidden_by_a_cell_too_low_for_it_stays_out_of_the_row_above(page, plant, tables):
    page.table([plant[0], plant[1], "2||48,330,906|31,872,440", *plant[3:]])
    clip = page.beginPath()
    clip.rect(78, 792 - 129, 225, 12)
    page.clipPath(clip, stroke=0)
    page.left(80, 114, "Account 353, which holds all of the")
    page.left(80, 126, "Station Equipment")
    assert tables(page.read()) == [plant]


def test_a_label_that_runs_right_up_to_its_amount(page, plant, tables):
    label = "Station Equipment, Towers and Fixtures in Account 353"
    page.table([*plant[:2], "2||48,330,906|31,872,440", *plant[3:]])
    page.right(360 - page.stringWidth(" 48,330,906"), 126, label)
    assert tables(page.read())[0][2] == f"2|{label}|48,330,906|31,872,440"


@pytest.mark.parametrize("old, new", [("253", "517"), ("253 ", "517")])
def test_struck_digits_are_left_out_and_underlined_ones_kept(page, plant, tables, old, new):
    page.table([plant[0], "1|Land and Land Rights||1,204,517", *plant[2:]])
    page.right(360, 113, f"1,204,{old}{new}")
    page.rule(360 - page.stringWidth(old + new), 110.3, 360 - page.stringWidth(new), 110.3)
    page.rule(360 - page.stringWidth(new), 114, 360, 114)
    assert tables(page.read()) == [plant]


def test_a_struck_row_is_gone(page, plant, tables):
    page.table(plant)
    page.rule(50, 149.3, 450, 149.3)
    assert tables(page.read()) == [[*plant[:4], plant[5]]]


def test_a_strike_out_annotation_strikes_too(page, plant, tables):
    page.table(plant)
    corners = PDFArray([318, 687, 361, 687, 318, 677, 361, 677])
    mark = {"Subtype": PDFName("StrikeOut"), "Rect": PDFArray([318, 677, 361, 687]), "QuadPoints": corners}
    page._addAnnotation(PDFDictionary(mark))
    assert tables(page.read())[0][1] == "1|Land and Land Rights||1,204,517"


def test_a_rule_across_the_page_strikes_nothing(page, plant, tables):
    page.table(plant)
    page.rule(10, 149.3, 600, 149.3)
    assert tables(page.read()) == [plant]


@pytest.mark.parametrize("pieces", [("4 ", "8,330,906"), ("48, ", "330,906"), ("48,330,90 ", "6")])
def test_an_invisible_blank_does_not_cut_a_figure(page, plant, tables, pieces):
    page.table([*plant[:2], "2|Station Equipment||31,872,440", *plant[3:]])
    page.left(360 - page.stringWidth("48,330,906"), 126, pieces[0])
    page.right(360, 126, pieces[1])
    assert tables(page.read()) == [plant]


@pytest.mark.parametrize("x", [414, 408, 385])
def test_a_minus_sign_set_apart_joins_its_digits(page, plant, tables, x):
    page.table([row.replace("(412,078)", "412,078") for row in plant])
    page.right(x, 139, "-")
    assert tables(page.read())[0][3].replace("- ", "-") == "3|Towers and Fixtures|9,615,283|-412,078"


def test_a_nil_close_to_the_next_column_is_no_minus_sign(page, tables):
    rows = [("Land", "1,000", "22,000,000"), ("Poles", "-", "33,000,000"), ("Towers", "4,000", "5,000")]
    for index, (label, first, second) in enumerate(rows):
        page.left(80, 100 + 13 * index, label)
        page.right(300, 100 + 13 * index, first)
        page.right(350, 100 + 13 * index, second)
    assert tables(page.read()) == [["|".join(row) for row in rows]]


def test_dollar_signs_brackets_and_percent_signs_set_apart(page, tables):
    page.table(["1|Land|1,204,517|8.25", "2|Poles|412,078|11.50", "3|Towers|-|0.75"])
    for y, opener in ((100, "$"), (113, "$ ("), (126, "$")):
        page.left(290, y, opener)
        page.left(456, y, "%")
    page.left(363, 113, ")")
    found = [row.replace(" ", "") for row in tables(page.read())[0]]
    assert found == ["1|Land|$1,204,517|8.25%", "2|Poles|$(412,078)|11.50%", "3|Towers|$-|0.75%"]


def test_a_raised_note_mark_is_no_digit(page, tables):
    page.table(["1|Land|250", "2|Poles|375", "3|Total|625"])
    for x, word in ((80, "Towers"), (345, "125")):
        page.setFont("Helvetica", 9)
        page.left(x, 139, word)
        page.setFont("Helvetica", 6)
        page.left(x + page.stringWidth(word, "Helvetica", 9), 135.5, "1")
    assert tables(page.read())[0][-1] == "|Towers¹|125"


def test_a_note_mark_in_brackets_is_no_negative_figure(page, plant, tables):
    page.table(plant)
    page.left(366, 126, "(1)")
    assert tables(page.read()) == [plant]


def test_dot_leaders_are_no_decimal_points(page, tables):
    page.setFont("Courier", 9)
    for index, line in enumerate(["Land ............ 250", "Poles .......... 1,375", "Towers . . . . .  625"]):
        page.left(80, 100 + 13 * index, line)
    assert tables(page.read()) == [["Land|250", "Poles|1,375", "Towers|625"]]


def test_two_columns_written_as_one_widely_spaced_word(page, tables):
    for index, (label, digits) in enumerate([("Land", "12"), ("Poles", "34"), ("Towers", "57")]):
        page.left(80, 100 + 13 * index, label)
        page.left(300, 100 + 13 * index, digits, charSpace=40)
    assert tables(page.read()) == [["Land|1|2", "Poles|3|4", "Towers|5|7"]]


def test_a_figure_that_wraps_in_its_cell(page, tables):
    page.table(["1|Land|(1,20"])
    page.right(360, 110, "3)")
    page.table(["2|Poles|4,500", "3|Towers|700"], top=123)
    assert tables(page.read()) == [["1|Land|(1,203)", "2|Poles|4,500", "3|Towers|700"]]


def test_a_figure_that_wraps_after_its_struck_digits(page, tables):
    page.table(["1|Land|190,5671"])
    page.rule(360 - page.stringWidth("190,5671"), 97.3, 355, 97.3)
    page.right(360, 110, "87,014")
    page.table(["2|Poles|4,500", "3|Towers|700"], top=123)
    assert tables(page.read())[0][0] == "1|Land|187,014"


def test_a_heading_broken_inside_a_word(page, plant, tables):
    for x, pieces in ((360, ("Settlem", "ent")), (450, ("Return", "on"))):
        page.right(x, 90, pieces[0])
        page.right(x, 100, pieces[1])
    page.table(plant[1:], top=113)
    assert tables(page.read())[0][:2] == ["||Settlement|Return", "|||on"]


def test_two_figures_printed_over_each_other_are_unreadable(page, plant, tables):
    page.table(plant)
    page.right(360, 126, "47,000,111")
    row = tables(page.read())[0][2]
    assert row.startswith("2|Station Equipment|") and row.endswith("?|31,872,440")


def test_a_table_inside_a_form_object(page, plant, tables):
    page.beginForm("inner")
    page.setFont("Helvetica", 9)
    page.table(plant)
    page.rule(50, 149.3, 450, 149.3)
    page.endForm()
    page.translate(40, 60)
    page.scale(0.7, 0.7)
    page.doForm("inner")
    assert tables(page.read()) == [[*plant[:4], plant[5]]]


def test_a_figure_typed_into_a_form_field(page, plant, tables):
    page.table([*plant[:2], "2|Station Equipment||31,872,440", *plant[3:]])
    page.acroForm.textfield(value="48,330,906", x=314, y=663, width=52, height=12, fontSize=9, borderWidth=0)
    assert tables(page.read()) == [plant]
