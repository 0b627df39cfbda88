"""Each style of reference, beside a figure that it must give. The figures are made up."""

import pytest

OTHERS = """

    EXHIBIT 4

    Line|Description|a Cost|b Share|Reference(s)
    1|Land|7,013|20.00%|
    2|Poles|9,127|30.00%|
    3|Wire|4,441|50.00%|

    Worksheet 7

    Line|Description|Jan|Feb|Total
    1|Charges|3,001|4,002|7,003
    2|Credits|1,010|2,020|3,030

    WP PROTECTED DTA/(L) AMORTIZATION BY YEAR

    Line|Year|a Amount
    1|2020|5,531
    2|2021|6,647
"""
TABLE = """
    Example Power Company
    Based on 2021 Data
    EXHIBIT 2

    Line|Description|a|b|Reference(s)
    1|First|1,201|3,407|Company Records
    2|Second|2,303|5,009|Company Records
    2.1|Third|607|811|Company Records
    3||||
    4|Fourth|4,117|1,013|Company Records
    5|Share|25.00%||Company Records
    9|{label}|{a}|{b}|{reference}
"""


def check_of(model_of, reference, a, b="", label="Result"):
    model = model_of(TABLE.format(reference=reference, a=a, b=b, label=label) + OTHERS)
    return [model.checks[cell.address] for cell in model.filing.exhibits[0].tables[0].rows[-1].cells]


@pytest.mark.parametrize(
    ("reference", "figures"),
    [
        ("2a - 1a", ["1,102"]),
        ("9a = 2a / 1a", ["1.92"]),
        ("1a / 3 + 2a / 3", ["1,168"]),
        ("4a / (2a - 1a)", ["3.736"]),
        ("Sum [1a:4a]", ["8,228"]),
        ("Sum [1a, 2.1a]", ["1,808"]),
        ("4a + Sum [1a:2.1a]", ["8,228"]),
        ("Avg [1a:1b]", ["2,304"]),
        ("Average [1:4]", ["2,057", "2,560"]),
        ("Sum 1a:2a", ["3,504"]),
        ("Sum Line 1:Line 2", ["3,504", "8,416"]),
        ("Sum Lines 1, 2, 4", ["7,621", "9,429"]),
        ("Sum L. 2 to L. 4", ["7,027", "6,833"]),
        ("Sum Line 1:Line 2, Line 4", ["7,621", "9,429"]),
        ("Sum 1a:2a; 1b:2b", ["3,504", "8,416"]),
        ("Line 2 / 12", ["192", "417"]),
        ("(1)+(2)+(4)", ["7,621", "9,429"]),
        ("Line 4b - Line 1a + Line 1b thru 2b", ["8,228"]),
        ("2[a, or b] / 4a", ["55.9%", "121.7%"]),
        ("a: 1b / 2b; b: 1a / 2a", ["68.0%", "52.1%"]),
        ("a: 4b, b: 1a + 2a", ["1,013", "3,504"]),
        ("1 - [(1 - 5a) * (1 - Exhibit 4 at 1b)]", ["40.00%"]),
        ("[1a * 1/(1-5a)] - 1a, Note 2", ["400"]),
        ("Exhibit 4 at 2a", ["9,127"]),
        ("Exh. 4:2a", ["9,127"]),
        ("Exhibit 4 at 1a * 1000", ["7,013,000"]),
        ("Exhibit 4 at 1a * 5a", ["1,753"]),
        ("Exhibit 4 at 3a (neg.)", ["(4,441)"]),
        ("Exhibit 4 [1a + 3a]", ["11,454"]),
        ("Exhibit 4 [2a / 3a]; 1b + 2b", ["2.055", "8,416"]),
        ("Exhibit 4, 1a:3a", ["6,860"]),
        ("WS 7 Line 2", ["3,030"]),
        ("WS7 Line 1 Less Line 2", ["3,973"]),
        ("WS 7 [Sum Lines 1, 2]", ["10,033"]),
        ("Line 2 of Worksheet 7", ["3,030"]),
        ("WP Prot DTA(L) Amort by Year, Col. a (for Applicable Year)", ["6,647"]),
        ("WP Prot DTA(L) Amort by Year at 1a + WP Prot DTA(L) Amort by Year at 2a", ["12,178"]),
        ("(1) * Share", ["300"]),
    ],
)
def test_a_reference_gives_its_figure_and_no_other(model_of, reference, figures):
    assert [(c.status, c.origin) for c in check_of(model_of, reference, *figures)] == [("agrees", "row")] * len(figures)
    assert check_of(model_of, reference, "918,273", *figures[1:])[0].status in ("differs", "unchecked")


@pytest.mark.parametrize(
    ("label", "figure"),
    [("Net (Line 2 - Line 1)", "1,102"), ("Total (Sum Lines 1 thru 4)", "8,228"), ("Multiplier (=45/360)", "12.5%")],
)
def test_formulas_in_labels(model_of, label, figure):
    assert [(check.status, check.origin) for check in check_of(model_of, "", figure, label=label)] == [
        ("agrees", "label")
    ]


@pytest.mark.parametrize(
    ("reference", "status", "reason"),
    [
        ("FF1 at 321:83b-95b, Company Records", "input", "FF1 at 321"),
        ("ER15-1429 Settlement filed 3/12/2020", "input", "Settlement"),
        ("Note 1", "input", "Note 1"),
        ("Prior Year Estimated, Exh. 4 at 2a", "input", "another year's filing"),
        ("Att F - App B - Att 2 - WS 7 Line 1", "unchecked", "a document that is not in this file"),
        ("WP ADIT at 75p", "unchecked", "WP ADIT is not in this file"),
        ("Exhibit 4 at 44a", "unchecked", "Exhibit 4 has no line 44"),
        ("1a ** ) 2a", "unchecked", "not understood"),
        ("9a + 1a", "unchecked", "leads back to itself"),
        ("1a / (2a - 2a)", "unchecked", "divisor"),
        ("1a + " * 400 + "1a", "unchecked", "not understood"),
        ("(" * 300 + "-" * 150 + "1a" + ")" * 300, "unchecked", "not understood"),
    ],
    ids=lambda value: value[:30],
)
def test_what_cannot_be_recomputed_says_why(model_of, reference, status, reason):
    (check,) = check_of(model_of, reference, "9,127")
    assert check.status == status
    assert reason in check.reason


def test_figures_that_only_vouch_for_each_other_are_unchecked(model_of):
    model = model_of("Line|Description|a|Reference\n1|One|5,123|2a\n2|Two|5,123|1a")
    assert [check.status for check in model.checks.values()] == ["unchecked", "unchecked"]
    assert model.formulas == {}


@pytest.mark.parametrize(
    ("header", "figure"),
    [
        ("c = a * b", "300"),
        ("c = avg. [a:b]", "600.1"),
        ("= a - sum [b:b]", "1,200"),
        ("c (= a)", "1,200"),
        ("c = a * (1-b)", "900"),
        ("(c) = (a) x (b)", "300"),
        ("c = (a)* 35%", "420"),
        ("90% of Col. a", "1,080"),
        ("c = 1a / 12", "100"),
    ],
)
def test_formulas_over_columns(model_of, header, figure):
    model = model_of(f"Line|Description|a|b|{header}\n1|Land|1,200|25.00%|{figure}")
    last = list(model.checks.values())[-1]
    assert (last.status, last.origin) == ("agrees", "header")


def test_a_rule_for_a_block_finds_each_line_by_its_label(model_of):
    model = model_of("""
        Line|Description|a|b|Reference(s)
        1|Transmission||28,627|Company Records
        2|Common||7,957|Company Records
        3||||
        4|Common|11.41%|908|Col. a: Company Records
        5|Transmission|50.00%|14,314|Col. b: Col. a * applicable value from 1b:2b
    """)
    assert model.operands("Sheet 1 at 4b") == ["Sheet 1 at 4a", "Sheet 1 at 2b"]
    assert model.operands("Sheet 1 at 5b") == ["Sheet 1 at 5a", "Sheet 1 at 1b"]


def test_a_range_does_not_count_a_subtotal_and_its_parts_twice(model_of):
    text = """
        Line|Description|Amount|Reference
        1|Land|1,013|
        2|Poles|2,127|
        3|Total Plant|3,140|Sum Line 1:Line 2
        4|Stores|411|
        5|Rate Base|{}|Sum Line 1:Line 4
    """
    assert model_of(text.format("3,551")).checks["Sheet 1 at 5(Amount)"].status == "agrees"
    assert model_of(text.format("3,951")).checks["Sheet 1 at 5(Amount)"].recomputed == 3551
