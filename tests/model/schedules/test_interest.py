"""The schedules here are made up; the refund rates are FERC's."""

from calendar import month_abbr, monthrange
from decimal import Decimal

import pytest

from tieout.model.checked import Status
from tieout.model.checking import check_filing
from tieout.model.errors import UnreadableFile
from tieout.model.findings import Kind
from tieout.model.intervals import round_to
from tieout.model.schedules.refund_rates import Quarter, extended, shipped_rates


def by_days(year, month, percent=None):
    percent = percent or shipped_rates()[Quarter(year, (month + 2) // 3)].percent
    return round_to(percent / 36500 * monthrange(year, month)[1], 4)


def schedule(year=2022, rate=by_days, posts=(3, 6, 9, 12), heading="FERC Interest Rate", shown=".2%"):
    lines = ["Exhibit 5", "Line|Description|Amount", "1|True-up to be recovered|4,800,000", ""]
    lines += ["Line|Month|a|b|c", f"||Balance|{heading}|Interest"]
    balance, accrued, total = Decimal(4_800_000), 0, 0
    for month in range(1, 13):
        monthly = rate(year, month)
        earned = balance * monthly
        lines.append(f"{month + 1}|{month_abbr[month]} {year}|{balance:,.0f}|{monthly:{shown}}|{earned:,.0f}")
        accrued, total = accrued + earned, total + earned
        if month in posts:
            balance, accrued = balance + accrued, 0
    return "\n".join([*lines, f"14|Total interest|||{total:,.0f}"])


def not_agreeing(model):
    return [address for address, check in model.checks.items() if check.status is not Status.AGREES][1:]


@pytest.mark.parametrize(
    ("rate", "formula"),
    [
        (by_days, "4.91% (2022Q4 refund rate) / 365 * 31, to four decimals"),
        (lambda y, m: shipped_rates()[Quarter(y, (m + 2) // 3)].percent / 1200, "4.91% (2022Q4 refund rate) / 12"),
    ],
)
def test_a_schedule_that_prints_no_formula_is_recomputed(model_of, rate, formula):
    model = model_of(schedule(rate=rate))
    assert (not_agreeing(model), model.findings) == ([], ())
    assert model.checks["Exhibit 5 at 13b"].formula == formula
    assert model.checks["Exhibit 5 at 5a"].formula == "4a + sum(2c, 3c, 4c)"
    assert "Exhibit 5 at 1(Amount)" in model.upstream("Exhibit 5 at 14c")


def test_the_rate_is_exact_so_a_few_dollars_show(model_of):
    model = model_of(schedule().replace("|12,000", "|12,007"))
    assert model.checks["Exhibit 5 at 3c"].status is Status.DIFFERS


def test_one_wrong_balance_differs_alone(model_of):
    model = model_of(schedule().replace("Feb 2022|4,800,000", "Feb 2022|4,800,090"))
    assert not_agreeing(model) == ["Exhibit 5 at 3a"]
    assert [finding.kind for finding in model.findings] == [Kind.ARITHMETIC]


def test_an_annual_rate_is_applied_by_days(model_of):
    lines = [f"{m}|{month_abbr[m]}-22|3.25%|900,000|{29250 * monthrange(2022, m)[1] / 365:,.0f}" for m in (1, 2, 3)]
    model = model_of("\n".join(["Exhibit 5", "Line|Month|a Annual Rate|b Balance|c Interest", *lines]))
    assert model.checks["Exhibit 5 at 2c"].formula == "2b * 2a * 28 / 365"


def test_rates_that_depart_from_the_table_make_one_finding(model_of):
    (finding,) = model_of(schedule(rate=lambda y, m: by_days(y, m) + Decimal("0.001") * (m in (5, 6)))).findings
    assert (finding.code, finding.related) == ("interest-rate-differs", ("Exhibit 5 at 7b",))
    assert [str(rate) for _, rate in finding.corrections] == ["0.0028", "0.0027"]
    assert "derived" not in finding.message


def test_an_unconfirmed_quarter_is_said_to_be_so(model_of):
    (finding,) = model_of(schedule(2019, lambda y, m: by_days(y, m) + Decimal("0.001") * (m == 5))).findings
    assert "2019Q2 is derived from the prime rate" in finding.message


def test_the_last_known_rate_held_to_the_end_is_a_forecast(model_of):
    (finding,) = model_of(schedule(rate=lambda y, m: by_days(y, m, Decimal("3.25")))).findings
    assert "6 months from July 2022 to December 2022 is evidently a forecast" in finding.message


def test_a_rate_that_is_not_said_to_be_fercs_is_left_alone(model_of):
    model = model_of(schedule(rate=lambda y, m: Decimal("0.0011"), heading="Short-term debt rate"))
    assert model.findings == ()


@pytest.mark.parametrize(
    ("posts", "words"),
    [(range(1, 13), "compounds every month"), ((), "does not compound"), ((1, 4, 7, 10), "ends of January, April")],
)
def test_other_compounding_is_one_finding_and_no_arithmetic_error(model_of, posts, words):
    model = model_of(schedule(posts=posts))
    (finding,) = model.findings
    assert words in finding.message
    assert not_agreeing(model) == []
    lawful = model_of(schedule()).values["Exhibit 5 at 14c"]
    assert model.run(dict(finding.corrections))["Exhibit 5 at 14c"] == pytest.approx(lawful, abs=1)


def test_a_quarter_beyond_the_table_is_named_until_a_user_adds_it(filing_of):
    filing = filing_of(schedule(2031, lambda y, m: by_days(y, m, Decimal("6.5"))))
    (finding,) = check_filing(filing).findings
    assert (finding.kind, finding.corrections) == (Kind.CONVERSION, ())
    rows = [["Quarter", "Percent"], ["2031Q1", "6.5"], ["Q2 2031", "6.50%"], ["3Q2031", "6,5"], ["2031-q4", "6.5"]]
    model = check_filing(filing, refund_rates=extended(enumerate(rows, 1), "rates.csv"))
    assert (not_agreeing(model), model.findings) == ([], ())


@pytest.mark.parametrize(
    "rows",
    [[], [["2031Q5", "6.5"]], [["2031Q1", "0.065"]], [["2031Q1", "6", "75"]], [["2031Q1", "6"], ["2031Q1", "7"]]],
)
def test_a_users_rates_are_refused_rather_than_guessed_at(rows):
    with pytest.raises(UnreadableFile, match=r"rates\.csv"):
        extended(enumerate(rows, 1), "rates.csv")


def interest_findings(model):
    return [(f.code, f.source.text_line) for f in model.findings if f.code.startswith("interest")]


def test_the_published_schedules(checked):
    assert interest_findings(checked("mpd-2022")) == []
    assert interest_findings(checked("bhd-2024"))[:2] == [
        ("interest-rate-forecast-known", 421),
        ("interest-rate-forecast", 422),
    ]
    earlier = interest_findings(checked("bhd-2023"))
    assert {("interest-rate-forecast", 1471), ("interest-compounding", 1637)} <= set(earlier)
    assert {code for code, _ in earlier} == {"interest-rate-forecast", "interest-compounding"}


def test_a_forecast_of_a_known_rate_is_worth_its_interest(checked):
    model = checked("bhd-2024")
    finding = next(f for f in model.findings if f.code == "interest-rate-forecast-known")
    total = "Worksheet 12 at 30C"
    assert round(model.run(dict(finding.corrections))[total] - model.values[total]) == 8809
