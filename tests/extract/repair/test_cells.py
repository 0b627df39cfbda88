"""Made-up tables, damaged in the ways that a PDF converter damages real ones."""

import textwrap
from pathlib import Path

import pytest

from tieout.extract.grid import Block, Paragraph
from tieout.extract.repair.cells import mend_grid
from tieout.extract.text.reader import read_text
from tieout.model.findings import Kind


def mended(text):
    return mend_grid(read_text(textwrap.dedent(text).strip("\n").replace("|", "\t").encode(), Path("f.txt")))


def shown(text):
    """The first table's rows, without their `$` cells and with `?` for what is unreadable."""
    rows = mended(text).items[0].rows
    return [
        "|".join("?" if e.unreadable else e.text for e in row.entries if e.unreadable or e.text != "$") for row in rows
    ]


@pytest.mark.parametrize("name", ["mpd-2018", "mpd-2022", "bhd-2024"])
def test_a_clean_filing_comes_through_unchanged(shared, name):
    path = shared / "filings" / f"{name}.txt"
    grid = read_text(path.read_bytes(), path)
    assert mend_grid(grid) == grid


def test_look_alike_letters_are_made_latin_and_the_repair_is_recorded():
    grid = mended("Line|\u0430|b|\u0421|Δ\n1|5|6|7|8")
    heading = grid.items[0].rows[0].entries
    assert [entry.text for entry in heading] == ["Line", "a", "b", "c", "Δ"]
    assert [entry.repair is not None for entry in heading] == [False, True, False, True, False]
    assert not grid.items[0].damaged


def test_a_stray_dollar_goes_to_its_figure_and_is_no_damage():
    text = "Plant|100.00% $|1,234\nLand|50.00% $|(617)"
    assert shown(text) == ["Plant|100.00%|$ 1,234", "Land|50.00%|$ (617)"]
    assert not mended(text).items[0].damaged


def test_half_a_dollar_sign_is_not_read_as_minus_nine():
    text = "Charge|$ 47,351 $|48,883|$ 1,000\nOther|$ - 9|5 -|$ -\nNet|$ (683) $|6 (386)|$ 2,000"
    assert shown(text)[1:] == ["Other|$ -|$ -|$ -", "Net|$ (683)|$ (386)|$ 2,000"]


def test_digits_split_over_two_cells_are_joined_where_the_groups_settle_it():
    assert shown("""
        Plant|$ 581,844,16|64
        Land|$ 3,474,91|9
        Total|$ 620,485,40|)4
        Reserve|$ (157,804,44|0)
        Other|$ 54,909,06|53
    """) == ["Plant|$ 581,844,164", "Land|$ 3,474,919", "Total|$ 620,485,404", "Reserve|$ (157,804,440)", "Other|?"]


def test_a_split_that_could_be_read_two_ways_is_unreadable():
    assert shown("Small|$ 0.000|)07\nLarge|$ 0.000|007") == ["Small|?", "Large|?"]
    assert shown("Small|$|2.56|•\nLarge|$ 1|4.20\nOther|$|3.10") == ["Small|2.56", "Large|?", "Other|3.10"]


def test_dots_are_thousands_only_where_that_is_certain():
    assert shown("""
        Pension|2.630.343|1,000,000
        Other|(933.813)|(933,813)
        Plant|12.345|2,000,000
        Land|45,000|3,000,000
        Tax|46,000|4,000,000
        Fuel|47,000|5,000,000
    """)[:3] == ["Pension|2,630,343|1,000,000", "Other|(933,813)|(933,813)", "Plant|?|2,000,000"]


@pytest.mark.parametrize("cell", ["· · ·", "$ 34,927,84", "$ 1,000 $ 2,000", "- 10,570", "12,34O", "6,253,133)"])
def test_what_is_left_of_a_figure_is_marked_and_kept_as_printed(cell):
    grid = mended(f"Plant|$ 1,500|$ 2,500\nLand|{cell}|$ 3,500\nTotal|$ 4,500|. , ,")
    entry = grid.items[0].rows[1].entries[1]
    assert (entry.text, entry.unreadable, grid.items[0].damaged) == (cell, True, True)
    assert [(finding.code, finding.kind) for finding in grid.findings] == [("tables-garbled", Kind.CONVERSION)]


def test_a_dollar_with_no_figure_after_it_marks_a_lost_figure():
    assert shown("Plant|$|1,500|•\nLand|$||\nTotal|$|4,500|")[1] == "Land|?"


def test_in_a_clipped_column_a_figure_needs_a_witness():
    assert shown("""
        Return|20,000,000|13,526,976|33,526,97
        Depreciation|10,000,000|6,476,925|16,476,92
        Support|104,476|-|104,470
        True-Up|(95,765)|(115,879)|(211,644
    """)[2:] == ["Support|104,476|-|?", "True-Up|(95,765)|(115,879)|(211,644)"]


def test_a_ghost_row_is_left_out_and_listed():
    text = """
        Net Investment|$ 219,736,470|$ 131,674,388
        Net investment|φ 219,730,470 φ|φ 131,074,300
        Prepayments|$ 397,481|$ 233,891
        Settlement|$ 1,000|$ 2,000
        Settlement|$ 3,000|$ 4,000
    """
    assert [row.split("|")[0] for row in shown(text)] == ["Net Investment", "Prepayments", *["Settlement"] * 2]
    assert mended(text).findings[-1].message.endswith("left out: 2.")


def test_a_garbled_second_reading_of_the_header_is_left_out():
    assert shown("""
        Line|Item|2021 Jan|2021 Feb|2021 Mar|2021 Apr
        ||Jan|rep|Ividi|Apr
        1|Charge|$ 1,000 $|2,000|$ 3,000|$ 4,000
    """)[1].startswith("1|Charge")


def test_a_row_broken_in_two_is_joined():
    assert shown("""
        North|131,205|Company Records
        South|· · ·|
        |36,452|Company Records
    """) == ["North|131,205|Company Records", "South|36,452|Company Records"]


def test_the_numbers_of_a_clipped_margin_are_not_believed():
    assert shown("1|Debt|$ 1,000\n)|Stock|$ 2,000\n2|Equity|· · ·\n;|Total|$ 6,000")[2] == "Equity|?"


def test_a_word_cut_in_two_is_joined_if_the_filing_knows_it():
    assert shown("Annual Amortiza|tion of Plant|$ 1,000|•\nAmortization||$ 2,000")[0] == (
        "Annual Amortization of Plant|$ 1,000"
    )


def test_a_total_one_column_to_the_left_is_moved_under_its_terms():
    rows = (
        mended("Pension|190|1.000.000|2,000,000\nOther|283|3,000,000|4,000,000\nTotal|4,000,000|6,000,000")
        .items[0]
        .rows
    )
    assert [entry.column for entry in rows[2].entries] == [0, 2, 3]


def test_prose_in_columns_is_no_table():
    sentence = "For this company the balances will be amortized over ten years in all."
    items = mended(f"North|ARAM|10|{sentence}\nSouth|ARAM|ARAM|{sentence}").items
    assert [type(item) for item in items] == [Paragraph, Paragraph]


def test_a_blank_form_gives_no_figures_but_a_table_of_zeros_does():
    heading = "Line|Item|(A)|(B)|(C)|(D)\n"
    blank = mended(heading + "1a|||||-\n1b|||||-\n2|Total||||\n3|Asset|182.3|||")
    assert (blank.items, [finding.code for finding in blank.findings]) == ((), ["blank-forms"])
    assert isinstance(mended(heading + "1|Plant|-|-|-|-\n2|Total|-|-|-|-").items[0], Block)


def test_the_populated_tables_are_all_that_is_taken_from_a_filing_of_prose_and_forms(published):
    cells = published("clp-2021").cells.values()
    assert min(cell.source.text_line for cell in cells) == 1172
    assert any(cell.value == 2630343 and "2.630.343" in (cell.repair or "") for cell in cells)
    assert {1211, 1217} <= {cell.source.text_line for cell in cells}


def test_minus_signs_read_as_dots_are_restored_from_another_print_of_the_formula():
    table = "Item|(C) = (A) · (B)|(F) = (D) · (E)\nPlant|2.630.343|1,000,000"
    assert shown(table)[0] == "Item|(C) = (A) · (B)|(F) = (D) · (E)"
    assert shown(table + "\n\nItem|(C)=(A) - (B)\nLand|5")[0] == "Item|(C) = (A) - (B)|(F) = (D) - (E)"


def test_a_capital_before_column_a_is_no_column_letter():
    assert shown("Line|F|a Revenues|b\n1|$|1,000|900")[0] == "Line|a Revenues|b"
