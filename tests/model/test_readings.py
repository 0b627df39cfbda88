"""Stale references, the rule against fishing, and findings by root cause. The figures are made up."""

from decimal import Decimal

import pytest

from tieout.model.effects import valued

TABLE = """
    EXHIBIT 1

    Line|Description|a|b|Reference(s)
    1|Land|120,113|340,771|Company Records
    2|Poles|230,347|500,983|Company Records
    3|Wire|607,219|811,037|Company Records
    4|Roads|411,761|101,359|Company Records
    5||||
    6|{label}|{figure}||{reference}
"""


def last(model_of, reference, figure, label="Result"):
    model = model_of(TABLE.format(reference=reference, figure=figure, label=label))
    return model.checks["Exhibit 1 at 6a"], model.findings


@pytest.mark.parametrize(
    ("reference", "figure", "words"),
    [
        ("1a + 3a", "531,874", "line 3, column a is cited; line 4, column a fits"),
        ("1a + 3a", "931,150", "line 3, column b fits"),
        ("1a + 2a", "1,018,980", "2 lines further down"),
        ("1a - 3a", "487,106", "the other way round"),
        ("1a + 3a", "(727,332)", "opposite sign"),
        ("Sum [1a:3a]", "1,369,440", "with line 4, column a taken in"),
        ("5a", "411,761", "line 4, column a fits"),
    ],
)
def test_a_named_reading_explains_and_both_are_shown(model_of, reference, figure, words):
    check, (finding,) = last(model_of, reference, figure)
    assert (check.status, check.formula, finding.kind) == ("explained", reference, "stale_reference")
    assert words in check.reason
    assert finding.expected == check.literal


def test_one_eighth_is_customary_only_for_working_capital(model_of):
    assert last(model_of, "3a", "75,902", "Cash Working Capital")[0].status == "explained"
    assert last(model_of, "3a", "75,902", "Prepayments")[0].status == "differs"


def test_a_fit_that_chance_could_give_is_no_reading(model_of):
    assert last(model_of, "1a / 3a", "0.4")[0].status == "differs"


def test_a_changed_digit_is_never_a_reading(model_of):
    model = model_of("Line|Description|a|Reference\n1|June|1,553,144|\n2|July|1,553,744|\n3|Balance|1,553,744|1a")
    (finding,) = model.findings
    assert (finding.kind, finding.gap) == ("arithmetic", 600)
    assert "1,553,144 would fit" in finding.reading


def test_cells_that_miss_by_one_factor_make_one_finding(model_of):
    model = model_of("""
        Line|Description|PTF|Non-PTF|Reference
        1|Actual|36,435,656|22,604,063|
        2|Billed|36,599,825|22,802,712|
        3|True-Up|(95,765)|(115,879)|Line 1 - Line 2
    """)
    (finding,) = model.findings
    assert (model.counts["differs"], finding.code, finding.gap) == (2, "constant-factor", 151174)
    assert "7/12" in finding.message


CHAIN = """
    EXHIBIT 2

    Line|Description|a|Reference
    1|Plant|1,000,000|FF1 at 207:58g
    2|Stores|234,567|FF1 at 227:8c
    3|Rate Base|{base}|1a + 2a
    4|Rate (rounded to 2 decimal places)|10.00%|Note 1
    5|Revenue Requirement|{requirement}|3a * 4a
"""


def test_an_error_that_is_carried_down_is_worth_dollars(model_of):
    model = model_of(CHAIN.format(base="1,334,567", requirement="133,457"))
    (finding,) = valued(model.findings, model, "Exhibit 2 at 5a")
    assert (finding.address, finding.effect.amount, finding.effect.gains) == ("Exhibit 2 at 3a", 10000, "utility")


def test_a_misprint_that_is_not_carried_down_is_one_finding_of_unknown_worth(model_of):
    model = model_of(CHAIN.format(base="1,334,567", requirement="123,457"))
    (finding,) = valued(model.findings, model, "Exhibit 2 at 5a")
    assert (finding.address, finding.related, finding.effect.amount) == ("Exhibit 2 at 3a", ("Exhibit 2 at 5a",), None)


def test_an_input_that_two_totals_contradict_is_the_root(model_of):
    model = model_of("""
        Line|Description|a|b|c = a + b|Reference
        1|Pension|2,630,343|969,168|3,599,511|
        2|Other|5,206,800|1,919,219|7,128,019|
        3|Total|7,839,143|2,888,387|10,727,530|Sum [1:2]
    """)
    (finding,) = model.findings
    assert (finding.address, finding.expected) == ("Sheet 1 at 2a", Decimal(5208800))


def test_a_findings_id_does_not_depend_on_the_figures(model_of):
    one, other = (model_of(CHAIN.format(base=base, requirement="133,457")) for base in ("1,334,567", "1,334,569"))
    assert one.findings[0].id == other.findings[0].id
