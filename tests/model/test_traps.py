"""What looks wrong in the published filings and is right: one test for each trap."""

from dataclasses import replace
from decimal import Decimal

import pytest

from tieout.model.checking import check_filing
from tieout.model.figures import read_figure
from tieout.reconcile.form1.tieout import tie_out
from tieout.reconcile.years.comparison import compare


@pytest.fixture
def on(checked):
    """The checks of the figures on one text line."""
    return lambda name, line: [c for c in checked(name).checks.values() if c.cell.source.text_line == line]


@pytest.fixture
def if_printed(published):
    def status(name, address, text):
        filing = published(name)
        changed = filing.with_cells({address: replace(filing.cells[address], figure=read_figure(text))})
        return check_filing(changed).checks[address].status

    return status


def statuses(checks):
    return {check.status for check in checks}


def test_ranges_start_on_subtotals_span_blanks_and_take_in_decimal_lines(checked):
    model = checked("mpd-2022")
    assert "Exhibit 2 at 13a" in model.operands("Exhibit 2 at 21a")
    assert {"Exhibit 2 at 26.1a", "Exhibit 2 at 26.2a"} < set(model.operands("Exhibit 2 at 33a"))


def test_a_stated_rounding_is_exact(checked, if_printed):
    assert checked("mpd-2022").values["Exhibit 2 at 22a"] == Decimal("0.0871")
    assert if_printed("mpd-2022", "Exhibit 2 at 24a", "5,458,561") == "differs"
    assert if_printed("mpd-2018", "Exhibit 1b at 4a", "3,188,642") == "differs"


def test_a_displayed_allocator_is_not_the_one_used(checked, if_printed):
    assert checked("mpd-2022").checks["Exhibit 4 at 3r"].status == "agrees"
    assert if_printed("mpd-2022", "Exhibit 4 at 3r", "5,258,668") == "differs"


def test_a_displayed_load_is_not_the_one_used(checked):
    assert round(checked("bhd-2024").values["Worksheet 1 at 7b"], 2) == Decimal("96146.95")


def test_interest_rates_are_exact_and_compound_at_calendar_quarters(checked, if_printed):
    assert if_printed("mpd-2022", "WP INTEREST ON WHOLESALE TRUE-UP at 1d", "4,192") == "differs"
    assert checked("bhd-2024").checks["Worksheet 12 at 23B"].formula == "(Average Lines 6 thru 22)"
    assert checked("bhd-2024").checks["Worksheet 12 at 9A"].status == "agrees"


def test_neg_in_a_label_is_no_instruction_to_negate_twice(checked, on):
    ties, _ = tie_out(checked("mpd-2022"))
    assert [tie.status for tie in ties if tie.cell.source.text_line == 481] == ["ties"]
    assert (statuses(on("mpd-2022", 126)), statuses(on("mpd-2022", 83))) == ({"input"}, {"agrees"})


def test_depreciation_net_of_transaction_costs_does_not_differ(checked):
    ties, _ = tie_out(checked("mpd-2022"))
    assert {tie.status for tie in ties if tie.cell.source.text_line in (232, 233)} == {"part"}


def test_a_dollar_of_footing_is_rounding(on):
    assert statuses(on("mpd-2022", 296)) == statuses(on("bhd-2024", 134)) == {"agrees"}


def test_shares_that_add_to_a_little_over_a_hundred(on):
    assert statuses(on("mpd-2018", 47)) == {"agrees"}
    assert on("mpd-2018", 38)[2].status == "agrees"


def test_where_a_sheets_name_stops_applying(checked):
    model = checked("mpd-2022")
    assert model.operands("Exhibit 6 at 37a") == ["Exhibit 4 at 3r", "Exhibit 4 at 5r"]
    assert {a.split(" at ")[1] for a in model.operands("WP PROTECTED DTA(L) ALLOCATORS at 12c")} == {"9c", "12b"}


def test_constants_and_lines(checked):
    assert len(checked("mpd-2022").operands("Exhibit 6 at 7a")) == 3
    assert len(checked("mpd-2022").operands("WP DTA/(L) AMORTIZATION EXPENSE AND BALANCE at 10a1")) == 1
    assert len(checked("bhd-2024").operands("Worksheet 5 at 3a")) == 2


def test_each_tariff_has_its_own_days_and_hours(on):
    assert [check.formula[-6:] for check in on("mpd-2022", 20)[-2:]] == [" / 260", "/ 4160"]
    assert [check.formula[-6:] for check in on("bhd-2024", 19)[-2:]] == [" / 365", "/ 8760"]


def test_prior_year_is_another_filing(on):
    assert statuses(on("mpd-2022", 454) + on("mpd-2022", 455)) == {"input"}


def test_an_allocator_over_a_hundred_percent(on):
    assert [check.status for check in on("mpd-2022", 929)] == ["input", "agrees", "agrees"]


def test_dashes_blanks_years_and_accounts(on):
    assert [check.cell.value for check in on("mpd-2022", 759)][:2] == [0, -1435027]
    assert len(on("mpd-2022", 867)) == 3
    assert on("bhd-2024", 397) == []


def test_a_total_need_not_add_all_that_is_above_it(checked):
    assert checked("bhd-2024").operands("Worksheet 8 at 30(2022 Jan)") == [
        "Worksheet 8 at 8(2022 Jan)",
        "Worksheet 8 at 19(2022 Jan)",
    ]


def test_credits_are_added_and_equal_looking_factors_differ(on):
    assert statuses(on("bhd-2024", 400)) == {"agrees"}
    assert on("bhd-2024", 246)[-1].status == on("bhd-2024", 247)[-1].status == "agrees"


def test_splits_that_the_damaged_filing_explains_are_not_blamed_on_the_utility(checked):
    blamed = {f.source.text_line for f in checked("bhd-2023").findings if f.kind == "arithmetic"}
    assert blamed.isdisjoint({145, 250, 281})


def test_two_tariffs_have_two_returns_on_equity(checked):
    comparison = compare(checked("bhd-2023"), checked("mpd-2022"))
    assert "Exhibit 3 at 41d" not in {finding.address for finding in comparison.findings}


def test_a_gross_up_at_the_composite_rate(checked, on):
    assert on("clp-2021", 1172)[1].status == "agrees"
    assert {finding.kind for finding in checked("clp-2021").findings} == {"conversion"}


def test_a_missing_sheet_neither_passes_nor_fails(on):
    checks = on("mpd-2022", 196) + on("bhd-2024", 18) + on("mpd-2018", 15)
    assert statuses(checks) == {"unchecked"}
    assert all("not in this file" in check.reason for check in checks)
