"""review.xlsx, read by openpyxl and recalculated by LibreOffice."""

from decimal import Decimal

import openpyxl
import pytest

from tieout.model.expressions import Call, Op, Ref, const, negated, rounded
from tieout.report.excel import Formulas
from tieout.report.spreadsheet import Spot, sheet_names


def line(sheet, number):
    return next(row for row in sheet.iter_rows() if row[0].value == number)


def model_cells(book):
    """The cells of each exhibit's sheet that stand under "Working model"."""
    for sheet in book:
        band = next((r for r in sheet.iter_rows(max_row=6, values_only=True) if "Working model" in r), None)
        if band and sheet.title != "Summary":
            yield from (c for row in sheet.iter_rows(min_col=3, max_col=band.index("As filed") - 1) for c in row)


def without_results(source, path, edit=lambda book: None):
    """openpyxl saves no results, so LibreOffice has to work out every formula."""
    book = openpyxl.load_workbook(source)
    edit(book)
    book.save(path)
    return path


@pytest.fixture(scope="module")
def recalculated(published_package, libreoffice, tmp_path_factory):
    def nine_percent(book):
        next(c for c in line(book["Exhibit 3"], "41") if c.value == 0.096).value = 0.09

    folder = tmp_path_factory.mktemp("books")
    sources = {name: published_package(name)[1] / "review.xlsx" for name in ("mpd-2022", "bhd-2023")}
    paths = [without_results(source, folder / f"{name}.xlsx") for name, source in sources.items()]
    paths.append(without_results(sources["mpd-2022"], folder / "nine.xlsx", nine_percent))
    return {path.stem: openpyxl.load_workbook(path, data_only=True) for path in libreoffice("xlsx", *paths)}


def test_maine_is_a_live_model_that_reaches_the_filed_requirement(published_package, recalculated):
    written = openpyxl.load_workbook(published_package("mpd-2022")[1] / "review.xlsx")
    assert sum(cell.data_type == "f" for cell in model_cells(written)) >= 750
    assert line(recalculated["mpd-2022"]["Exhibit 2"], "39")[2].value == pytest.approx(12_266_678, abs=25)


def test_the_return_on_equity_moves_the_requirement_and_the_rates(recalculated):
    before, after = recalculated["mpd-2022"], recalculated["nine"]
    assert line(after["Exhibit 2"], "39")[2].value == pytest.approx(12_009_746, abs=25)
    old, new = (line(book["Summary"], "Exhibit 1a at 14b")[2].value for book in (before, after))
    assert new / old == pytest.approx(12_009_746 / 12_266_678, abs=1e-4)


@pytest.mark.parametrize("name", ["mpd-2022", "bhd-2023"])
def test_every_formula_gives_its_stored_result_and_none_an_error(name, published_package, recalculated):
    stored = openpyxl.load_workbook(published_package(name)[1] / "review.xlsx", data_only=True)
    book = recalculated[name]
    assert not [c for sheet in book for row in sheet.iter_rows() for c in row if c.data_type == "e"]
    figures = [cell for cell in model_cells(stored) if isinstance(cell.value, int | float)]
    again = [book[cell.parent.title][cell.coordinate].value for cell in figures]
    assert len(figures) > 1500
    assert again == pytest.approx([cell.value for cell in figures], rel=1e-9, abs=1e-6)


def test_a_sheet_has_the_model_beside_the_filed_figures(made_up, package):
    book = openpyxl.load_workbook(package(made_up(prior=True)) / "review.xlsx")
    assert book.sheetnames == ["Summary", "Findings", "Changes", "Drivers", "Tie-outs", "Exhibit 1", "Exhibit 2"]
    rows = {number: [cell.value for cell in line(book["Exhibit 1"], number)[2:6]] for number in "12456"}
    assert rows["1"] == ["='Exhibit 2'!C8", "Exhibit 2 at 3a", 10_462_300, "=ROUND(C6-E6,0)"]
    assert rows["6"][0] == "=SUM(C8:C10)"
    # A nil gap would pass for a check.
    assert (rows["4"][3], rows["5"][3]) == ("input", "unchecked")
    equity, total = (line(book["Exhibit 1"], number)[2] for number in "26")
    assert (equity.number_format, total.number_format) == ("#,##0.0000%_);(#,##0.0000%)", "$#,##0_);($#,##0)")
    assert equity.font.color.rgb == "FF0000FF"


def test_a_figure_that_differs_is_held_as_filed_and_shows_its_gap(made_up, package):
    book = openpyxl.load_workbook(package(made_up()) / "review.xlsx", data_only=True)
    _, _, model, _, filed, gap, remarks = (cell.value for cell in line(book["Exhibit 2"], "3"))
    assert (model, filed, gap) == (10_462_300, 10_462_300, -250_000)
    assert "gives 10,212,300" in remarks and "finding 1" in remarks
    assert {10_212_300, 250_000, 25_000} <= {cell.value for cell in line(book["Findings"], 1)}


@pytest.mark.parametrize("label", ["=SUM(A1:A9)", "+Plant", "-Plant", "@Plant", "&lt;r&gt;a&amp;b&lt;/r&gt;"])
def test_text_from_a_filing_stays_text(label, made_up, package):
    reviewed = made_up({"Net Plant": label}, prior=True)
    read = reviewed.filing.cells["Exhibit 2 at 3a"].label
    book = openpyxl.load_workbook(package(reviewed) / "review.xlsx")
    cells = [c for sheet in book for row in sheet.iter_rows() for c in row if str(c.value).strip() == read]
    assert read[0] in "=+-@<" and len(cells) > 1
    assert all(cell.data_type == "s" and (cell.quotePrefix or read[0] == "<") for cell in cells)


def test_the_reviewers_entries_are_listed(made_up, package):
    notes = "figure Exhibit 2 at 3a: 10,462,300 -> 10,212,300\naccept F-00000000: gone"
    book = openpyxl.load_workbook(package(made_up(notes=notes)) / "review.xlsx")
    assert [line(book["Reviewer"], n)[2].value for n in (1, 2)] == ["Applied", "No longer applies"]
    assert "Reviewer:" in line(book["Exhibit 2"], "3")[-1].value


def test_sheet_names_are_legal_and_distinct():
    long = "Workpaper [1]: Deferred Tax Asset/(Liability) %s Amortization by Year"
    given = [long % "Protected", long % "Unprotected", "findings", "History", "'", "Owner's Equity"]
    names = list(sheet_names(given, ["Findings"]).values())
    assert len({name.casefold() for name in [*names, "Findings", "History"]}) == len(given) + 2
    assert all(0 < len(name) <= 31 and not set(name) & set("[]:*?/\\'") for name in names)


def test_formulas_in_excels_notation():
    spots = {name: Spot("One", row, 2) for row, name in enumerate("abcd")} | {"x": Spot("Two", 0, 0)}
    a, b, c, d, x = map(Ref, "abcdx")

    def written(expression):
        return Formulas(spots).write(expression, "One")

    assert written(Call("sum", (a, b, d, x))) == "SUM(C1:C2,C4,'Two'!A1)"
    assert written(Call("avg", (c, a, a))) == "AVERAGE(C3,C1,C1)"
    assert written(Op("/", a, Op("*", b, negated(Op("-", c, d))))) == "C1/(C2*-(C3-C4))"
    assert written(rounded(Op("*", a, const(Decimal("1E-7"))), 4)) == "ROUND(C1*0.0000001,4)"
    assert written(Call("sum", ())) == "SUM(0)"
    assert written(Call("sum", (x,) * 300)).count("SUM(") == 3
