"""Formulas that are not printed. The figures are made up."""

import pytest


def inferred(model):
    return {a.rpartition(" at ")[2]: c.status for a, c in model.checks.items() if c.origin == "inferred"}


@pytest.mark.parametrize(("total", "status"), [("183,507", "agrees"), ("183,597", "differs"), ("201,000", "differs")])
def test_a_bare_total_takes_its_members_from_the_layout(model_of, total, status):
    model = model_of(f"Line|Customer|a\n1|Solar|9,909\n2|Hydro|127,724\n3|Wind|45,874\n4|Total|{total}")
    assert inferred(model) == {"4a": status}


def test_a_total_that_is_an_input_is_left_alone(model_of):
    model = model_of("""
        Line|Description|a|Reference
        1|Transmission Wages|3,435,661|FF1 at 354:21b
        2|A&G Wages|6,401,391|FF1 at 354:27b
        3|Total Wages|27,039,095|FF1 at 354:28b
    """)
    assert model.counts["input"] == 3


def test_sibling_columns_show_a_total_with_no_such_label(model_of):
    model = model_of("""
        Line|Description|a|b|c
        1|Schedule 1|51,928|54,729|46,490
        2|Schedule 9|3,222,206|3,395,980|2,884,771
        3|Charges|3,274,134|3,450,709|2,999,999
    """)
    assert inferred(model) == {"3a": "agrees", "3b": "agrees", "3c": "differs"}


def test_subtotals_less_lines_and_a_column_that_does_not_add(model_of):
    model = model_of("""
        Line|Description|a Revenue|b Price
        1|Homes|412,118|7.25
        2|Shops|298,440|6.10
        3|Subtotal|710,558|6.72
        4|Less: Refunds|9,031|
        5|Total|701,527|
    """)
    assert inferred(model) == {"3a": "agrees", "5a": "agrees"}


def test_totals_across(model_of):
    model = model_of("""
        Line|Description|Jan|Feb|Mar|Total
        1|Actual|3,396,896|3,583,423|3,053,879|10,034,198
        2|Forecast|3,171,301|3,621,881|2,944,568|9,737,750
        3|Budget|3,322,554|3,332,451|3,191,200|9,846,905
    """)
    assert inferred(model) == {"1(Total)": "agrees", "2(Total)": "agrees", "3(Total)": "differs"}


def test_a_block_adds_earlier_blocks_by_label(model_of):
    model = model_of("""
        Class|Rate
        Network|
        Homes|0.01797
        Lights|0.00883
        Scheduling|
        Lights|0.00346
        Homes|0.02740
        Total Retail Charges|
        Homes|0.04537
        Lights|0.01229
    """)
    assert model.operands("Sheet 1 at row 9(Rate)") == ["Sheet 1 at row 3(Rate)", "Sheet 1 at row 5(Rate)"]


@pytest.mark.parametrize(("factor", "status"), [("16.65%", "agrees"), ("18.65%", "differs")])
def test_a_named_allocator_is_linked_to_its_line(model_of, factor, status):
    model = model_of(f"""
        EXHIBIT 5

        Line|Description|a|b||c = a * b
        1|General|738,451|Salaries & Wages|16.65%|122,934
        2|Intangible|521,796|Salaries & Wages|{factor}|86,866

        EXHIBIT 6

        Line|Description|a|Reference
        1|Transmission Wages|3,435,661|FF1 at 354:21b
        2|Other Wages|20,637,704|FF1 at 354:28b
        3|Company Salaries and Wages Allocator|16.65%|1a / 2a
    """)
    assert inferred(model) == {"1b": "agrees", "2b": status}


def test_rates_by_period(model_of):
    model = model_of("""
        Line|Service|a Yearly $/kW|b Monthly|c Weekly|d Daily|e Hourly
        1|Network|139.39|11.62|2.68|0.536|0.0335
        2|Scheduling|8.31|0.69|0.19|0.032|0.0020
    """)
    assert {place for place, status in inferred(model).items() if status != "agrees"} == {"2c"}
    assert model.checks["Sheet 1 at 1d"].formula == "1a / 260"


def test_cash_working_capital_is_one_eighth(model_of):
    model = model_of("""
        Line|Description|a
        1|Operation and Maintenance|1,219,688
        2|Administrative and General|648,860
        3|Materials|437,308
        4|Cash Working Capital|233,568
    """)
    assert model.checks["Sheet 1 at 4a"].formula == "sum(1a, 2a) / 8"


CARRIED = """
    EXHIBIT 1

    Line|Description|a|Reference
    1|Plant|85,188,561|Company Records
    2|Stores|437,308|Company Records
    3|Investment Base|85,625,869|1a + 2a

    EXHIBIT 2

    Line|Description|a|Reference
    1|Base|85,625,869|{}
    2|Other|1,000|
"""


def test_a_figure_is_carried_unless_it_is_said_to_be_last_years(model_of):
    assert model_of(CARRIED.format("")).operands("Exhibit 2 at 1a") == ["Exhibit 1 at 3a"]
    assert model_of(CARRIED.format("Prior Year, Exh. 1 at 3a")).checks["Exhibit 2 at 1a"].status == "input"


def test_an_identity_is_not_solved_for_its_input(model_of):
    model = model_of("""
        Line|Description|c = a - b|a|b
        1|Land|1,201,117|4,608,224|3,407,107
        2|Poles|2,303,451|7,312,882|5,009,431
        3|Wire|607,913|1,419,020|811,107
    """)
    assert inferred(model) == {}


def test_the_tax_gross_up_and_its_variables(checked):
    model = checked("mpd-2022")
    assert model.checks["Exhibit 3 at 52d"].status == model.checks["Exhibit 3 at 63d"].status == "agrees"
    assert model.operands("Exhibit 3 at 47d") == ["Exhibit 3 at 29d", "Exhibit 3 at 42d"]
    assert model.filing.cells[model.operands("Exhibit 3 at 50d")[0]].label == "Total Investment Base"
