import csv
from collections import Counter
from decimal import Decimal

import pytest
import xlsxwriter
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Alignment

from tieout.extract.reading import read_filing
from tieout.model.figures import Form

WHOLE = "#,##0_);(#,##0)"
_ = None
PLANT = [
    ["Example Power Company", _, _, _, _, _, "Exhibit 2"],
    ["Plant in Service"],
    [],
    [_, _, _, "(a)", _, "(b)"],
    ["Line", "Description", _, "Amount", _, "Share", "Reference"],
    [1, "Transmission", "$", (1200300.4, WHOLE), _, ("=D6/D8", "0.00%"), "FF1 207.58g"],
    [2, "Reserve", _, (-200100, WHOLE), _, ("=D7/D8", "0.00%"), "FF1 219.25c"],
    [3, "Net plant", "$", ("=D6+D7", WHOLE), _, _, "Line 1 + Line 2"],
    [],
    ["Notes:"],
    [1, "From company records, as they stood at the"],
    [_, "end of the year."],
]


def rows_of(table):
    return [(row.line, row.label, *(cell.printed for cell in row.cells)) for row in table.rows if row.cells]


@pytest.mark.parametrize("form", ["xlsx", "xlsm", "xls"])
def test_each_format_is_told_by_its_content_and_read_alike(workbook, calculated, form):
    saved = calculated(workbook(Plant=PLANT), form)
    filing = read_filing(saved.rename(saved.with_suffix(".dat")))
    (exhibit,) = filing.exhibits
    assert (exhibit.name, exhibit.title) == ("Exhibit 2", "Plant in Service")
    assert filing.identity.utility == "Example Power Company"
    assert rows_of(exhibit.tables[0]) == [
        ("1", "Transmission", "$ 1,200,300", "120.01%"),
        ("2", "Reserve", "(200,100)", "-20.01%"),
        ("3", "Net plant", "$ 1,000,200"),
    ]
    assert [(note.mark, note.text) for note in exhibit.notes] == [
        ("1", "From company records, as they stood at the end of the year.")
    ]
    net = filing.cells["Exhibit 2 at 3a"]
    assert (str(net.source), net.stored.value) == ("Plant!D8", Decimal("1000200.4"))
    assert net.stored.formula == (None if form == "xls" else "=D6+D7")


def test_a_formula_without_its_result_is_unreadable(workbook):
    filing = read_filing(workbook(Plant=PLANT))
    net = filing.cells["Exhibit 2 at 3a"]
    assert (net.figure.form, net.value) == (Form.UNREADABLE, None)
    assert "not its result" in net.repair
    assert [finding.code for finding in filing.findings] == ["workbook-uncalculated"]


def test_the_zero_that_a_writer_stores_for_every_formula_is_no_result(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate([("Item", "Cost"), ("Poles", 150), ("Wire", 250), ("Total", "=B2+B3")]):
            sheet.write_row(row, 0, cells)
    assert [cell.value for cell in read_filing(tmp_path / "book.xlsx").cells.values()] == [150, 250, None]


def test_errors_text_and_raised_note_marks(workbook):
    marked = CellRichText("1,250", TextBlock(InlineFont(vertAlign="superscript"), "3"))
    rows = [["Item", "Cost"], ["Poles", " (1,500)\xa0"], ["Wire", "#DIV/0!"], ["Land", marked], [_, "------"]]
    poles, wire, land = read_filing(workbook(Costs=rows)).cells.values()
    assert (poles.value, poles.stored.value) == (-1500, None)
    assert (wire.value, wire.repair) == (None, "The workbook shows the error #DIV/0! here.")
    assert (land.value, land.mark) == (1250, "³")


@pytest.mark.parametrize("centred", [False, True])
def test_a_heading_spans_its_columns_and_passes_over_spacers(workbook, centred):
    rows = [
        [_, _, _, "Gross Plant"],
        [_, "Month", _, "East", _, _, "West", _, "Change"],
        [_, (44927, "mmm-yy"), _, "$", (1234567, "#,##0,"), _, (7000, WHOLE), _, (12, WHOLE)],
        [_, (44958, "mmm-yy"), _, _, (2234567, "#,##0,"), _, (8000, WHOLE), _, (13, WHOLE)],
    ]

    def span(book):
        for column in "DEFG" if centred else "":
            book["Plant"][f"{column}1"].alignment = Alignment(horizontal="centerContinuous")
        if not centred:
            book["Plant"].merge_cells("D1:G1")

    (table,) = read_filing(workbook(span, Plant=rows)).exhibits[0].tables
    assert [column.name for column in table.columns] == ["Gross Plant East", "Gross Plant West", "Change"]
    assert rows_of(table)[0] == (None, "Jan-23", "$ 1,235", "7,000", "12")
    assert table.rows[0].cells[0].stored.value == Decimal("1234.567")


def test_printed_pages_on_one_sheet_restart_their_line_numbers(workbook):
    rows = [
        [_, _, _, _, _, "Attachment O"],
        [_, _, _, _, _, "page 1 of 2"],
        [_, _, "Example Power Company"],
        [],
        ["Line", _, _, _, _, "Allocated"],
        ["No.", _, _, _, _, "Amount"],
        [1, "Gross requirement", _, _, _, (9000, WHOLE)],
        [],
        [_, "Credits", "Total", _, "Allocator"],
        [2, "Rents", (400, WHOLE), _, (0.5, "0.000"), (200, WHOLE)],
        [3, "Net requirement", _, _, _, (8800, WHOLE)],
        [],
        [_, _, _, _, _, "Attachment O"],
        [_, _, _, _, _, "Page", 2, "of", 2],
        [_, _, "Example Power Company"],
        [_, "(1)", "(2)", _, "(3)", "(4)"],
        ["Line", _, "Company", _, "Allocator", "Transmission"],
        [1, "General &"],
        [_, "Intangible", (5000, WHOLE), _, (0.2, "0.000"), (1000, WHOLE)],
        [2, "Common", (3000, WHOLE), _, (0.1, "0.000"), (300, WHOLE)],
    ]
    (exhibit,) = read_filing(workbook(Rates=rows)).exhibits
    first, second = exhibit.tables
    assert (exhibit.name, first.page, second.page) == ("Attachment O", "1", "2")
    assert [column.name for column in first.columns] == ["Total", "Allocator", "Allocated Amount"]
    assert [column.heading for column in second.columns] == ["Company", "Allocator", "Transmission"]
    assert rows_of(second)[0] == ("1", "General & Intangible", "5,000", "0.200", "1,000")


def test_tables_under_one_another_keep_their_own_headings(workbook):
    rows = [
        ["Class", _, "kWh", "Revenue"],
        ["Homes"],
        [_, "Town", 5000, 400],
        [_, "Country", 3000, 250],
        [],
        ["Wages by function"],
        ["Function", _, "Wages", "Staff"],
        ["Lines", _, 900, 12],
        ["Offices", _, 700, 11],
    ]
    sales, wages = read_filing(workbook(Data=rows)).exhibits[0].tables
    assert rows_of(sales) == [(None, "Town", "5000", "400"), (None, "Country", "3000", "250")]
    assert (wages.title, [c.name for c in wages.columns]) == ("Wages by function", ["Wages", "Staff"])


def test_workings_beside_the_print_area_stay_out_of_the_exhibit(workbook):
    rows = [["Item", "Cost"], ["Poles", 150, _, "check", 75], ["Wire", 250, _, "again", 125]]
    filing = read_filing(workbook(lambda book: setattr(book["Costs"], "print_area", "A1:B3"), Costs=rows))
    assert {exhibit.name: [cell.value for cell in exhibit.cells] for exhibit in filing.exhibits} == {
        "Costs": [150, 250],
        "Costs (not printed)": [75, 125],
    }


@pytest.mark.parametrize("form", ["xlsx", "xls"])
def test_hidden_figures_are_read_and_marked(workbook, calculated, form):
    rows = [["Item", "Now", "Old"], ["Poles", 150, 140], ["Wire", 250, 240], ["Land", (350, ";;;"), 340]]

    def hide(book):
        book["Costs"].row_dimensions[3].hidden = book["Costs"].column_dimensions["C"].hidden = True
        book["Workings"].sheet_state = "hidden"

    filing = read_filing(calculated(workbook(hide, Costs=rows, Workings=rows), form))
    assert len(filing.cells) == 12
    assert [str(cell.source) for cell in filing.cells.values() if not cell.stored.hidden] == ["Costs!B2"]


def test_the_workbook_printed_from_the_filed_figures_gives_them_all(shared):
    filing = read_filing(shared / "pdfs" / "printed.xlsx")
    with (shared / "answers" / "printed.csv").open(encoding="utf-8") as file:
        wanted = Counter((row["line"], Decimal(row["value"])) for row in csv.DictReader(file))
    assert Counter((cell.line, cell.value) for cell in filing.cells.values()) == wanted


@pytest.mark.parametrize("sign", [1, -1])
def test_a_row_that_counts_the_columns_holds_no_figures(workbook, sign):
    rows = [[sign, 2 * sign, 3 * sign], ["Item", "East", "West"], ["Poles", 150, 140], ["Wire", 250, 240]]
    (table,) = read_filing(workbook(Costs=rows)).exhibits[0].tables
    assert [(column.name, column.heading) for column in table.columns] == [("2", "East"), ("3", "West")]
    assert rows_of(table) == [(None, "Poles", "150", "140"), (None, "Wire", "250", "240")]


@pytest.mark.parametrize("last", [[_, 400], [_, 400, "Sum of the above"], ["Total", 2000]])
def test_a_last_figure_that_could_pass_for_a_line_number_or_a_year(workbook, last):
    filing = read_filing(workbook(Costs=[["Item", "Cost"], ["Poles", 150], ["Wire", 250], last]))
    assert [cell.value for cell in filing.cells.values()] == [150, 250, last[1]]


def test_line_numbers_can_stand_well_in_from_the_title(workbook):
    rows = [["Costs"], [_, _, _, _, _, "Amount"], *([_, _, _, n, f"Item {n}", 100 + n] for n in (1, 2, 3))]
    (table,) = read_filing(workbook(Costs=[*rows, [_, _, _, 4, "Reserved"]])).exhibits[0].tables
    assert [row.line for row in table.rows] == ["1", "2", "3", "4"]
