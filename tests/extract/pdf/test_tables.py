"""Finding tables, their headers and their rows among the other things on a page. All are made up."""

import subprocess

import pytest
import xlsxwriter
from reportlab.lib.utils import simpleSplit

from tieout.extract.grid import Break
from tieout.extract.pdf.reader import read_pdf
from tieout.extract.reading import read_filing

PROSE = (
    "The balance of each account is taken from the books of the company at the end of the year, and is then "
    "reduced by 1,250 dollars for each of the 12 months in which the line was out of service, as the witness "
    "explains in the testimony that follows and as the protocols that govern the annual update have required "
    "of every owner of transmission since the formula was first accepted for filing by the commission."
)


def wrapped(width, text=PROSE):
    return simpleSplit(text, "Helvetica", 9, width)


def test_page_headings_and_the_title_stay_above_the_table(page, plant, tables, paragraphs):
    page.left(50, 60, "MADE-UP POWER COMPANY")
    page.right(450, 60, "EXHIBIT 2")
    page.centre(250, 75, "Transmission Plant")
    page.centre(250, 87, "(in thousands)")
    page.table(plant)
    page.left(50, 185, "Note 1: Balances are at the end of the year.")
    page.centre(306, 760, "- 7 -")
    grid = page.read()
    assert isinstance(grid.items[0], Break)
    assert tables(grid) == [plant]
    assert paragraphs(grid) == [
        *("MADE-UP POWER COMPANY", "EXHIBIT 2", "Transmission Plant", "(in thousands)"),
        *("Note 1: Balances are at the end of the year.", "- 7 -"),
    ]


def test_prose_is_no_table(page, tables, paragraphs):
    for index, line in enumerate(wrapped(400)):
        page.left(80, 100 + 12 * index, line)
    grid = page.read()
    assert (tables(grid), paragraphs(grid)) == ([], wrapped(400))


@pytest.mark.parametrize("ruled_paper", [True, False])
def test_pleading_line_numbers_are_left_out(page, plant, tables, paragraphs, ruled_paper):
    prose = wrapped(400)
    heights = [60 + 24 * index for index in range(28)]
    for number, y in enumerate(heights if ruled_paper else heights[:4] + heights[9:13], 1):
        page.right(35, y, str(number))
    for y, line in zip(heights[:4] + heights[9:13], prose[:4] * 2, strict=True):
        page.left(50, y, line)
    page.table(plant, top=167)
    grid = page.read()
    assert (tables(grid), paragraphs(grid)) == ([plant], prose[:4] * 2)


def test_a_table_beside_a_column_of_prose(page, tables, paragraphs):
    rows = [f"Account {350 + index}|{1000 + 317 * index:,}" for index in range(8)]
    for index, row in enumerate(rows):
        page.left(300, 100 + 14 * index, row.split("|")[0])
        page.right(450, 100 + 14 * index, row.split("|")[1])
    for index, line in enumerate(wrapped(200)):
        page.left(60, 98 + 11 * index, line)
    grid = page.read()
    assert (tables(grid), paragraphs(grid)) == ([rows], wrapped(200))


@pytest.mark.parametrize("number_at, figure_at", [(0, 0), (0, 10), (10, 10), (5, 5)])
def test_a_wrapped_label_joins_the_row_of_its_figures(page, tables, number_at, figure_at):
    page.table(["1|Land|1,000", "2|Poles|2,000"])
    page.left(50, 126 + number_at, "3")
    page.left(80, 126, "Amortization of Excess Deferred Income")
    page.left(80, 136, "Taxes in Account 254")
    page.rule(80, 127, 250, 127)
    page.right(360, 126 + figure_at, "3,000")
    page.table(["4|Total|6,000"], top=149)
    label = "Amortization of Excess Deferred Income Taxes in Account 254"
    assert tables(page.read()) == [["1|Land|1,000", "2|Poles|2,000", f"3|{label}|3,000", "4|Total|6,000"]]


def test_section_labels_and_blank_lines_keep_rows_of_their_own(page, tables):
    rows = [
        "Line|Description|Amount",
        "|Plant in Service",
        "1|Land|1,000",
        "2|",
        "|Deductions",
        "3|Reserve|(200)",
        "4|",
    ]
    page.table(rows)
    assert tables(page.read()) == [[row.rstrip("|") for row in rows]]


def test_stacked_and_spanning_headings_and_column_formulas(page, tables, entries):
    page.centre(388, 74, "Year Ended December 31")
    page.rule(315, 77, 460, 77)
    page.table(
        ["||a|b|c = a - b", "Line|Description|2021|2020|Change", "1|Land|1,000|900|100", "2|Poles|50|70|(20)"], top=87
    )
    grid = page.read()
    assert tables(grid)[0][:3] == ["||Year Ended December 31", "||a|b|c = a - b", "Line|Description|2021|2020|Change"]
    assert [entry.span for entry in entries(grid)[:2]] == [2, 1]


def test_an_empty_column_keeps_its_heading(page, tables):
    rows = ["Line|Description|Gross|Reserve|Net", "1|Land|1,000||1,000", "2|Poles|2,000||2,000"]
    page.table(rows)
    assert tables(page.read()) == [rows]


def test_a_second_header_starts_a_second_table(page, plant, tables):
    taxes = ["Line|Tax|Federal|State", "6|Income|5,000|700", "7|Payroll|300|20"]
    page.table(plant)
    page.table(taxes, top=200)
    assert tables(page.read()) == [plant, taxes]


def test_panels_side_by_side_are_tables_of_their_own(page, tables):
    rows = [
        ("Month", "Load", "Month", "Load"),
        ("January", "1,010", "July", "1,420"),
        ("February", "990", "August", "1,380"),
    ]
    for index, row in enumerate(rows):
        for x, text in zip((80, 160, 260, 340), row, strict=True):
            page.left(x, 100 + 13 * index, text)
    assert tables(page.read()) == [["|".join(row[:2]) for row in rows], ["|".join(row[2:]) for row in rows]]


def test_the_last_row_of_a_page_and_a_lone_row_on_the_next(page, plant, tables):
    page.table(plant[:5], top=715)
    page.centre(306, 780, "Page 1 of 2")
    page.showPage()
    page.setFont("Helvetica", 9)
    page.table(plant[5:], top=50)
    assert tables(page.read()) == [plant[:5], [plant[0], plant[5]]]
    cells = [
        cell
        for exhibit in read_filing(page.path).exhibits
        for table in exhibit.tables
        for row in table.rows
        for cell in row.cells
    ]
    assert [(cell.line, cell.column) for cell in cells[-2:]] == [("5", "Gross"), ("5", "Net")]


def test_a_table_that_goes_on_keeps_its_columns_where_one_is_empty(page, plant, tables, entries):
    page.table(plant[:3], top=715)
    page.showPage()
    page.setFont("Helvetica", 9)
    page.table(["3|Towers||412,078", "4|Poles||9,000"], top=50)
    grid = page.read()
    assert tables(grid)[1] == [plant[0], "3|Towers||412,078", "4|Poles||9,000"]
    assert [entry.source.page for entry in entries(grid) if entry.text == "Net"] == [1, 1]


def test_a_table_numbered_afresh_takes_no_header_from_the_page_before(page, plant, tables):
    for rows in (plant, plant[1:]):
        page.setFont("Helvetica", 9)
        page.table(rows)
        page.showPage()
    assert tables(page.read()) == [plant, plant[1:]]


def test_a_chart_is_no_table(page, tables):
    for index in range(6):
        page.right(100, 100 + 25 * index, f"{60 - 10 * index},000")
        page.left(400, 100 + 25 * index, f"0.{5 - index}")
    assert tables(page.read()) == []


def test_years_that_count_down_are_no_axis(page, tables):
    rows = ["2021|4,100", "2020|3,950", "2019|4,020", "2018|3,700", "2017|3,655"]
    page.table([f"|{row}" for row in rows])
    assert tables(page.read()) == [rows]


def test_a_list_of_contents_is_no_table(page, tables):
    page.table(["I.|Introduction|1", "II.|Background|3", "III.|The Filing|3", "IV.|Conclusion|12"])
    assert tables(page.read()) == []


def test_a_template_printed_by_libreoffice(program, tmp_path, tables):
    """As in the regional templates: column numbers, an allocator's name and factor, labels that overflow."""
    rows = [
        ["", "(1)", "(2)", "(3)", "(4)", "", "(5)"],
        ["Line", "", "Form No. 1", "", "", "", "Transmission"],
        ["No.", "RATE BASE:", "Page, Line, Col.", "Company Total", "Allocator", "", "(Col 3 times Col 4)"],
        ["", "GROSS PLANT IN SERVICE, AT THE AVERAGE OF THIRTEEN MONTHS (Note AA)"],
        [1, "Production", "205.46.g", 812345678, "NA"],
        [2, "Transmission", "207.58.g", 245000111, "TP", 0.97125, 237956358],
        [3, "General & Intangible", "205.5.g & 207.99.g", 31200450, "W/S", 0.0812, 2533477],
        [4, "Common", "356.1", 0, "CE", 0.0812, 0],
        [5, "TOTAL GROSS PLANT (sum lines 1-4, before any adjustment)", "", 1088546239, "GP=", 0.22093, 240489835],
        [],
        ["", "ADJUSTMENTS TO RATE BASE"],
        [
            "5a",
            "Account No. 282 (enter negative), net of the amounts in Account 254",
            "275.2.k",
            -45100200,
            "NP",
            0.25,
            -11275050,
        ],
        [6, "LAND HELD FOR FUTURE USE", "214.x.d (Note G)", 1500, "TP", 0.97125, 1457],
    ]
    with xlsxwriter.Workbook(tmp_path / "template.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.fit_to_pages(1, 1)
        sheet.set_row(11, 30)
        money = book.add_format({"num_format": '_($* #,##0_);_($* (#,##0);_($* "-"??_);_(@_)'})
        centred, wrap = book.add_format({"align": "center"}), book.add_format({"text_wrap": True})
        factor = book.add_format({"num_format": "0.00000"})
        for column, (width, style) in enumerate(
            [(5, centred), (38, None), (22, None), (17, money), (9, None), (9, factor), (18, money)]
        ):
            sheet.set_column(column, column, width, style)
        for index, row in enumerate(rows):
            for column, value in enumerate(row):
                if value != "":
                    sheet.write(
                        index, column, value, centred if index < 3 else wrap if (index, column) == (11, 1) else None
                    )
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [program("soffice", "libreoffice"), profile, "--headless", "--convert-to", "pdf", "template.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=120)
    assert tables(read_pdf(tmp_path / "template.pdf")) == [
        [
            "|(1)|(2)|(3)|(4)||(5)",
            "Line||Form No. 1||||Transmission",
            "No.|RATE BASE:|Page, Line, Col.|Company Total|Allocator||(Col 3 times Col 4)",
            "|GROSS PLANT IN SERVICE, AT THE AVERAGE OF THIRTEEN MONTHS (Note AA)",
            "1|Production|205.46.g|$ 812,345,678|NA",
            "2|Transmission|207.58.g|$ 245,000,111|TP|0.97125|$ 237,956,358",
            "3|General & Intangible|205.5.g & 207.99.g|$ 31,200,450|W/S|0.08120|$ 2,533,477",
            "4|Common|356.1|$ -|CE|0.08120|$ -",
            f"5|{rows[8][1]}||$ 1,088,546,239|GP=|0.22093|$ 240,489,835",
            "|ADJUSTMENTS TO RATE BASE",
            f"5a|{rows[11][1]}|275.2.k|$ (45,100,200)|NP|0.25000|$ (11,275,050)",
            "6|LAND HELD FOR FUTURE USE|214.x.d (Note G)|$ 1,500|TP|0.97125|$ 1,457",
        ]
    ]
