import pytest

from tieout.model.findings import Kind
from tieout.reconcile.form1.tieout import tie_out


def faults(findings):
    return {f.source.text_line: (f.code, len(f.related)) for f in findings if f.kind is Kind.CITATION}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("mpd-2022", {244: ("citation-column", 5)}),
        ("bhd-2024", {77: ("citation-line", 10)}),
        ("mpd-2018", {}),
        ("clp-2021", {}),
    ],
)
def test_the_faults_in_real_filings_and_no_others(checked, name, expected):
    assert faults(tie_out(checked(name))[1]) == expected


def test_the_faults_in_a_damaged_filing(checked):
    found = {line: code for line, (code, _) in faults(tie_out(checked("bhd-2023"))[1]).items()}
    assert found == {192: "citation-year", 306: "citation-column", 319: "citation-account", 383: "citation-column"}


@pytest.mark.parametrize(
    ("row", "code", "words"),
    [
        ("Account No. 923 Outside Services|$ 5|FF1 at 323:191b", "citation-account", "is at 323:184b"),
        ("Less Acct. 565|$ 5|p321.97.b", "citation-account", "is at 321:96b"),
        ("Feb-22|250|FF1 at 401b:29d", "citation-line", "has it at 401b:30d"),
        ("Transmission Plant|$ 5|207.75.g", "citation-line", "has it at 207:58g"),
        ("Property Tax|$ 5|263.i", "citation-column", "is now column l"),
        ("Revenue|$ 5|FF1 at 304:43b", "citation-column", "MWh Sold"),
        ("Plant|$ 5|FF1 at 207:158g", "citation-unknown", "has no line 158"),
    ],
)
def test_faults(tied, row, code, words):
    _, (finding,) = tied(f"1|{row}\n2|Other|$ 1|")
    assert (finding.code, finding.address) == (code, "Exhibit 1 at 1a")
    assert words in finding.message


def test_sound_citations_draw_nothing(tied):
    rows = """
        1|Account No. 561|$ 5|FF1 at 321:85b to 92b
        2|Account Nos. 920-935|$ 5|FF1 at 323:197b
        3|Rents excluding Account 565|$ 5|FF1 at 321:98b
        4|System Control and Load Dispatching|$ 5|FF1 at 321:85b
        5|Transmission Related General Plant|$ 5|FF1 at 207:99g
        6|Long-Term Debt|$ 5|112.18.c
        7|Account No. 407.3|$ 5|FF1 at 232.1:35f
        8|Tax Adjustments|$ 5|FF1 at 263:i
        9|Debt outstanding|$ 5|p257.33.h
        10|Sum of Monthly Peaks|2,913|FF1 at 400:17b
    """
    ties, findings = tied(rows)
    assert (len(ties), findings) == (10, ())


def test_the_old_tax_column_is_right_before_2021(tied):
    assert tied("1|Property Tax|$ 5|263.i\n2|Other|$ 1|", year=2020)[1] == ()


def test_a_figure_with_a_faulty_citation_still_ties(tied, typed):
    form1 = typed("323:184b=5338993", "323:191b=70")
    (tie,), (finding,) = tied("1|Account No. 923|$ 5,338,993|FF1 at 323:191b\n2|Other|$ 1|", form1)
    assert (tie.status, finding.code) == ("ties", "citation-account")
    assert "ties at 323:184b" in tie.reason
