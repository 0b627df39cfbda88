import zipfile

import pytest
import xlsxwriter
from openpyxl.workbook.defined_name import DefinedName

from tieout.extract.reading import read_filing
from tieout.model.checked import Origin, Status
from tieout.model.checking import check_filing
from tieout.model.expressions import write

INPUTS = [["Line", "Item", "(a)"], [1, "Poles", 1500.25], [2, "Wire", -400.5], [3, "Land", "75"], [4, "Nil", 0]]
FOLLOWED = [
    "=C2+C3*2-C4/5",
    "=-C3^2+C2*10%",
    "=SUM(C2:C5,10)",
    "=AVERAGE($C$2:$C$5)",
    "=MAX(C2:C3)-MIN(C3,0)+ABS(C3)",
    "=ROUND(C2/7,1)+ROUND(C2,-2)",
    "=IF(C5=0,C2,C3/C5)",
    '=IF(B2="poles",C2,0)+IF(Z9="",C3,0)+IF(C5,1)',
    "=IFERROR(C2/C5,C3)",
    "=SUBTOTAL(9,C2:C5)",
    "=SUMPRODUCT(C2:C3,C2:C3)+PRODUCT(C2:C3)",
    "=C2*Rate+Z9",
    "='Other sheet'!C2*'Other sheet'!C3+SUM('Other sheet'!C:C)",
]


def sheet_of(formulas):
    return [*INPUTS, *([line, f"Result {line}", (text, "#,##0.000")] for line, text in enumerate(formulas, 5))]


def test_followed_formulas_give_what_libreoffice_calculates(workbook, calculated):
    def name(book):
        book.defined_names["Rate"] = DefinedName("Rate", attr_text="Rates!$A$1")

    other = [["Line", "Item", "(a)"], [1, "Thousands", (1234567, "#,##0,")], [2, "Share", (0.12345, "0.0%")]]
    path = workbook(name, Costs=sheet_of(FOLLOWED), Other_sheet=other, Rates=[["=0.2+0.01"]])
    model = check_filing(read_filing(calculated(path)))
    results = [check for check in model.checks.values() if check.cell.stored.formula]
    assert len(results) == len(FOLLOWED)
    for check in results:
        assert (check.status, check.origin) == (Status.AGREES, Origin.WORKBOOK), check.cell.stored.formula
        assert float(model.values[check.cell.address]) == pytest.approx(float(check.cell.stored.value))


def saved(tmp_path, formulas):
    """A workbook that claims 7 as each formula's result."""
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet("Costs")
        for row, cells in enumerate(INPUTS):
            sheet.write_row(row, 0, cells)
        for row, formula in enumerate(formulas, 5):
            sheet.write_row(row, 0, [row, "Result"])
            sheet.write_formula(row, 2, formula, None, 7)
        loop = book.add_worksheet("Loop")
        loop.write_formula("A1", "=A2+A2", None, 1)
        loop.write_formula("A2", "=A1+A1", None, 1)
    return tmp_path / "book.xlsx"


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        ("=NPV(0.1,C2:C3)", "uses NPV, which is not supported"),
        ("=[1]Budget!C2+C3", "links to another workbook"),
        ("='[1]Last year'!C2", "links to another workbook"),
        ("=#REF!+C2", "refers to a cell that was deleted"),
        ("=C2*Missing", "uses the name Missing, which is not defined"),
        ("{=SUM(C2:C3*C2:C3)}", "is an array formula"),
        ("=C2&C3", "works with text or comparisons"),
        ("=C2^0.5", "not a small fixed whole number"),
        ("=Table1[Cost]", "was not understood"),
        ("=Loop!A1+C2", "is nested too deeply"),
        ("=" + "-" * 900 + "C2", "is nested too deeply"),
        ("=" + "C2+" * 400 + "C2", "is longer than 1,000 characters"),
    ],
)
def test_a_formula_that_cannot_be_followed_is_unchecked(tmp_path, formula, reason):
    check = check_filing(read_filing(saved(tmp_path, [formula]))).checks["Costs at 5a"]
    assert check.status is Status.UNCHECKED
    assert reason in check.reason


def test_arithmetic_on_typed_numbers_is_no_recomputation(tmp_path):
    assert list(read_filing(saved(tmp_path, ["=3+4", "=C2"])).native) == ["Costs at 6a"]


def test_a_shared_formula_moves_with_its_cell(tmp_path):
    with zipfile.ZipFile(saved(tmp_path, ["=C2*$C$2", "=0"])) as old:
        parts = {name: old.read(name) for name in old.namelist()}
    sheet = parts["xl/worksheets/sheet1.xml"].replace(b"<f>0</f>", b'<f t="shared" si="0"/>')
    parts["xl/worksheets/sheet1.xml"] = sheet.replace(b"<f>", b'<f t="shared" ref="C6:C7" si="0">')
    with zipfile.ZipFile(tmp_path / "shared.xlsx", "w") as new:
        for name, data in parts.items():
            new.writestr(name, data)
    assert write(read_filing(tmp_path / "shared.xlsx").native["Costs at 6a"]) == "Costs at 2a * Costs at 1a"
