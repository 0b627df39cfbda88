import csv

import openpyxl
import pytest
import xlwt

from tieout.model.errors import UnreadableFile
from tieout.reconcile.form1.blank import blank_sheet
from tieout.reconcile.form1.sources import open_form1


@pytest.fixture
def sheet(tmp_path):
    def read(text, encoding="utf-8"):
        path = tmp_path / "typed.csv"
        path.write_bytes(text.encode(encoding))
        return open_form1(path)

    return read


def values(form1):
    return [form1.look_up(cited).value for cited in ("207:58g", "112:15c", "321:96b")]


SAVED = [
    "page,line,column,value\n207,58,g,1234567\n112,15,c,-890\n321,96,b,0\n",
    'Figures for the review\r\n\r\nPAGE,Line No.,Col.,Amount ($)\r\n207,58,G,"$1,234,567"\r\n,,,\r\n'
    "112,15,(c),(890)\r\n321,96,b,–\r\nTyped from the PDF,,,\r\n",
    "value;column;line;page\r1,234,567;g;58;204-207\r–890;c;15;p. 112\r-;b;96;321\r",
    "Page\tLine\tColumn\tFF1 Value\n207.0\t58.0\tg\t1\xa0234\xa0567\n112\t15\tc\t890-\n321\t96\tb\t$ -\n",
    "| Page | Line | Col | Value |\n|---|---|---|--:|\n| 207 | 58 | g | 1,234,567 |\n"
    "| 112 | 15 | c | (890) |\n| 321 | 96 | b | - |\n",
    "Page  Line  Column      Value\n207     58  g       1,234,567\n112     15  c     $    (890)\n321     96  b   0\n",
    "citation,value\nFF1 at 207:58g,1234567\np112.15.c,-890\n321.96.b,0\n",
]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("text", SAVED)
def test_sheets_as_people_save_them(sheet, text, encoding):
    form1 = sheet(text, encoding)
    assert (values(form1), form1.warnings) == ([1_234_567, -890, 0], ())


ROWS = [
    ["Example Power, FERC Form 1 for 2022, typed 3/4/2023"],
    ["Page", "Line", "Column", "Value"],
    [207, 58, "g", 1_234_567],
    [112, 15, "c", "(890)"],
    [321, 96, "b", 0],
]


def test_xlsx_gives_what_a_cell_holds_and_not_what_it_shows(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    page = book.create_sheet()
    for row in ROWS:
        page.append(row)
    page["D3"].number_format = "#,##0,"
    book.save(tmp_path / "typed.csv")
    form1 = open_form1(tmp_path / "typed.csv")
    assert (values(form1), form1.year) == ([1_234_567, -890, 0], 2022)


def test_xls(tmp_path):
    book = xlwt.Workbook()
    page = book.add_sheet("Form 1")
    for down, row in enumerate(ROWS):
        for across, value in enumerate(row):
            page.write(down, across, value)
    book.save(tmp_path / "typed.xls")
    assert values(open_form1(tmp_path / "typed.xls")) == [1_234_567, -890, 0]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("207,58,g,1,234,567", "line 2 is split at its commas"),
        ('207,58,g,"1.234.567,00"', "not a plain amount"),
        ("207,58,g,2.55E+09", "not a plain amount"),
        ("207,58,g,1\n204,58,g,2", "line 2 and text line 3 give different values"),
        ("207,58,g,", "no Form 1 values"),
    ],
)
def test_what_could_be_misread_is_refused(sheet, rows, cause):
    with pytest.raises(UnreadableFile, match=cause):
        sheet(f"page,line,column,value\n{rows}\n")


def test_an_amount_split_at_its_commas_is_refused_whatever_columns_follow(sheet):
    with pytest.raises(UnreadableFile, match="split at its commas"):
        sheet("page,line,column,value,label,year,cited by\n207,58,g,1,234\n")


def test_a_row_that_is_no_place_is_reported(sheet):
    form1 = sheet("page,line,column,value\n207,58,g,1\n207,158,g,2\n")
    assert "text line 3, was left out: Form 1 page 207 has no line 158" in form1.warnings[0]


def test_an_untyped_line_is_not_zero(sheet):
    form1 = sheet("page,line,column,value\n321,85,b,5\n321,86,b,\n321,101-110,b,70\n256,33,h,9\n")
    assert form1.look_up("321:85b-86b").value is None
    assert "no value for 321:86b" in form1.look_up("321:85b-86b").reason
    assert (form1.look_up("321:101b-110b").value, form1.look_up("256:33h").value) == (70, 9)


def test_the_blank_sheet_lists_what_is_cited_and_reads_back(filing_of, tmp_path):
    rows = blank_sheet(
        filing_of("""
        BASED ON ACTUAL CY 2022 VALUES

        Line|Description|a Amount|Reference(s)
        1|Load Dispatch|$ 30|FF1 at 321:85b-86b
        2|Plant|$ 100|FF1 at 207:58g
        3|Plant again|$ 100|FF1 at 207:58g
        4|Property Tax|$ 7|FF1 at 263:i
        5|Total|$ 237|Sum [1a:4a]
        """)
    )
    places = [["207", "58", "g"], ["263", "40", "l"], ["321", "85", "b"], ["321", "86", "b"]]
    assert [row[:3] for row in rows[1:]] == places
    for row in rows[1:]:
        row[3] = "15"
    with (tmp_path / "filled.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    form1 = open_form1(tmp_path / "filled.csv")
    assert (form1.year, form1.look_up("321:85-86b").value, form1.look_up("263:l").value) == (2022, 30, 15)
