"""The published filings as a whole: floors on the scores, planted errors, and what-if."""

import csv
import random
import re
from collections import Counter, defaultdict
from dataclasses import replace
from decimal import Decimal

import pytest

from tieout.extract.reading import read_filing
from tieout.model.candidates import fits
from tieout.model.checking import check_filing
from tieout.model.figures import read_figure
from tieout.model.scenarios import explanation, what_if
from tieout.model.target import revenue_requirement

CLEAN = ("mpd-2022", "bhd-2024", "mpd-2018")


def test_floors_against_the_model_labelled_answers(shared, checked):
    seen = defaultdict(list)
    for name in CLEAN:
        for check in checked(name).checks.values():
            seen[name, check.cell.source.text_line, check.cell.value].append(check.status)
    wanted, got = Counter(), Counter()
    with (shared / "answers" / "cells.csv").open(encoding="utf-8") as file:
        for row in (row for row in csv.DictReader(file) if row["filing"] in CLEAN):
            group = row["formula"] if row["expect"] == "agrees" else row["expect"]
            statuses = seen[row["filing"], int(row["text_line"]), Decimal(row["value"])]
            wanted[group] += 1
            if row["expect"] in statuses:
                statuses.remove(row["expect"])
                got[group] += 1
    floors = {"printed": 0.99, "implied": 0.9, "explained": 0.98, "differs": 1}
    assert {group: got[group] / wanted[group] >= floor for group, floor in floors.items()} == dict.fromkeys(
        floors, True
    )
    assert sum(checked(name).counts["differs"] for name in CLEAN) == wanted["differs"]


@pytest.mark.parametrize("name", CLEAN)
def test_other_names_and_numbers_change_nothing(shared, checked, tmp_path, name):
    text = (shared / "filings" / f"{name}.txt").read_text(encoding="utf-8")
    for old, new in {
        "Versant": "Example",
        "Emera": "Sample",
        "Maine Public": "North Coast",
        "MPD": "NCD",
        "BHD": "SRD",
    }.items():
        text = text.replace(old, new).replace(old.upper(), new.upper())
    text = re.sub(r"(?i)\b(exhibit|exh?\.?|worksheet|WS)( ?)(\d+)", lambda m: f"{m[1]}{m[2]}{int(m[3]) + 20}", text)
    (tmp_path / "renamed.txt").write_text(text, encoding="utf-8")
    renamed = check_filing(read_filing(tmp_path / "renamed.txt"))
    assert [c.status for c in renamed.checks.values()] == [c.status for c in checked(name).checks.values()]


def with_a_wrong_digit(model, check, chance):
    """None if rounding hides the change, so that the formula still gives the figure."""
    text = check.cell.printed
    first, *later = (index for index, character in enumerate(text) if character.isdigit())
    at = chance.choice([first, *later])
    wrong = text[:at] + chance.choice([d for d in "0123456789"[at == first :] if d != text[at]]) + text[at + 1 :]
    cell = replace(check.cell, figure=read_figure(wrong))
    return None if fits(model.filing, cell, check.expression) else model.filing.with_cells({cell.address: cell})


def test_a_planted_digit_differs(checked):
    chance, found = random.Random(1), Counter()
    for name, count in (("mpd-2022", 45), ("bhd-2024", 45), ("mpd-2018", 20)):
        model = checked(name)
        computed = [check for check in model.checks.values() if check.status == "agrees" and check.cell.value]
        bare_totals = [c for c in computed if c.origin == "inferred" and "total" in c.cell.label.lower()]
        for check in chance.sample(computed, count) + chance.sample(bare_totals, 4):
            if filing := with_a_wrong_digit(model, check, chance):
                found[check_filing(filing).checks[check.cell.address].status] += 1
    assert found["differs"] >= 0.95 * found.total() > 90
    assert found["agrees"] == found["explained"] == 0


def test_the_lost_eighth_and_the_shifted_lines_are_no_dollar_errors(checked):
    model = checked("mpd-2022")
    stale = ["Exhibit 4 at 39r", "Exhibit 2 at 26.1a", "Exhibit 5 at 6.3e", "Exhibit 5 at 6.4e"]
    assert {model.checks[address].status for address in stale} == {"explained"}
    assert "arithmetic" not in {finding.kind for finding in model.findings}


def test_the_revenue_requirement_is_found_from_the_model(checked):
    assert revenue_requirement(checked("mpd-2022")) == "Exhibit 2 at 39a"
    assert revenue_requirement(checked("mpd-2018")) == "Exhibit 1b at 18a"


def test_a_lower_return_on_equity_reaches_the_rates(checked):
    scenario = what_if(checked("mpd-2022"), {"Exhibit 3 at 41d": "9%"})
    assert abs(scenario.target.before - 12_266_678) <= 1
    assert scenario.target.after == 12_009_746
    assert (scenario.rates[0].before, scenario.rates[0].after) == (Decimal("139.39"), Decimal("136.47"))
    assert "Exhibit 4 at 19r" in {check.cell.address for check in scenario.held}


def test_what_if_names_what_it_could_not_move_and_survives_a_zero_divisor(checked):
    scenario = what_if(checked("bhd-2024"), {"Worksheet 6 at 10c": 4000, "WS 4 at 13f": 0})
    assert "Worksheet 6 at 10d" in {check.cell.address for check in scenario.blocked}
    assert next(move for move in scenario.moves if move.check.cell.address == "Worksheet 1 at 3b").after is None


def test_the_tree_under_a_figure_lists_each_formula_once(checked):
    model = checked("mpd-2022")
    branches = list(explanation(model, "exh. 2 line 39"))
    assert {branch.check.cell.address for branch in branches} == model.upstream("Exhibit 2 at 39a")
    opened = [branch.check.cell.address for branch in branches if branch.operands and not branch.repeated]
    assert len(opened) == len(set(opened))


@pytest.mark.parametrize("name", ["mpd-2022", "bhd-2024"])
@pytest.mark.parametrize(
    ("saved", "share"),
    [
        (str.upper, 0.99),
        (str.title, 0.99),
        (str.lower, 0.9),
        (lambda text: text.replace("-", "–"), 0.99),
        (lambda text: re.sub(r"(?m)^(\d{1,3})\t", r"\1.0\t", text), 0.99),
    ],
    ids=["capitals", "title case", "lower case", "en dashes", "line numbers as floats"],
)
def test_how_it_was_saved_raises_no_alarm(shared, checked, tmp_path, name, saved, share):
    text = (shared / "filings" / f"{name}.txt").read_text(encoding="utf-8")
    (tmp_path / "saved.txt").write_text(saved(text), encoding="utf-8")
    clean, counts = checked(name).counts, check_filing(read_filing(tmp_path / "saved.txt")).counts
    assert (sum(counts.values()), counts["differs"]) == (sum(clean.values()), clean["differs"])
    assert counts["agrees"] >= share * clean["agrees"]
