"""The sample models, against the tariff's formulas worked out again in floats from its text.

Each is compared on its own inputs and on seeded others, where no term is small enough to hide.
"""

import json
import random
import re
from decimal import Decimal

import pytest

from tieout.model.checked import Status
from tieout.model.scenarios import explanation, what_if
from tieout.reconcile.review import open_model

TARGETS = {
    "appendix-a": "Appendix A at 99a",
    "appendix-b": "Appendix B at 101a",
    "appendix-c": "Appendix C at 35a",
    "schedule-1": "Schedule 1 at 16a",
}


def return_and_taxes(given, base, recent_base, permanent):
    """By another route than the tariff's: what must be left after tax, over the share that tax leaves."""
    debt, preferred, equity, debt_cost, preferred_cost, roe, federal, state = given("28a 29a 30a 31a 32a 33a 34a 35a")
    capital = debt + preferred + equity
    interest = base * debt * debt_cost / capital
    earnings = (base * (preferred * preferred_cost + equity * roe) + recent_base * equity * 0.01) / capital
    return interest + (earnings + permanent) / ((1 - federal) * (1 - state)) - permanent


def appendix_a(given):
    wages, all_wages, all_plant, transmission, plant, recent, general, held = given("1a 2a 3a 4a 5a 5b 6a 7a")
    reserve, general_reserve, adit, property_adit = given("8a 9a 10a 11a")
    fas106, asset, liability, excess, prepaid, materials = given("12a 13a 14a 15a 16a 17a")
    afudc, depreciation, general_depreciation, credits, municipal, payroll = given("36a 37a 38a 39a 40a 41a")
    scada, excluded, overhead, insurance, ferc, other, advertising = given("42a 43a 44a 45a 46a 47a 48a")
    merger, amortization, ptf = given("49a 50a 51a")
    by_wages = wages / all_wages
    by_plant, by_transmission = ((plant + general * by_wages) / whole for whole in (all_plant, transmission))
    operating = scada - excluded + other + advertising
    operating += overhead * by_wages + (insurance + ferc) * by_plant + merger * by_transmission
    base = plant + held - reserve + excess * by_transmission + operating * 45 / 360
    base += (general - general_reserve + fas106 + prepaid) * by_wages
    base += (asset - liability + materials - adit) * by_plant
    recent_base = (plant - reserve - property_adit * by_plant) * recent / plant
    tax_items = credits * by_plant + amortization * by_transmission
    costs = depreciation + (general_depreciation + payroll) * by_wages + municipal * by_plant + operating
    return {"99a": (return_and_taxes(given, base, recent_base, tax_items + afudc) + tax_items + costs) * ptf}


def appendix_b(given):
    all_wages, wages, transmission_wages, ptf_wages, all_plant, plant, recent = given("1a 2a 3a 4a 5a 6a 6b")
    held, reserve, recent_reserve, adit, property_adit, loss = given("7a 8a 8b 9a 10a 11a")
    fas106, fas109, prepaid, materials = given("12a 13a 14a 15a")
    afudc, depreciation, amortization, loss_amortized, credits = given("36a 37a 38a 39a 40a")
    municipal, payroll, dispatch, recovered, overhead, insurance = given("41a 42a 43a 44a 45a 46a")
    ferc, other, advertising, support = given("47a 48a 49a 50a")
    by_wages, by_plant = wages / all_wages, plant / all_plant
    operating = dispatch - recovered + overhead * by_wages + (insurance + ferc) * by_plant + other + advertising
    base = plant - reserve + fas106 * transmission_wages / wages + operating * 45 / 360
    base += (held - adit + loss + fas109 + prepaid + materials) * by_plant
    recent_base = recent - recent_reserve - property_adit * recent / all_plant
    whole = return_and_taxes(given, base, recent_base, afudc + credits * by_plant) + operating - support
    whole += depreciation + amortization + (loss_amortized + credits + municipal) * by_plant + payroll * by_wages
    return {"99a": whole, "100a": whole * transmission_wages / wages, "101a": whole * ptf_wages / wages}


def appendix_c(given):
    plant, reserve, adit, excess, share, debt, preferred, equity = given("1a 2a 3a 4a 5a 6a 7a 8a")
    debt_cost, preferred_cost, roe, tax, depreciation, credits = given("9a 10a 11a 12a 13a 14a")
    municipal, amortization, months, included = given("15a 16a 17a 19a")
    before_tax = debt * debt_cost + (preferred * preferred_cost + equity * roe) / (1 - tax)
    a_to_d = (plant - reserve - adit + excess * share) * before_tax / (debt + preferred + equity)
    a_to_d += depreciation + credits + municipal
    e = amortization * share / (1 - tax)
    return {"35a": a_to_d + e * included, "36a": (a_to_d + e) * months / 12}


def schedule_1(given):
    paid, revenues, under_tariff, short_term, reserved = given("4a 5a 6a 15a 18a")
    load, monthly, hourly, hours = given("30a 32a 34a 35a")
    amount = sum(given("1a 2a 3a 11a 12a 13a")) - paid - revenues + under_tariff - short_term
    for owner in ("1a 2a 3a 4a", "1b 2b 3b 4b"):
        booked, centers, as_customer, ptf = given(owner, "Worksheet 1")
        amount += (booked - centers - as_customer) * ptf
    peaks = given(" ".join(f"{month}a" for month in range(1, 13)), "Worksheet 2")
    rate = amount / (sum(peaks) / 12 + reserved)
    bills = {"31a": load * rate / 12, "33a": monthly * rate / 12, "36a": hourly * hours * rate / (365 * 24)}
    return {"16a": amount, "20a": rate, "21a": rate / 12, "22a": rate / (365 * 24), **bills}


BY_HAND = dict(zip(TARGETS, (appendix_a, appendix_b, appendix_c, schedule_1), strict=True))


@pytest.fixture
def sample(samples):
    return lambda name: open_model(samples / "models" / f"{name}.txt")


def inputs(model):
    return {a: check.cell.value for a, check in model.checks.items() if check.status is Status.INPUT}


@pytest.mark.parametrize("seed", [None, 1, 2, 3])
@pytest.mark.parametrize("name", TARGETS)
def test_results_match_an_independent_calculation(sample, name, seed):
    model, chance = sample(name), random.Random(seed)
    own = model.filing.exhibits[0].name
    figures = {a: v if seed is None else Decimal(chance.randint(100, 900)) / 1000 for a, v in inputs(model).items()}
    unused = set(figures)

    def given(places, exhibit=own):
        addresses = [f"{exhibit} at {place}" for place in places.split()]
        unused.difference_update(addresses)
        return [float(figures[address]) for address in addresses]

    results = model.values if seed is None else model.run(figures)
    for place, expected in BY_HAND[name](given).items():
        assert float(results[f"{own} at {place}"]) == pytest.approx(expected, rel=1e-10), place
    assert not unused


def test_schedule_1_carries_the_appendices_results(sample):
    carried = sample("schedule-1").values
    for place, name in (("11a", "appendix-a"), ("12a", "appendix-b"), ("13a", "appendix-c")):
        assert carried[f"Schedule 1 at {place}"] == round(sample(name).values[TARGETS[name]])


@pytest.mark.parametrize("name", TARGETS)
def test_the_target_is_found_and_nothing_claims_to_be_checked(sample, name):
    model = sample(name)
    scenario = what_if(model, {})
    assert scenario.target.check.cell.address == TARGETS[name]
    assert not scenario.held
    assert {check.status for check in model.checks.values()} == {Status.INPUT, Status.UNCHECKED}


@pytest.mark.parametrize("name", TARGETS)
def test_every_line_cites_the_tariff_and_the_inputs_are_called_made_up(sample, name):
    filing = sample(name).filing
    assert all(re.search(r"\[[^]]+\]$", cell.label) for cell in filing.cells.values())
    assert all(re.search("made.up", exhibit.title) for exhibit in filing.exhibits)


@pytest.mark.parametrize("name", ["appendix-a", "appendix-b"])
def test_explain_reaches_every_line(sample, name):
    model = sample(name)
    assert {branch.check.cell.address for branch in explanation(model, TARGETS[name])} == set(model.checks)


@pytest.mark.parametrize("name", TARGETS)
def test_the_command_at_the_head_of_each_file_moves_its_target(samples, run, name):
    path = samples / "models" / f"{name}.txt"
    setting = re.search(rf'tieout whatif samples/models/{name}.txt --set "(.+)"', path.read_text("utf-8"))[1]
    target = json.loads(run("whatif", path, "--set", setting, "--json").stdout)["target"]
    assert target["address"] == TARGETS[name]
    assert target["before"] != target["recomputed"]


def test_a_cost_flows_down_to_the_three_rates(sample):
    scenario = what_if(sample("schedule-1"), {"Schedule 1 at 15a": "(17,960,000)"})
    # 19,210,000 dollars more, over as many kilowatts.
    moves = {move.check.cell.line: move.after - move.before for move in scenario.rates}
    assert list(moves) == ["20", "21", "22"]
    assert moves["20"] == 1


def test_explain_prints_the_tree_across_exhibits(samples, run):
    shown = run("explain", samples / "models" / "schedule-1.txt", "Schedule 1 at 21a").stdout
    assert "20a / 12" in shown and "Worksheet 2 at 7a" in shown and "agrees" not in shown
