"""Made-up scraps of converted text, each with one of the oddities of the published filings."""

from decimal import Decimal

import pytest


def figures(filing):
    return {address.rpartition(" at ")[2]: cell.value for address, cell in filing.cells.items()}


def test_a_figure_keeps_its_text_precision_and_place(filing_of):
    filing = filing_of("""
        EXHIBIT 2

        Line|Description|a Value|Reference(s)
        1|<u>Plant</u>||
        26.1|Depreciation|\\$ (17,097,389)|Exhibit 4 at 13r
        27|Rate|8.71%|
        28|Held for Future Use|\\$ -|
    """)
    cell = filing.cells["Exhibit 2 at 26.1a"]
    assert (cell.printed, cell.value, cell.label, cell.source.text_line) == (
        "$ (17,097,389)",
        -17097389,
        "Depreciation",
        5,
    )
    assert (filing.row_of(cell).reference, filing.row_of(cell).section) == ("Exhibit 4 at 13r", "Plant")
    assert filing.cells["Exhibit 2 at 27a"].figure.places == 4
    assert filing.cells["Exhibit 2 at 28a"].figure.form == "dash"


def test_line_number_and_label_in_one_cell_with_some_rows_apart(filing_of):
    filing = filing_of("""
        Line Description|a|b|Reference(s)
        1 Debt|1,000|2,000|FF1 at 112:24d
        2 Equity|3,000|4,000|FF1 at 112:16d
        3|FT = federal rate||21.00%
    """)
    assert figures(filing) == {"1a": 1000, "1b": 2000, "2a": 3000, "2b": 4000, "3b": Decimal("0.21")}


def test_dollar_signs_in_cells_of_their_own(filing_of):
    filing = filing_of("""
        Line|a|b|c = b / 12|Reference(s)
        1|Scheduling|||
        2|$|99,934||WS 5 at 5a
        3|$|389.36|$|32.45|3b = 2a / WS 4 at 13f
    """)
    assert figures(filing) == {"2a": 99934, "3b": Decimal("389.36"), "3c": Decimal("32.45")}


def test_a_header_shifted_against_its_columns(filing_of):
    filing = filing_of("""
        |a|b|c|d = b * c||
        Line|Month|Year|Balance|Monthly Rate|Total|Reference
        1|June|2021|$ 1,548,962|0.27%|$ 4,182|Exhibit 2 at 37a
        2|July|2021|$ 1,553,144|0.28%|$ 4,349|1b + 1d
    """)
    columns = filing.exhibits[0].tables[0].columns
    assert [(column.name, column.heading) for column in columns] == [
        ("a", "Year"), ("b", "Balance"), ("c", "Monthly Rate"), ("d", "Total"),
    ]  # fmt: skip
    assert list(figures(filing)) == ["1b", "1c", "1d", "2b", "2c", "2d"]


def test_one_letter_over_an_allocators_name_and_factor(filing_of):
    filing = filing_of("""
        Expenses||a|b|c = a * b|
        Line|Input|Allocator|Allocated|Reference(s)|
        1|Depreciation|$ 738,451|Salaries & Wages|16.65%|$ 122,934|FF1 at 336:10f
        2|Property Tax|$ 16,598,669|Total Plant|17.15%|$ 2,847,095|FF1 at 263:i
    """)
    row = filing.exhibits[0].tables[0].rows[0]
    assert ([cell.column for cell in row.cells], row.texts) == (["a", "b", "c"], {"b": "Salaries & Wages"})


def test_a_table_goes_on_with_or_without_its_header(filing_of):
    page = "WP RECONCILIATION OF PLANT\n\nLine|Description|a|b\n"
    filing = filing_of(
        f"{page}1|Land|1,100|2,100\n2|Poles|1,200|2,200\n\n3|Towers|$|1,300|$|2,300\n4|Wire|$|1,400|$|2,400\n\n"
        f"{page.replace('CILIA', 'CILLIA')}5|Roads|1,500|2,500"
    )
    (exhibit,) = filing.exhibits
    (table,) = exhibit.tables
    assert [row.cell("b").value for row in table.rows] == [2100, 2200, 2300, 2400, 2500]


def test_a_repeated_page_header_does_not_undo_a_later_one(model_of):
    page = "WP SALES\n\nLine|Description|a East|b West|c = a + b Total\n"
    model = model_of(
        f"{page}1|Plant|1,100|2,100|3,200\n2|Customers|(a) MWh|(b) Revenue|(c) Count\n"
        "3|Homes|550,147|$ 60,475,761|92,513\n\n"
        f"{page}4|Shops|12,748|$ 1,218,474|760"
    )
    assert model.filing.heading_of(model.filing.cells["WP SALES at 4c"]) == "Count"
    assert model.counts["differs"] == 0


def test_sublines_and_unnumbered_totals(filing_of):
    filing = filing_of("""
        Line|Jan-22|Feb-22
        1 RESIDENTIAL|72,989,537|67,189,610
        2 MEDIUM||
        a Secondary|31,077,581|28,159,155
        b Primary|3,956,111|3,703,657
        TOTAL MEDIUM|35,033,692|31,862,812
    """)
    assert [row.line for row in filing.exhibits[0].rows] == ["1", "2", "2a", "2b", None]
    assert "row 5(Feb-22)" in figures(filing)


def test_years_accounts_and_codes_are_not_figures(filing_of):
    filing = filing_of("""
        Line|Chapter|Description|Year|Account|Amount
        1|8|Pension and other benefits|2017|190|18,788,164
        2|9|Accelerated depreciation|2018|282|(1,640,859)
    """)
    assert list(figures(filing).values()) == [18788164, -1640859]
    assert [row.label[:7] for row in filing.exhibits[0].rows] == ["Pension", "Acceler"]


def test_a_figure_among_the_references_is_not_lost(filing_of):
    filing = filing_of("""
        Line|Description|Amount|Reference
        1|Land|1,100|FF1 at 207:48g
        2|Poles|1,200|FF1 at 207:52g
        3|Wire|1,300|FF1 at 207:53g
        4|Total||3,600
    """)
    assert sorted(figures(filing).values()) == [1100, 1200, 1300, 3600]


def test_notes_are_numbered_again_when_they_lost_their_numbers(filing_of):
    filing = filing_of("""
        Line|Description|Rate
        1|Homes|0.009482
        2|Shops|0.010556

        Notes

        - Billing units are annual.
        - Value rounded to nearest $0.000001
    """)
    assert [note.mark for note in filing.exhibits[0].notes] == ["1", "2"]


@pytest.mark.parametrize(
    ("headings", "expected"),
    [
        (
            "EXAMPLE POWER – NORTH DISTRICT OATT\nRATE YEAR JUNE 1, 2022 TO MAY 31, 2023\n"
 "ESTIMATED CHARGES BASED ON ACTUAL CY 2021 VALUES",
            ("Example Power", "North District", 2022, 2021, "estimate"),
        ),
        (
            "Example Power, South District (SD)\n1/1/2023 through 12/31/2023\nActual Charges Based on 2021 Data",
            ("Example Power", "South District", 2023, 2021, "actual"),
        ),
        (
            "Montana-Example Utilities Co.\nFor the 12 months ended 2023-12-31",
            ("Montana-Example Utilities Co.", None, None, 2023, None),
        ),
        ("Summary of Charges", (None, None, None, None, None)),
    ],
)  # fmt: skip
def test_whose_filing_it_is(filing_of, headings, expected):
    identity = filing_of(f"{headings}\n\nLine|Description|Amount\n1|Land|1,100\n2|Poles|1,200").identity
    assert (identity.utility, identity.tariff, identity.rate_year, identity.data_year, identity.basis) == expected
