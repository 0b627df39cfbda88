"""The exhibits here are made up."""

from calendar import month_name

from tieout.model.checked import Status

CLASSES = """
Exhibit 1
Line|Class|a kWh|b 12-CP kW|c Share %|d Revenue Requirement|e Rate $/kWh
1|To be recovered||||900,000|
2|Homes|41,000,000|5,000|50.00%|450,000|0.010976
3|Shops|23,000,000|3,000|30.00%|270,000|0.011739
4|Mills|19,000,000|2,000|20.00%|180,000|0.009474
5|Total|83,000,000|10,000|100.00%|900,000|
"""


def formulas(model, line, columns):
    checks = [model.checks[f"Exhibit 1 at {line}{column}"] for column in columns]
    assert {check.status for check in checks} == {Status.AGREES}
    return [check.formula for check in checks]


def test_class_shares_revenues_and_rates(model_of):
    assert formulas(model_of(CLASSES), 3, "cde") == ["3b / 5b", "1d * 3c", "3d / 3a"]


def test_one_wrong_class_rate_differs(model_of):
    model = model_of(CLASSES.replace("0.011739", "0.011793"))
    assert [finding.address for finding in model.findings] == ["Exhibit 1 at 3e"]


def test_rates_that_are_set_some_other_way_are_not_accused(model_of):
    model = model_of(CLASSES.replace("0.010976", "0.012000").replace("0.011739", "0.013000"))
    assert model.findings == ()


def test_corrected_rates_and_their_impact(model_of):
    model = model_of("""
        Exhibit 1
        Line|Class|a Filed kW|b Corrected kW|c Rate $/kW|d Rate $/kW|e Impact
        1|Shops|50,000|40,000|2.00|2.50|20,000
        2|Mills|66,000|60,000|3.00|3.30|18,000
    """)
    assert formulas(model, 2, "de") == ["2c * 2a / 2b", "(2d - 2c) * 2b"]


def test_a_split_between_ptf_and_non_ptf(model_of):
    model = model_of("""
        Exhibit 1
        Line|Item|a Transmission|b PTF Allocator|c PTF|d Non-PTF
        1|Plant|800,000|62.50%|500,000|300,000
        2|Stores|64,000|62.50%|40,000|24,000
    """)
    assert formulas(model, 2, "cd") == ["2a * 2b", "2a - 2c"]


def test_twelve_peaks_and_the_load_ratio_share(model_of):
    months = [f"{n}|{month_name[n]}|{200 + 4 * n}.0|{50 + n}.0|{150 + 3 * n}.0" for n in range(1, 13)]
    foot = ["13|12-CP|226.0|56.5|169.5", "14|Load ratio share||25.0%|75.0%"]
    model = model_of("\n".join(["Exhibit 1", "Line|Month|a System|b Towns|c Retail", *months, *foot]))
    assert formulas(model, 13, "b")[0].startswith("avg(1b, 2b")
    assert formulas(model, 14, "c") == ["13c / 13a"]


def test_the_published_deferral_uses_rates_that_were_not_billed(checked):
    model = checked("mpd-2022")
    (finding,) = (f for f in model.findings if f.code == "rate-not-as-billed")
    total = "WP RETAIL JUNE TRUE-UP at 10e"
    assert abs(model.run(dict(finding.corrections))[total] + 191166) < 2


def test_classes_take_the_conversion_factor_of_their_pool(model_of):
    model = model_of("""
        Exhibit 1
        Line|Class|a Billed kWh|b Peak kW|c Conversion Factor
        1|Homes|41,000,000|5,100|0.00012
        2|Small and large works|42,500,000|8,200|0.00019

        Line|Class|a Billed kWh|b Peak kW|c Loss Factor|d Conversion Factor
        3|Homes|41,000,000|5,100|0.91|0.00012
        4|Small works|23,100,000|5,300|0.92|0.00019
        5|Large works|19,400,000|2,900|0.95|0.00019
    """)
    assert formulas(model, 2, "ab") == ["sum(4a, 5a)", "sum(4b, 5b)"]
    assert formulas(model, 5, "d") == ["2c"]
