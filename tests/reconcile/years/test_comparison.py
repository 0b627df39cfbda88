"""All filings written out here are made up, and so is the second year of the published one."""

from decimal import Decimal

import pytest
import xlsxwriter

from tieout.extract.reading import read_filing
from tieout.model.checking import check_filing
from tieout.model.findings import Kind
from tieout.reconcile.years.comparison import compare
from tieout.reconcile.years.records import Relation, Topic

SHEET = """
{utility}
Rate Year {year}
{basis} Charges Based on {data} Data
Exhibit 1
Revenue Requirement
||a|
Line|Description|Value|Reference
{lines}
"""


def lines_of(plant=1_000_000, roe="10.00%", upkeep=51_234, credit=-7_654, extra="", total="3a + 4a + 5a"):
    earned = round(plant * Decimal(roe[:-1]) / 100)
    amount = earned + upkeep + (-credit if "- 5a" in total else credit if "5a" in total else 0)
    return f"""1|Transmission Plant|$ {plant:,}|FF1 at 207:58g
2|Return on Equity|{roe}|Docket No. ER00-1
3|Return|$ {earned:,}|1a * 2a
4|Operation and Maintenance Expense|$ {upkeep:,}|FF1 at 321:112b
5|Revenue Credits|$ {credit:,}|Company Records
6|Revenue Requirement|$ {amount:,}|{total}
{extra}"""


@pytest.fixture
def year(model_of):
    def make(year, lines, utility="Example Power Company", basis="Estimated"):
        text = SHEET.format(utility=utility, year=year, data=year - 1, basis=basis, lines=lines)
        return model_of(text, f"{year}-{basis}-{utility}.txt")

    return make


def drivers(bridge):
    assert sum(driver.amount for driver in bridge.drivers) == bridge.amount
    assert all(sum(part.amount for part in d.inputs) == d.amount for d in bridge.drivers if d.inputs)
    return {driver.name: driver.amount for driver in bridge.drivers}


def codes(comparison):
    return [finding.code for finding in comparison.findings]


def test_a_product_is_shared_at_the_midpoint(year):
    new = lines_of(plant=1_200_000, roe="11.00%", upkeep=53_234, credit=-8_654)
    comparison = compare(year(2022, lines_of()), year(2023, new))
    assert drivers(comparison.bridges[0]) == {
        "Plant": 21_000,
        "Cost of capital": 11_000,
        "O&M": 2_000,
        "Credits": -1_000,
    }
    (finding,) = comparison.findings
    assert (finding.code, finding.corrections) == ("fixed-input-changed", (("Exhibit 1 at 2a", Decimal("0.1")),))
    assert [item.change.cell.line for item in comparison.leading] == ["6", "2", "1", "4", "5"]


def test_a_changed_formula_is_found_valued_and_left_unattributed(year):
    comparison = compare(year(2022, lines_of()), year(2023, lines_of(upkeep=52_234, total="3a + 4a")))
    (finding,) = comparison.findings
    assert finding.message == 'The formula of Revenue Requirement changed from "3a + 4a + 5a" to "3a + 4a".'
    assert finding.gap == 7_654
    assert drivers(comparison.bridges[0]) == {"O&M": 1_000, "Not attributed": 7_654}


def test_a_new_line_renumbers_the_formulas_and_changes_none(year):
    new = """1|Transmission Plant|$ 1,000,000|FF1 at 207:58g
2|Return on Equity|10.00%|Docket No. ER00-1
3|Return|$ 100,000|1a * 2a
4|Property Taxes|$ 9,000|Company Records
5|Operation and Maintenance Expense|$ 52,234|FF1 at 321:112b
6|Revenue Credits|$ (7,654)|Company Records
7|Revenue Requirement|$ 153,580|Sum [3a:6a]"""
    comparison = compare(year(2022, lines_of()), year(2023, new))
    assert codes(comparison) == ["line-added"]
    assert drivers(comparison.bridges[0]) == {"Taxes": 9_000, "O&M": 1_000}
    backwards = compare(year(2022, new), year(2023, lines_of()))
    assert codes(backwards) == ["line-dropped"]
    assert drivers(backwards.bridges[0]) == {"Taxes": -9_000, "O&M": -1_000}


def test_a_total_that_does_not_foot_is_not_laid_to_any_driver(year):
    new = lines_of(upkeep=52_234).replace("144,580", "164,580")
    assert drivers(compare(year(2022, lines_of()), year(2023, new)).bridges[0]) == {
        "O&M": 1_000,
        "Not attributed": 20_000,
    }


def test_a_flip_that_the_total_makes_up_for_is_a_convention(year):
    new = lines_of(upkeep=52_234, credit=8_000, total="3a + 4a - 5a")
    comparison = compare(year(2022, lines_of()), year(2023, new))
    assert [item.pair.line.label for item in comparison.listed(Topic.SIGN)] == ["Revenue Credits"]
    assert codes(comparison) == []
    assert drivers(comparison.bridges[0]) == {"O&M": 1_000, "Credits": -346}


def test_a_credit_that_became_a_charge_is_a_finding(year):
    comparison = compare(year(2022, lines_of()), year(2023, lines_of(upkeep=52_234, credit=7_654)))
    assert not any(pair.sign_flipped for pair in comparison.pairs)
    assert [f.message for f in comparison.findings] == ["Revenue Credits went from (7,654) to 7,654, changing sign."]


def test_a_jump_a_stale_form_1_figure_and_a_changed_citation(year):
    new = lines_of(plant=1_400_000).replace("207:58g", "207:104g")
    found = {f.code: f.address for f in compare(year(2022, lines_of()), year(2023, new)).findings}
    assert found == {
        "unusual-jump": "Exhibit 1 at 1a",
        "citation-changed": "Exhibit 1 at 1a",
        "figure-unmoved": "Exhibit 1 at 4a",
    }


def test_a_computed_figure_left_at_last_years_value(year):
    new = lines_of(upkeep=52_234).replace("144,580", "143,580")
    (finding,) = compare(year(2022, lines_of()), year(2023, new)).findings
    assert (finding.code, finding.address) == ("figure-unmoved", "Exhibit 1 at 6a")


def test_another_allocator_on_the_same_line(model_of):
    sheet = """Exhibit 1
    ||a|b||c = a * b
    Line|Description|Total Company|Allocator||Transmission
    1|General Plant|$ 500,000|{}|$ {}
    2|Intangible Plant|$ 100,000|Wages|10.00%|$ 10,000"""
    old, new = (
        model_of(sheet.format("Wages|10.00%", "50,000"), "a.txt"),
        model_of(sheet.format("Plant|30.00%", "150,000")),
    )
    (item,) = compare(old, new).listed(Topic.ALLOCATOR)
    assert item.message == 'The allocator of General Plant changed from "Wages" (10.00%) to "Plant" (30.00%).'


def test_how_two_filings_relate(year, model_of):
    first, second = year(2022, lines_of()), year(2023, lines_of(roe="11.00%"))
    assert compare(first, second).relation is Relation.TWO_YEARS
    backwards = compare(second, first)
    assert (backwards.relation, backwards.findings) == (Relation.WRONG_ORDER, ())
    actual = compare(first, year(2022, lines_of(credit=-7_700), basis="Actual"))
    assert (actual.relation, actual.findings, actual.bridges[0].amount) == (Relation.ONE_YEAR, (), -46)
    neighbour = compare(first, year(2022, lines_of(roe="11.00%"), "Other Electric Company"))
    assert (neighbour.relation, neighbour.leading, neighbour.findings) == (Relation.TWO_TARIFFS, (), ())
    unrelated = compare(first, model_of("Harvest\nLine|Crop|Tons\n1|Apples|1,200\n2|Pears|3,400"))
    assert (unrelated.relation, unrelated.pairs) == (Relation.NOTHING_IN_COMMON, ())
    assert "nothing in common" in unrelated.summary


def test_a_utility_that_changed_its_name(year):
    old = year(2022, lines_of(extra="7|Example Power Company Equity|$ 5,000|"))
    new = year(2023, lines_of(extra="7|Other Electric Company Equity|$ 9,000|"), "Other Electric Company")
    comparison = compare(old, new)
    assert comparison.relation is Relation.TWO_YEARS
    assert {pair.kind for pair in comparison.pairs} == {"same"}


def test_a_prior_year_reference_is_held_to_the_basis_that_it_cites(year):
    extra = (
        "7|Prior Year Estimated Requirement|$ 145,000|Prior Year Estimated, Exhibit 1 at 6a\n"
        "8|Prior Year Actual Requirement|$ 150,000|Prior Year Actual, Exhibit 1 at 6a"
    )
    comparison = compare(year(2022, lines_of()), year(2023, lines_of(upkeep=52_234, extra=extra)))
    assert [check.outcome for check in comparison.crosschecks] == ["differs", "unresolved"]
    (finding,) = (f for f in comparison.findings if f.kind is Kind.DISAGREEMENT)
    assert (finding.code, finding.gap) == ("prior-year-differs", 1_420)
    assert finding.corrections == (("Exhibit 1 at 7a", 143_580),)


def test_opening_lines_are_held_to_closing_lines(year):
    balances = "1|Plant, beginning of year|$ {:,}|\n2|Additions|$ {:,}|\n3|Plant, end of year|$ {:,}|1a + 2a"
    old = year(2022, balances.format(100_111, 10_000, 110_111))
    assert codes(compare(old, year(2023, balances.format(110_111, 11_000, 121_111)))) == []
    (finding,) = compare(old, year(2023, balances.format(112_111, 11_000, 123_111))).findings
    assert (finding.code, finding.gap) == ("opening-balance-differs", 2_000)
    assert not compare(old, year(2024, balances.format(112_111, 11_000, 123_111))).crosschecks


def test_the_bangor_filings(checked):
    comparison = compare(checked("bhd-2023"), checked("bhd-2024"))
    leading = [item.message for item in comparison.leading]
    for expected in ("0.59734 to 0.68819", "RTO Incentives", "341,467 to 230,567"):
        assert any(expected in message for message in leading[:15])
    flipped = [change for pair in comparison.pairs if pair.sign_flipped for change in pair.changes]
    assert flipped
    assert all(change.percent > -100 for change in flipped if change.percent is not None and change.new_value)
    assert "no counterpart" in comparison.no_bridge


def test_two_districts_of_one_year(checked):
    comparison = compare(checked("bhd-2023"), checked("mpd-2022"))
    assert comparison.relation is Relation.TWO_TARIFFS
    assert "two tariffs of one year" in comparison.summary
    assert not (comparison.leading or comparison.items or comparison.bridges)
    assert sorted(abs(finding.gap) for finding in comparison.findings) == [5_480, 326_183]


def test_unrelated_published_filings(checked):
    assert compare(checked("clp-2021"), checked("bhd-2024")).relation is Relation.NOTHING_IN_COMMON


def test_an_ordinary_made_up_year_is_bridged_and_raises_nothing(checked, next_year):
    new = next_year()
    comparison = compare(checked("mpd-2022"), new)
    assert comparison.findings == ()
    assert all(pair.matched and not pair.doubtful for pair in comparison.pairs)
    requirement, *_, rate = comparison.bridges
    by_driver = drivers(requirement)
    assert by_driver.keys() >= {
        *("Plant", "Depreciation reserve", "Deferred taxes", "Cost of capital", "O&M", "A&G"),
        *("Taxes", "Allocators", "Credits", "True-up"),
    }
    unattributed = [part for d in requirement.drivers if d.name == "Not attributed" for part in d.inputs]
    assert all(new.checks[part.cell.address].status == "differs" for part in unattributed)
    # The cost of capital is rounded to a hundredth of a percent of the 63 million base, in each year.
    assert abs(by_driver.get("Rounding", 0)) < 6_500
    assert drivers(rate)["Load"] < 0
    assert sum(c.outcome == "agrees" and c.rule == "opening-balance" for c in comparison.crosschecks) >= 12


def test_one_input_moved_alone_is_the_whole_bridge(checked, next_year):
    bridge = compare(checked("mpd-2022"), next_year({"Exhibit 5 at 2a": 2_107_444}, drift=False)).bridges[0]
    assert drivers(bridge)["Depreciation expense"] == 300_000
    assert abs(bridge.amount - 300_000) <= 1


def test_errors_planted_in_a_made_up_year(checked, next_year):
    planted = {
        "Exhibit 3 at 41d": ("0.1057", "fixed-input-changed"),
        "Exhibit 5 at 27a": ("150000", "fixed-input-changed"),
        "Exhibit 5 at 19a": ("26000000", "unusual-jump"),
        "Exhibit 3 at 13b": ("17432356", "figure-unmoved"),
        "Exhibit 3 at 32a": ("579216683", "opening-balance-differs"),
        "Exhibit 2 at 35a": ("10566099", "prior-year-differs"),
        "WP PROTECTED DTA/(L) AMORTIZATION BY YEAR at 2b": ("-1492555", "filings-disagree"),
    }
    settings = {address: value for address, (value, _) in planted.items()}
    new = next_year(settings, edit=lambda text: text.replace("Station Equipment\t1.74", "Station Equipment\t1.94"))
    found = {finding.address: finding.code for finding in compare(checked("mpd-2022"), new).findings}
    rate = next(address for address, cell in new.filing.cells.items() if cell.label == "353 Station Equipment")
    assert found == {address: code for address, (_, code) in planted.items()} | {rate: "fixed-input-changed"}


def attachment(year, plant, reserve, upkeep, general, share, load):
    """Another family of template: pages whose line numbers restart, terse labels and numbered columns."""
    gross, worn, spent = round(plant * share), round(reserve * share), round(upkeep * share)
    earned = round((gross - worn) * 0.08)
    total = spent + general + earned
    return f"""
    Example Electric Company
    For the 12 months ended 12/31/{year}
    Attachment O
    page 1 of 2
    Line|Description|Reference|Amount
    1|GROSS REVENUE REQ.|(page 2, line 12)|$ {total:,}
    2|Revenue Credits|Company Records|$ 10,000
    3|NET REVENUE REQUIREMENT|(line 1 minus line 2)|$ {total - 10_000:,}
    4|Average of 12 coincident system peaks (kW)|Company Records|{load:,}
    5|Annual Cost ($/kW/Yr)|(line 3 / line 4)|{(total - 10_000) / load:.3f}
    6|Network Rate ($/kW/Mo)|(line 5 / 12)|{(total - 10_000) / load / 12:.3f}

    Attachment O
    page 2 of 2
    |(1)|(2)|(3)|(4)|(5)
    Line|Description|Reference|Company Total|Allocator|Transmission (Col 3 times Col 4)
    1|GROSS PLANT IN SERVICE||||
    2|Transmission|207.58.g|{plant:,}|{share:.5f}|{gross:,}
    3|ACCUMULATED DEPRECIATION||||
    4|Transmission|219.25.c|{reserve:,}|{share:.5f}|{worn:,}
    5|RATE BASE|(line 2 - line 4)|||{gross - worn:,}
    6|O&M||||
    7|Transmission|321.112.b|{upkeep:,}|{share:.5f}|{spent:,}
    8|A&G|Company Records|||{general:,}
    9|TOTAL O&M|(sum lines 7, 8)|||{spent + general:,}
    10|Rate of Return|Company Records|||8.00%
    11|RETURN|(line 5 * line 10)|||{earned:,}
    12|REV. REQUIREMENT|(sum lines 9, 11)|||{total:,}
    """


def test_drivers_are_named_from_terse_labels_and_sections(model_of):
    old = model_of(attachment(2021, 9_000_000, 3_000_000, 400_000, 50_000, 0.9, 20_000), "old.txt")
    new = model_of(attachment(2022, 9_500_000, 3_200_000, 420_000, 55_000, 0.95, 21_000), "new.txt")
    requirement, yearly, monthly = compare(old, new).bridges
    assert drivers(requirement) == {
        "Allocators": 45_100,
        "Plant": 37_000,
        "O&M": 18_500,
        "Depreciation reserve": -14_800,
        "A&G": 5_000,
    }
    for rate in (yearly, monthly):
        assert drivers(rate).keys() - {"Rounding"} == {*drivers(requirement), "Load"}


def test_a_sheet_that_left_thousands_has_not_jumped(model_of):
    sheet = "Exhibit 1\nExpenses{}\nLine|Description|Amount\n1|Salaries|$ {}\n2|Office Rents|$ {}"
    old = model_of(sheet.format("\n(in thousands)", "1,234", "567"), "old.txt")
    comparison = compare(old, model_of(sheet.format("", "1,250,100", "570,200")))
    assert (len(comparison.doubtful), comparison.findings) == (2, ())


def test_two_workbooks_are_compared_by_their_own_formulas(tmp_path):
    def workbook(name, lines, formula, total):
        with xlsxwriter.Workbook(tmp_path / name) as book:
            sheet = book.add_worksheet("Exhibit 1")
            sheet.write_row(0, 0, ["Line", "Description", "Amount"])
            for number, line in enumerate([*lines, ("Revenue Requirement", total)], 1):
                sheet.write_row(number, 0, [number, *line])
            sheet.write_row(5, 0, [5, "Monthly Charge"])
            sheet.write_formula(5, 2, "=C5/10", None, total / 10)
            if formula:
                sheet.write_formula(len(lines) + 1, 2, formula, None, total)
        return check_filing(read_filing(tmp_path / name))

    lines = [("Return", 70_100), ("Depreciation", 20_200), ("Taxes", 5_300)]
    old = workbook("old.xlsx", lines, "=C2+C3+C4", 95_600)
    assert codes(compare(old, workbook("a.xlsx", lines[::-1], "=SUM(C2:C4)", 95_600))) == []
    assert codes(compare(old, workbook("b.xlsx", lines, "=C2+C3+C4*2", 100_900))) == ["formula-changed"]
    assert codes(compare(old, workbook("c.xlsx", lines, None, 99_000))) == ["formula-changed"]
