"""Made-up tables that lost their margins in conversion. The `· · ·` is what shows them to be damaged."""

from tieout.extract.repair.lines import mend_filing

UNNUMBERED = """
    Description|a|Reference(s)
    Plant|$ 5,123,457|Company Records
    Land|$ 1,234,568|Company Records
    Total Plant|$ 6,358,025|{}
    Sundry|· · ·|
"""


def lines(filing, exhibit=0):
    return [row.line for row in filing.exhibits[exhibit].rows]


def test_a_sum_that_holds_gives_its_lines_their_numbers(filing_of):
    filing = filing_of(UNNUMBERED.format("Line 6 + Line 7"))
    plant = next(filing.exhibits[0].rows)
    assert (plant.line, plant.repair) == ("6", "line number recovered: Line 6 + Line 7 holds with it")
    assert [cell.address.partition(" at ")[2] for cell in filing.cells.values()][:2] == ["6a", "7a"]


def test_a_formula_that_does_not_hold_recovers_nothing(filing_of):
    assert lines(filing_of(UNNUMBERED.format("Line 6 - Line 7"))) == [None] * 4


def test_figures_so_small_that_chance_would_fit_them_recover_nothing(filing_of):
    small = UNNUMBERED.replace("5,123,457", "1").replace("1,234,568", "2").replace("6,358,025", "3")
    assert lines(filing_of(small.format("Line 6 + Line 7"))) == [None] * 4


def test_formulas_that_contradict_each_other_recover_nothing(filing_of):
    text = UNNUMBERED.format("Line 6 + Line 7") + "    Again|$ 6,358,025|Line 16 + Line 17"
    assert lines(filing_of(text)) == [None] * 5


def test_rows_are_counted_only_where_no_line_can_be_missing(filing_of):
    assert lines(
        filing_of("""
            Line|Description|a
            1|Plant|$ 1,000
            |Land|$ 2,000
            3|Stores|$ 3,000
            |Cash|$ 4,000
            6|Sundry|· · ·
        """)
    ) == ["1", "2", "3", None, "6"]


def test_another_exhibits_citations_give_lines_their_numbers(filing_of):
    filing = filing_of("""
        Exhibit 2

        Line|Description|a|Reference(s)
        1|Plant|$ 5,123,457|Exhibit 4 at Line 3
        2|Reserve|$ (1,234,568)|Exhibit 4 at Line 17

        Components of the Investment Base

        Description|a
        Towers|$ 5,123,457
        Sundry|· · ·
        Depreciation|$ (1,234,568)
    """)
    assert lines(filing, 1) == ["3", None, "17"]


def test_a_detached_reference_column_goes_back_where_its_arithmetic_holds(filing_of):
    filing = filing_of("""
        Description|a
        Plant|$ 5,123,457
        Land|$ 1,234,568
        Total Plant|$ 6,358,025
        Reserve|$ 2,111,119
        Net Plant|$ 4,246,906
        Sundry|· · ·

        Reference(s)

        WP Plant Sum Line 1:Line 2 Exhibit 9 at Line 4 ine 3 - Line 4
    """)
    rows = list(filing.exhibits[0].rows)
    assert [(row.line, row.reference) for row in rows[:5]] == [
        ("1", ""),
        ("2", ""),
        ("3", "Sum Line 1:Line 2"),
        ("4", "Exhibit 9 at Line 4"),
        (None, "Line 3 - Line 4"),
    ]
    assert rows[4].repair == "reference re-attached: its arithmetic holds here"


def test_a_clean_filing_is_left_as_it_is(published):
    assert mend_filing(published("mpd-2022")) is published("mpd-2022")


def test_the_retail_true_up_gets_its_formula_and_its_lines(published):
    filing = published("bhd-2023")
    rows = {row.source.text_line: row for exhibit in filing.exhibits for row in exhibit.rows}
    assert [rows[number].line for number in (159, 160, 161)] == ["46", "47", "48"]
    assert rows[161].reference == "Line 46 - Line 47"
    assert [cell.value for cell in rows[161].cells] == [-95765, -115879, -211644]


def test_tables_of_one_form_share_their_line_numbers(published):
    rows = {row.source.text_line: row for exhibit in published("bhd-2023").exhibits for row in exhibit.rows}
    assert [rows[number].line for number in (14, 72, 128)] == ["10"] * 3
    assert "same name and reference" in rows[128].repair


def test_the_retail_true_up_is_then_found_to_be_seven_twelfths_of_its_formula(checked):
    (finding,) = [f for f in checked("bhd-2023").findings if f.source and f.source.text_line == 161]
    assert "7/12" in finding.message
    assert "151,174" in finding.message
