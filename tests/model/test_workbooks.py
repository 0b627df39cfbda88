"""Made-up workbooks, each calculated by LibreOffice after one change to a sound one."""

import subprocess

import openpyxl
import pytest

from tieout.extract.reading import read_filing
from tieout.model.checking import check_filing
from tieout.model.findings import Kind
from tieout.model.workbooks import findings

SOUND = [
    ["Exhibit 1"],
    [None, None, "a", "b", "c"],
    ["Line", "Description", "Cost", "Share", "Allocated", "Reference"],
    [1, "Poles", 120500, 0.25, "=C4*D4", "a: Company records"],
    [2, "Wire", 84300, 0.35, "=C5*D5", "a: Company records"],
    [3, "Land", 51700, 0.45, "=C6*D6", "a: Company records"],
    [4, "Towers", 33900, 0.55, "=C7*D7", "a: Company records"],
    [5, "Total", None, None, "=SUM(E4:E7)"],
    [6, "Wages", None, None, 41000, "Company records"],
    [7, "Budgeted wages", None, None, 41000, "Company records"],
    [8, "Revenue requirement", None, None, "=ROUND(E9+E4+E5+SUM(E6:E7),0)", "5c + 6c"],
]
CHANGES = {
    "sound": {},
    "typed wrong": {"E11": 150000},
    "typed right": {"E11": 142540},
    "typed in a run": {"E6": 20000},
    "other formula": {"E11": "=E8+E9-E4"},
    "twin": {"E11": "=E8+E10"},
    "short sum": {"E8": "=SUM(E4:E6)", "E11": "=E8+E9"},
    "hidden row": {},
    "hidden sheet": {"E9": "=Workings!B2"},
    "hidden look-up": {"E9": '=VLOOKUP("Wages",Workings!A2:B3,2,0)'},
}
TARGET = "Exhibit 1 at 8c"


@pytest.fixture(scope="module")
def found(program, tmp_path_factory):
    folder = tmp_path_factory.mktemp("workbooks")
    for name, changes in CHANGES.items():
        book = openpyxl.Workbook()
        sheet, workings = book.active, book.create_sheet("Workings")
        for row in SOUND:
            sheet.append(row)
        for row in [["Item", "Cost"], ["Wages", 41000], ["Other", 500]]:
            workings.append(row)
        for row in range(4, 12):
            sheet[f"C{row}"].number_format = sheet[f"E{row}"].number_format = "#,##0"
        for cell, value in changes.items():
            sheet[cell] = value
        workings.sheet_state = "hidden"
        sheet.row_dimensions[5].hidden = sheet.row_dimensions[10].hidden = name == "hidden row"
        book.save(folder / f"{name}.xlsx")
    options = [f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless", "--convert-to", "xlsx"]
    command = [program("soffice", "libreoffice"), *options, "--outdir", folder / "out", *folder.glob("*.xlsx")]
    subprocess.run(command, check=True, capture_output=True)

    def of(name):
        filing = read_filing(folder / "out" / f"{name}.xlsx")
        return [*filing.findings, *findings(check_filing(filing), TARGET)]

    return of


def test_a_formula_that_is_only_written_differently_is_no_finding(found):
    assert found("sound") == []


def test_a_wrong_number_typed_over_a_printed_formula(found):
    (finding,) = found("typed wrong")
    assert (finding.code, finding.kind) == ("workbook-typed-over", Kind.WORKBOOK)
    assert (finding.filed, finding.corrections) == (150000, ((TARGET, 142540),))


def test_a_right_number_typed_over_has_nothing_to_correct(found):
    (finding,) = found("typed right")
    assert (finding.code, finding.address, finding.corrections) == ("workbook-typed-over", TARGET, ())


def test_a_number_typed_into_a_run_of_like_formulas(found):
    (finding,) = found("typed in a run")
    assert (finding.address, finding.expected) == ("Exhibit 1 at 3c", 23265)


def test_a_formula_that_disagrees_with_the_page(found):
    (finding,) = found("other formula")
    assert finding.message == (
        "Sheet!E11 is =E8+E9-E4, while the page prints 5c + 6c, which gives 142,540 and not 112,415."
    )


def test_a_formula_that_takes_the_same_figure_from_the_wrong_line(found):
    (finding,) = found("twin")
    assert (finding.code, finding.corrections) == ("workbook-formula-differs", ())


def test_a_total_whose_range_stops_short(found):
    (finding,) = found("short sum")
    assert (finding.code, finding.gap) == ("workbook-sum-omits", -18645)


def test_only_the_hidden_rows_that_feed_the_result(found):
    (finding,) = found("hidden row")
    assert finding.message.startswith(f"Hidden cells of sheet Sheet feed {TARGET}: C5, D5, E5.")


def test_a_hidden_sheet_that_feeds_the_result(found):
    (finding,) = found("hidden sheet")
    assert finding.message == f"The hidden sheet Workings feeds {TARGET}: B2. It is 41000 (Wages)."


def test_a_look_up_into_a_hidden_sheet(found):
    (finding,) = found("hidden look-up")
    assert (finding.code, finding.address) == ("workbook-hidden-working", "Exhibit 1 at 6c")


def test_a_workbook_of_values_has_no_findings(shared):
    assert list(findings(check_filing(read_filing(shared / "pdfs" / "printed.xlsx")), None)) == []


def test_a_stray_formula_does_not_make_pasted_values_exact(tmp_path):
    book = openpyxl.Workbook()
    for row in (SOUND[0], [None, None, "a", "b", "c = a * b"], SOUND[2]):
        book.active.append(row)
    for line in range(1, 9):
        book.active.append([line, f"Plant {line}", 100_000 * line, 0.1665, 16_653 * line, "a: Company records"])
        book.active.cell(line + 3, 4).number_format = "0.00%"
    book.active.append([9, "Total", None, None, "=SUM(E4:E11)"])
    book.save(tmp_path / "pasted.xlsx")
    filing = read_filing(tmp_path / "pasted.xlsx")
    model = check_filing(filing)
    assert filing.native
    assert {model.checks[f"Exhibit 1 at {line}c"].status for line in range(1, 9)} == {"agrees"}
    assert not list(findings(model, None))
