"""The model as text: writing it, reading it back, and refusing what cannot be read. Figures are made up."""

import re
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import assume, example, given
from hypothesis import strategies as st

from tieout.model.addresses import address
from tieout.model.checked import Check, Model, Origin, Status
from tieout.model.errors import UnreadableFile
from tieout.model.expressions import Call, Const, Op, Ref, const, negated, operands, rounded
from tieout.model.figures import read_figure
from tieout.model.filing import Cell, Column, Exhibit, Filing, Identity, Row, Stored, Table
from tieout.model.scenarios import explanation, what_if
from tieout.model.sources import Source
from tieout.model.textform import model_text
from tieout.model.textreader import read_model
from tieout.model.textsyntax import NOT_FILED
from tieout.reconcile.review import open_model

VERSION_1 = Path(__file__).parent / "fixtures" / "model-version-1.txt"
TEXT = VERSION_1.read_text(encoding="utf-8")


def read(*lines):
    """The first of `lines` is line 3 of the file."""
    return read_model("\n".join(["tieout model 1", "exhibit {Exhibit 1}", *lines]), "model.txt")


def at(model, place):
    return model.checks[f"Exhibit 1 at {place}"]


def assert_round_trip(model):
    text = model_text(model)
    again = read_model(text, "model.txt")
    assert list(again.checks) == list(model.checks)
    assert again.values == model.values
    assert set(again.formulas) == set(model.formulas)
    assert model_text(again) == text
    return again


def test_a_version_1_file_still_gives_the_same_results():
    model = open_model(VERSION_1)
    assert model.filing.identity == Identity("Example Power", "Northern District", 2024, 2023, "estimate")
    assert {
        a: (c.status, str(round(model.values[a], 6).normalize() + 0))
        for a, c in model.checks.items()
        if c.cell.value is not None
    } == {
        "Exhibit 1 at 1a": ("agrees", "1000000"),
        "Exhibit 1 at 2a": ("input", "0.087125"),
        "Exhibit 1 at 3a": ("agrees", "87125"),
        "Exhibit 1 at 4a": ("explained", "12800"),
        "Exhibit 1 at 5a": ("unchecked", "-500"),
        "Exhibit 1 at 6a": ("agrees", "99425"),
        "Exhibit 1 at 7a": ("unchecked", "8000"),
        "Exhibit 1 at 8b": ("agrees", "12.43"),
        "Exhibit 1 at 9b": ("unchecked", "1.035833"),
        "Exhibit 1 at 10a": ("unchecked", "125"),
        "Exhibit 2 at 1a": ("input", "1400000"),
        "Exhibit 2 at 1b": ("input", "1600000"),
        "Exhibit 2 at 1c": ("agrees", "1500000"),
        "Exhibit 2 at 2.1a": ("input", "-400000"),
        "Exhibit 2 at 3a": ("input", "0"),
        "Exhibit 2 at 5a": ("agrees", "1000000"),
        "WP Costs {2023} at row 1(Total)": ("input", "12000"),
        "WP Costs {2023} at page 2 line 1(Total)": ("input", "800"),
        "WP Costs {2023} at 3(Total)": ("differs", "12800"),
        "WP Costs {2023} at 4(Total)": ("unchecked", "4500000"),
    }
    assert at(model, "11a").status is Status.UNREADABLE
    assert at(model, "4a").cell.label == "Expenses, unit #2"
    assert at(model, "6a").origin is Origin.INFERRED
    assert_round_trip(model)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_files_as_windows_saves_them(tmp_path, encoding):
    text = TEXT.replace("Illegible", "Café – § 5").replace("  # ", "\t# ").replace(" = ", "\xa0=\t")
    path = tmp_path / "model.txt"
    path.write_bytes(("\n" + text.rstrip()).replace("\n", " \r\n").encode(encoding))
    model = open_model(path)
    assert model.values == open_model(VERSION_1).values
    assert at(model, "11a").cell.label == "Café – § 5"


def test_the_example_in_the_manual_runs(root):
    page = (root / "docs" / "model.md").read_text(encoding="utf-8")
    model = read_model(re.search(r"```\n(tieout model 1\n.*?)```", page, re.DOTALL)[1], "model.txt")
    assert model.counts[Status.AGREES] == 3 and not model.counts[Status.DIFFERS]
    assert [str(rate.after) for rate in what_if(model, {}).rates] == ["12.50", "1.042"]


@pytest.mark.parametrize(
    ("formula", "result"),
    [
        ("1a+2a*3", "70"),
        ("SUM(1a : 2a) + Average(1a, 2a)", "45"),
        ("[1a – 2a] × 50% ÷ 2", "-2.5"),
        ("1a - -2a", "30"),
        ("1a * (2)", "20"),
        ("sum(1a:1b, 2a, 1)", "38"),
        ("{1(a)} + {Exhibit 1 at 2(a)}", "30"),
        ("round(1a * 12.6, -1)", "130"),
        ("round(Exhibit 2 at 1a / 3, 1)", "33.3"),
        # In a filing's own words, these two would be read as lines of Exhibit 2, and as line 5.
        ("sum(Exhibit 2 at 1a, 2a)", "120"),
        ("max(5, {1(b)})", "7"),
    ],
)
def test_formulas_as_people_write_them(formula, result):
    model = read("1a = 10", "1b = 7", "2a = 20", f"3a = {formula}", "exhibit {Exhibit 2}", "1a = 100", "2a = 200")
    assert model.values["Exhibit 1 at 3a"] == Decimal(result)


@pytest.mark.parametrize(
    ("line", "printed"),
    [("1a / 3 as 0.00%", "33.33%"), ("-1a * 2000 / 3 as $0", "$(667)"), ("1a / 3", "0.333333"), ("1a * 5000", "5,000")],
)
def test_a_formula_with_no_filed_figure_shows_its_result_and_is_unchecked(line, printed):
    check = at(assert_round_trip(read("1a = 1", f"2a = {line}")), "2a")
    assert (check.cell.printed, check.status, check.reason) == (printed, Status.UNCHECKED, NOT_FILED)


def test_a_style_neither_hides_a_wrong_figure_nor_faults_a_right_one():
    model = read("1a = 1.000000", "2a = 1a / 3 as 0", "3a = 2a * 300 -> 100", "4a = 2a * 300 -> 50")
    assert at(model, "3a").status is Status.AGREES
    assert (at(model, "4a").status, at(model, "4a").recomputed) == (Status.DIFFERS, 100)


def test_an_edited_input_runs_through_and_faults_only_the_formula_that_uses_it():
    model = read("1a = 150", "2a = 1a * 2 -> 200 explained", "3a = 2a + 5 -> 205")
    assert [check.status for check in model.checks.values()] == ["input", "differs", "agrees"]
    assert model.values["Exhibit 1 at 3a"] == 305


def test_a_held_formula_is_shown_but_not_run():
    model = read("1a = 100", "2a = 1a * 2 -> 250 held", "3a = 2a + 1a -> 350  # Revenue requirement")
    scenario = what_if(model, {"Exhibit 1 at 1a": 110})
    assert scenario.target.after == 360
    assert [check.reason for check in scenario.blocked] == ["held as filed: its formula gives 200"]


def test_a_held_formula_may_be_circular_and_never_agrees():
    assert at(read("1a = 1a -> 5 held"), "1a").status is Status.UNCHECKED


@pytest.mark.parametrize(("divisor", "why"), [("0", "divides by zero"), ("?", "Exhibit 1 at 1a, which has no value")])
def test_a_filed_figure_whose_formula_cannot_run_is_held_and_named(divisor, why):
    model = read(f"1a = {divisor}", "2a = 10 / 1a -> 5", "3a = 2a * 2 -> 10  # Revenue requirement")
    (held,) = what_if(model, {}).held
    assert held.status is Status.UNCHECKED and why in held.reason


def test_a_divisor_set_to_zero_leaves_no_value():
    scenario = what_if(read("1a = 4", "2a = 10 / 1a", "3a = 2a + 1"), {"Exhibit 1 at 1a": 0})
    assert [move.after for move in scenario.moves] == [0, None, None]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("2a = 3a + 1|3a = 2a", "line 4: the formula of `2a` leads back to itself (see also line 5)"),
        ("2a = sum(1a:2a) -> 5", "line 4: the formula of `2a` leads back to itself."),
        ("2a = 1 / (1a - 1a)", "line 4: the formula of `2a` divides by zero"),
        ("2a = ?|3a = 2a * 2", "line 5: the formula of `3a` uses Exhibit 1 at 2a, which has no value"),
        ("2a = 1a * 1" + "0" * 30, "gives over 30 digits"),
        ("2a = 1a * 1" + "0" * 5000, "too many digits"),
        ("2a = 9a", "there is no figure at `Exhibit 1 at 9a`"),
        ("2a = Exhibit 7 at 1a", "there is no figure at `Exhibit 7 at 1a`"),
        ("2a = WP Plant at 9a", "`WP` was not understood"),
        ("2a = Line 1 * 2", "`Line` was not understood"),
        ("2a = 1a ^ 2", "`^` was not understood"),
        ("2a = (1a + 2", "parentheses do not pair up"),
        ("2a = 1a 1a", "missing operator"),
        ("2a = round(1a)", "give round its places"),
        ("2a = max(1a, 1,250)", "a comma stands between digits"),
        ("2a = 1,25", "`1,25` was not understood"),
        ("2a = " + "-(" * 500 + "1a" + ")" * 500, "operations deep"),
        ("2a = 1a" + " " * 100_000 + "+ 1", "characters long"),
        ("2a = 1|3a = 1a:2a", "a range stands alone"),
        ("2a = 1|3a = sum(2a:1a)", "`2a:1a` is not a range"),
        ("2b = 1|3a = sum(1a:2b)", "`1a:2b` is not a range"),
        ("2a = 1a -> lots", "`lots` is not a figure"),
        ("2a = 1a as percent", "`percent` is not a style"),
        ("2a = 1a held", "`held` needs a filed figure"),
        ("2a = 5 inferred", "`inferred` needs a formula"),
        ("2a =  # Plant", "nothing follows the ="),
        ("2a = {1a + 1", "a brace is not closed"),
        ("2 = 5", "`2` is not a line and a column"),
        ("{1(a)} = 5", "`1a` is already defined on line 3"),
        ("Plant in service", "begin a comment with #"),
        ("note: check this", "`note` is not one of utility"),
        ("rate_year: 2022-23", "`2022-23` is not a year"),
        ("exhibit Exhibit 2", "name is not in braces"),
        ("exhibit {Exhibit 1}", "`Exhibit 1` is declared twice"),
    ],
    ids=lambda value: value[:30],
)
def test_a_mistake_is_named_with_its_line(lines, message):
    with pytest.raises(UnreadableFile, match=r"^model.txt: line [45]: ") as refusal:
        read("1a = 10", *lines.split("|"))
    assert message in str(refusal.value) and len(str(refusal.value)) < 260


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "version is not given"),
        ("tieout model\nexhibit {A}\n1a = 1", "version is not given"),
        ("tieout model 2\nwhatever comes next", "Upgrade tieout"),
        ("tieout model 1\n1a = 1", "before any exhibit"),
        ("tieout model 1\nexhibit {A}", "has no figures"),
    ],
)
def test_a_file_that_is_no_model_is_refused(text, message):
    with pytest.raises(UnreadableFile, match=message):
        read_model(text, "model.txt")


def test_a_long_chain_runs_in_any_order():
    model = read(*(f"{n}a = {n + 1}a + 1" for n in range(1, 3000)), "3000a = 1")
    assert assert_round_trip(model).values["Exhibit 1 at 1a"] == 3000
    assert len(list(explanation(model, "Exhibit 1 at 1a"))) == 3000


def test_a_filing_is_written_one_line_a_figure_and_a_failing_formula_is_held(model_of):
    model = model_of(
        """
        Exhibit 1
        Line|Description|(a)|Reference
        1|Plant|$1,000|Company records
        2|Materials|200|Company records
        3|Prepayments|30|Company records
        4|Reserve|(400)|Company records
        5|Base|$830|Sum [1a:4a]
        6|Cash|977|5a + 3a
        """
    )
    assert model_text(model).splitlines()[-3:] == [
        "4a = (400)  # Reserve",
        "5a = sum(1a:4a) -> $830  # Base",
        "6a = 5a + 3a -> 977 held  # Cash",
    ]


@pytest.mark.parametrize(
    "name",
    [f"filings/{name}.txt" for name in ("mpd-2022", "mpd-2018", "bhd-2024", "bhd-2023", "clp-2021")]
    + ["pdfs/printed.pdf", "pdfs/printed.xlsx"],
)
def test_filings_round_trip_with_no_new_verdict(shared, name):
    model = open_model(shared / name)
    for place, check in assert_round_trip(model).checks.items():
        assert check.status in (model.checks[place].status, Status.UNCHECKED), place


def built(spots, expression=None, label="", printed="1,234.5", stored=None):
    """A model of one figure at each (exhibit, row, column). The last has the formula, marked as agreeing."""
    tables = {}
    for count, (exhibit, row, column) in enumerate(spots):
        found = tables.setdefault(exhibit, [])
        figure = read_figure(f"{count + 2}.25" if count else printed)
        cell = Cell(address(exhibit, row, column), exhibit, len(found) + 1, 1, row, column, label, figure, Source())
        cell = replace(cell, stored=None if count else stored)
        found.append(Table(cell.table, (Column(column, None, label),), (Row(1, row, label, Source(), (cell,)),)))
    exhibits = tuple(Exhibit(name, label, tuple(found)) for name, found in tables.items())
    filing = Filing("made up", "", "text", Identity(utility=label), exhibits)
    checks = {place: Check(cell, Status.INPUT) for place, cell in filing.cells.items()}
    if expression:
        last = address(*spots[-1])
        checks[last] = Check(filing.cells[last], Status.AGREES, Origin.ROW, "", expression)
    return Model(filing, checks)


GRID = [(exhibit, row, column) for exhibit in ("Exhibit 2", "WP X", "Exhibit 1") for row in "1234" for column in "abce"]
REFS = [Ref(address(*spot)) for spot in GRID[:-1]]
RUNS = st.builds(lambda start, step: tuple(REFS[start::step][:4]), st.integers(0, 46), st.sampled_from([1, 4]))
LISTS = st.sampled_from(["sum", "avg", "min", "max"])
EXPRESSIONS = st.recursive(
    st.sampled_from(REFS) | st.decimals(-5000, 5000, places=3).map(Const) | st.builds(Call, LISTS, RUNS),
    lambda inner: (
        st.builds(Op, st.sampled_from("+-*/"), inner, inner)
        | st.builds(Call, st.sampled_from(["neg", "abs"]), st.tuples(inner))
        | st.builds(Call, LISTS, st.lists(inner, min_size=1, max_size=5).map(tuple))
        | st.builds(rounded, inner, st.integers(-3, 8))
    ),
    max_leaves=8,
)
AWKWARD = ["{", "}", "\\", "#", " = ", "->", " at ", " as 0", " held", "(", ")", ":", ",", " ", "%", "é", "–", "1", "a"]
WORDS = st.lists(st.sampled_from([*AWKWARD, "Exhibit 1", "Total", "sum", "1,000"]), min_size=1, max_size=4).map("".join)
ROWS = st.sampled_from(["1", "26.1", "1.2.3", "4a", "1[]", "5(a)", "A-1", "row 7", "page 2 line 5"])


@given(EXPRESSIONS)
def test_any_expression_round_trips(expression):
    model = built(GRID, expression)
    again, last = read_model(model_text(model), "model.txt"), address(*GRID[-1])
    assert again.values == model.values
    assert list(operands(again.checks[last].expression)) == list(operands(expression))
    assert_round_trip(again)


@given(st.lists(st.tuples(WORDS, ROWS, WORDS), min_size=2, max_size=7), WORDS | st.text(max_size=20))
@example([("#", "1", "a"), ("#", "2", "a")], " ")
def test_awkward_names_and_labels_round_trip(spots, label):
    addresses = [address(*spot) for spot in spots]
    assume(len(set(addresses)) == len(spots))
    model = built(spots, Call("sum", tuple(map(Ref, addresses[:-1]))), label)
    again = assert_round_trip(model)
    assert again.formulas == model.formulas
    assert all(cell.label.split() == label.split() for cell in again.filing.cells.values())


def test_a_line_break_in_a_label_defines_nothing():
    again = assert_round_trip(built(GRID, label="Plant\r\n9a = 1"))
    assert "Exhibit 1 at 9a" not in again.checks


def test_a_line_separator_in_a_name_is_not_a_line_end():
    assert_round_trip(read("{1(Net\u2028plant)} = 5", "2a = {1(Net\u2028plant)}"))


def test_a_workbooks_hidden_digits_are_kept():
    model = built(GRID, Op("*", REFS[0], const(1000000)), printed="8.71%", stored=Stored(Decimal("0.08710512")))
    assert "1a = 8.710512% as 0.00%" in model_text(model)
    assert assert_round_trip(model).values[address(*GRID[-1])] == Decimal("87105.12")


def test_a_chain_too_deep_to_read_is_written_as_a_sum():
    chain = REFS[0]
    for count in range(150):
        chain = Op("+-"[count % 2], chain, negated(REFS[count % 40]))
    assert_round_trip(built(GRID, chain))


PIECES = [
    *AWKWARD,
    "\n",
    "\t",
    "?",
    "-",
    "/ 0",
    "* 1a",
    "0",
    ".",
    "$",
    "9" * 29,
    "²",
    "٣",
    "\0",
    "\u2028",
    "sum(",
    "round(",
]
PIECES += ["exhibit {X}", "column {a}", "1a", "3a:5a", "Exhibit 2 at ", " inferred", "rate_year:", "{0}", " as 0.0%"]


@given(st.lists(st.tuples(st.integers(0, len(TEXT)), st.integers(0, 12), st.sampled_from(["", *PIECES])), max_size=3))
def test_a_damaged_file_runs_or_is_refused_in_one_line(edits):
    text = TEXT
    for start, length, piece in edits:
        text = text[:start] + piece + text[start + length :]
    try:
        model = read_model(text, "model.txt")
    except UnreadableFile as refusal:
        assert refusal.remedy and "\n" not in str(refusal)
        return
    what_if(model, {})
    assert read_model(model_text(model), "model.txt").values == model.values
