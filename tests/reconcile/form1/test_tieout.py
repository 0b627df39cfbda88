from dataclasses import replace
from decimal import Decimal

import pytest

from tieout.model.errors import UnreadableFile
from tieout.model.findings import Kind
from tieout.reconcile.form1.sources import open_form1
from tieout.reconcile.form1.tieout import tie_out
from tieout.reconcile.review import review


@pytest.fixture
def one(tied):
    """The tie of one row, and the findings."""

    def tie(row, form1, **options):
        (found,), findings = tied(f"1|{row}\n2|Other|$ 1|", form1, **options)
        return found, findings

    return tie


def test_the_sample_ties_out_and_a_miskeyed_input_is_caught(samples, model_of):
    text = (samples / "form1-example.txt").read_text(encoding="utf-8")
    form1 = open_form1(samples / "form1-example.csv")
    ties, findings = tie_out(model_of(text), form1)
    assert ({(tie.status, tie.evidence) for tie in ties}, len(ties), findings) == ({("ties", "form1")}, 22, ())

    model = model_of(text.replace("$ 2,549,435,033", "$ 2,594,435,033", 1))
    _, (finding,) = tie_out(model, form1)
    assert (finding.code, finding.address, finding.gap) == ("form1-differs", "Exhibit 2 at 1a", 45_000_000)
    assert finding.corrections == (("Exhibit 2 at 1a", 2_549_435_033),)
    assert "transposed" in finding.message


def test_a_difference_is_valued_in_the_revenue_requirement(samples, tmp_path):
    sheet = (samples / "form1-example.csv").read_text(encoding="utf-8")
    (tmp_path / "form1.csv").write_text(sheet.replace("63435363", "63335363"), encoding="utf-8")
    (finding,) = review(samples / "form1-example.txt", form1=tmp_path / "form1.csv").findings
    assert (finding.effect.amount, finding.effect.target) == (100_000, "Exhibit 1 at 5a")


def test_the_sample_ties_to_the_real_filing_too(samples, model_of, central_maine):
    ties, findings = tie_out(model_of((samples / "form1-example.txt").read_text("utf-8")), central_maine)
    assert ({tie.status for tie in ties}, findings) == ({"ties"}, ())


@pytest.mark.parametrize(
    ("row", "status"),
    [
        ("Plant|$ 1,234,567|p207.58.g", "ties"),
        ("Plant|$ 1,234,568|p207.58.g", "ties"),
        ("Plant|$ 1,234,569|p207.58.g", "differs"),
        ("Plant ($000)|1,235|p207.58.g", "ties"),
        ("Plant (neg.)|$ (1,234,567)|p207.58.g", "ties"),
        ("Plant|$ (1,234,567)|p207.58.g", "differs"),
        ("Plant|$ -|p207.58.g", "differs"),
        ("Plant (Note C)|$ 1,000,000|p207.58.g (Note P)", "differs"),
        ("Plant|$ 1,000,000|p207.58.g (footnote)", "part"),
        ("Plant|$ 1,000,000|p207.58.g - Line 2", "part"),
        ("Plant|$ 1,000,000|FF1 at 207:58g; Company Records", "part"),
        ("Plant|$ 1,234,567|FF1 at 207:58g, Company Records", "ties"),
        ("Plant, Coast District|$ 1,000,000|FF1 at 207:58g", "part"),
        ("Plant, 13-month average|$ 1,300,000|FF1 at 207:58g", "part"),
        ("Projected Plant|$ 1,300,000|FF1 at 207:58g", "unresolved"),
        ("Plant|$ 1,117,284|FF1 at 206:58b, 207:58g", "ties"),
        ("Plant|$ 1,100,000|FF1 at 206:58b, 207:58g", "part"),
        ("Plant|$ 1,100,000|(p206.58.b + p207.58.g) / 2", "differs"),
        ("Plant (207.58.g)|$ 1,234,567|", "ties"),
        ("Plant|$ 1,000,000|FF1 at 206:58", "ties"),
        ("Plant|$ 1,234,567|p356 or p207.58.g", "ties"),
        ("Plant|$ 1,200,000|FF1 at 207:58g, end of year balance", "differs"),
        ("Stores|$ 4,321|p227.6.c & 16.c", "ties"),
        ("Pensions|$ (40,000)|FF1 at 112:29", "ties"),
        ("Other Comprehensive Income|$ 5,000|112.15.c", "differs"),
        ("Other Comprehensive Income|$ 5,000|112.15.c (abs value)", "ties"),
        ("Depreciation|$ 30,303|p336.7.b&d", "ties"),
        ("Energy sold (kWh)|2,075,374,200|FF1 at 304:43b", "ties"),
        ("Prepayments|$ 9,999|p111.57.c", "unresolved"),
    ],
)
def test_statuses(one, typed, row, status):
    form1 = typed(
        *("207:58g=1234567", "206:58b=1000000", "112:29c=40000", "112:15c=-5000"),
        *("336:7b=30000", "336:7d=303", "304:43b=2075374", "227:16c=4321"),
    )
    tie, findings = one(row, form1)
    assert (tie.status, len(findings)) == (status, status == "differs")


def test_a_part_shows_its_share(one, typed):
    tie, _ = one("Plant|$ 250,000|FF1 at 207:58g, Company Records", typed("207:58g=1000000"))
    assert (tie.share, tie.form1_value, tie.evidence) == (Decimal("0.25"), 1_000_000, "form1")
    assert "needs support" in tie.reason


def test_a_correction_keeps_the_filings_sign(one, typed):
    _, (finding,) = one("Accumulated Depreciation (neg.)|$ (500,000)|219.25.c", typed("219:25c=600123"))
    assert finding.corrections == (("Exhibit 1 at 1a", -600_123),)


def test_with_nothing_to_go_by_the_evidence_is_none(one):
    tie, findings = one("Plant|$ 250,000|FF1 at 207:58g", None)
    assert (tie.status, tie.evidence, tie.form1_value, findings) == ("unresolved", "none", None, ())


@pytest.mark.parametrize(
    ("figure", "hint"),
    [
        ("$ 2,491,232,690|FF1 at 207:58g", "the other year, 207:58b"),
        ("$ 63,435,363|FF1 at 336:8f", "a neighbouring line, 336:7f"),
    ],
)
def test_what_a_wrong_figure_matches(one, central_maine, figure, hint):
    _, (finding,) = one(f"Amount|{figure}", central_maine)
    assert hint in finding.message


def test_a_figure_from_before_a_resubmission(one, typed):
    earlier = replace(typed("207:58g=1111111"), published="2023-03-31T00:00:00Z")
    tie, _ = one("Plant|$ 1,111,111|207.58.g", replace(typed("207:58g=1234567"), others=(earlier,)))
    assert (tie.status, tie.reason) == ("differs", "It matches the earlier submission of 2023-03-31.")


@pytest.mark.parametrize(
    ("figure", "status"),
    [
        ("$ 461,888,925|FF1 Page 232", "ties"),
        ("$ 11,940,534|FF1 at 232:f", "ties"),
        ("$ 11,940,534|FF1 at 232.1:35f", "ties"),
        ("$ 11,111,111|FF1 at 232:f", "part"),
        ("$ 11,111,111|FF1 at 232:2f", "unresolved"),
        ("$ 11,111,111|p257.33.h", "unresolved"),
        ("$ 2,549,435,033|FF1 page 207", "ties"),
        ("$ -|FF1 at 219:20c", "ties"),
        ("$ 11,111,111|FF1 at 219:20c", "differs"),
    ],
)
def test_lists_pages_and_blank_lines(one, central_maine, figure, status):
    assert one(f"Amount|{figure}", central_maine)[0].status == status


def test_only_the_input_of_an_allocation_is_tied(tied, typed):
    rows = """
        1|General Plant|$ 1,000,000|Wages|10.00%|$ 100,000|FF1 at 207:99g
        2|Intangible Plant||Wages|10.00%|$ 50,000|FF1 at 205:5g
    """
    columns = "a Input|b Allocator||c = a * b Transmission"
    (whole, lost), findings = tied(rows, typed("207:99g=1000000", "205:5g=500000"), columns=columns)
    assert (whole.cell.column, whole.status, lost.status, findings) == ("a", "ties", "unresolved", ())
    assert "lost in conversion" in lost.reason


@pytest.mark.parametrize(
    "reference",
    [
        "FF1 at 112:24d; FF1 at 112:24c; Avg [1a:1b]",
        "a: FF1 at 112:24d, b: FF1 at 112:24c",
        "b: FF1 at 112:24c; a: FF1 at 112:24d",
        "p112.24.c&d",
    ],
)
def test_several_columns(tied, typed, reference):
    rows = f"1|Debt|$ 400,000|$ 500,900|$ 450,450|{reference}\n2|Other|$ 1|$ 1|$ 1|"
    columns = "a Beginning of Year|b End of Year|c Average"
    ties, _ = tied(rows, typed("112:24d=400000", "112:24c=500000"), columns=columns)
    assert [(tie.cell.column, tie.status) for tie in ties] == [("a", "ties"), ("b", "differs")]


def test_columns_that_do_not_share_out_give_a_figure_one_tie(tied):
    rows = "1|Plant|$ 5|$ 6|FF1 at 207:58c & g\n2|Other|$ 1|$ 1|"
    assert len(tied(rows, columns="a Beginning of Year|b End of Year")[0]) == 1


MONTHS = ["Dec", "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


def test_thirteen_months_across_tie_at_their_ends(tied, typed):
    columns = "|".join(f"{letter} {month}" for letter, month in zip("abcdefghijklm", MONTHS, strict=True))
    balances = "|".join(f"$ {100_000 + 1000 * n:,}" for n in range(13))
    rows = f"1|Plant|{balances}|FF1 at 206:58b, 207:58g\n2|Other|{balances}|"
    ties, _ = tied(rows, typed("206:58b=100000", "207:58g=112000"), columns=columns)
    assert [(tie.cell.column, tie.status) for tie in ties] == [("a", "ties"), ("m", "ties")]


def test_a_citation_over_thirteen_months_is_for_december(tied, typed):
    rows = "\n".join(f"{n + 1}|{month}|$ {100_000 + 1000 * n:,}|" for n, month in enumerate(MONTHS))
    (tie,), _ = tied(rows, typed("207:58g=112500"), columns="a Transmission FF1 207.58.g")
    assert (tie.cell.line, tie.status) == ("13", "differs")


def test_a_citation_in_a_note_can_tie_but_not_differ(one, typed):
    note = "Note 1: See FF1 at 321:83b, 85b."
    form1 = typed("321:83b=1000", "321:85b=234")
    assert one("Operation|$ 1,234|Note 1", form1, below=note)[0].status == "ties"
    assert one("Operation|$ 1,200|Note 1", form1, below=note)[0].status == "unresolved"


def test_rows_that_divide_one_line_are_parts(tied, typed):
    rows = "1|Commission Expenses|$ 900,000|p323.189.b\n2|Commission Expenses, Transmission|$ 123,456|p323.189.b"
    ties, findings = tied(rows, typed("323:189b=900000"))
    assert ([tie.status for tie in ties], findings) == (["ties", "part"], ())


def test_citations_in_a_source_column_before_the_figures(model_of, typed):
    model = model_of("""
        Attachment O

        Line No.|(1)|(2) Form No. 1 Page, Line, Col.|(3) Company Total|(4) Allocator||(5) Transmission
        1|Production|205.46.g|0|NA||
        2|Transmission|207.58.g|1,234,567|TP|0.95000|1,172,839
        3|General & Intangible|205.5.g & 207.99.g|300,009|W/S|0.10000|30,001
    """)
    ties, _ = tie_out(model, typed("205:46g=0", "207:58g=1234567", "205:5g=100000", "207:99g=200000"))
    assert [(tie.cell.value, tie.status) for tie in ties] == [(0, "ties"), (1_234_567, "ties"), (300_009, "differs")]


def test_another_year_is_refused(one, typed):
    with pytest.raises(UnreadableFile, match="is for 2021, but the data are for 2022"):
        one("Plant|$ 1|207.58.g", typed("207:58g=1", year=2021))


def test_another_companys_form1_is_one_warning_and_no_flood(checked, feed):
    _, findings = tie_out(checked("mpd-2022"), feed("2021-b", "Green Mountain"))
    assert [f.code for f in findings if f.kind is not Kind.CITATION] == ["form1-other-respondent", "workpaper-differs"]
