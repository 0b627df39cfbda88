"""The exhibits here are made up."""

from tieout.model.checked import Status

REMEASURED = """
Exhibit 7
Excess Deferred Income Taxes
Line|Item|Account|a Temporary Difference|b ADIT at 35%|c ADIT at 21%|d Excess|e Protected|f Unprotected
1|Depreciation|282|(9,000,000)|(3,150,000)|(1,890,000)|(1,260,000)|(1,260,000)|
2|Pensions|190|2,400,000|840,000|504,000|336,000||336,000
3|Pensions|283|(1,700,000)|(595,000)|(357,000)|(238,000)||(238,000)
4|Storms|283|(650,000)|(227,500)|(136,500)|(91,000)||(91,000)

Exhibit 8
Unamortized Excess ADIT
Line|Item|Account|a Protected|b Unprotected|c Gross-Up
1|Depreciation|282|(1,260,000)||(466,027)
2|Pensions|190||336,000|124,274
3|Pensions|283||(238,000)|(88,027)
4|Storms|283||(91,000)|(33,658)
"""
BY_YEAR = """
Exhibit 9
Protected Excess ADIT Amortization
Line|Year|a Beginning Balance|b Amortization|c Ending Balance
1|2018|1,260,000|400,000|860,000
2|2019|860,000|420,000|440,000
3|2020|440,000|440,000|-
"""


def differing(model):
    return [address for address, check in model.checks.items() if check.status is Status.DIFFERS]


def test_remeasurement_classes_and_gross_up(model_of):
    model = model_of(REMEASURED)
    formulas = [model.checks[f"Exhibit 7 at 3{column}"].formula for column in "bcdf"]
    assert formulas == ["3a * 0.35", "3a * 0.21", "3b - 3c", "3d"]
    assert model.checks["Exhibit 8 at 3b"].formula == "Exhibit 7 at 3f"
    assert model.checks["Exhibit 8 at 3c"].formula == "3b * 0.27 / (1 - 0.27)"
    assert model.findings == ()


def test_one_wrong_figure_in_a_column_differs(model_of):
    assert "Exhibit 7 at 2c" in differing(model_of(REMEASURED.replace("504,000", "540,000")))
    assert differing(model_of(REMEASURED.replace("124,274", "124,724"))) == ["Exhibit 8 at 2c"]


def test_balances_that_include_state_tax_are_not_held_to_the_federal_ratio(model_of):
    model = model_of("""
        Exhibit 7
        Line|Item|a Pre-TCJA ADIT|b Post-TCJA ADIT|c Excess
        1|Plant|408,045|280,547|127,498
        2|Pensions|816,090|561,094|254,996
        3|Storms|204,023|140,274|63,749
    """)
    assert differing(model) == []
    assert model.checks["Exhibit 7 at 2c"].formula == "2a - 2b"


def test_a_roll_forward_that_uses_up_its_balance(model_of):
    model = model_of(REMEASURED + BY_YEAR)
    assert [model.checks[f"Exhibit 9 at 2{column}"].formula for column in "ac"] == ["1c", "2a - 2b"]
    assert model.findings == ()


def test_a_schedule_that_amortizes_more_than_its_balance(model_of):
    (finding,) = model_of(REMEASURED + BY_YEAR.replace("|440,000|-", "|452,500|(12,500)")).findings
    assert (finding.code, finding.gap) == ("amortization-total", 12500)


def test_a_schedule_that_is_not_printed_to_its_end_is_left_alone(model_of):
    assert model_of(REMEASURED + BY_YEAR.replace("|440,000|-", "|40,000|400,000")).findings == ()


def test_the_published_protected_schedule_is_over_its_balance(checked):
    (finding,) = (f for f in checked("mpd-2022").findings if f.code == "amortization-total")
    assert finding.gap == -130819


def test_the_published_summary_adds_its_items_by_class_and_account(checked):
    checks = [check for check in checked("mpd-2022").checks.values() if check.cell.line in ("2.01", "2.02")]
    assert [check.status for check in checks] == [Status.AGREES] * 6
