"""All filings written out here are made up."""

import csv
from decimal import Decimal

import pytest

from tieout.extract.reading import read_filing
from tieout.model.errors import TieoutError
from tieout.reconcile.years.matching import match_lines

PLANT = """
Exhibit 1
Rate Base
Line|Description|Amount|Reference
1|Transmission Plant|$ 9,100,450|FF1 at 207:58g
2|General Plant|$ 1,200,310|FF1 at 207:99g
3|Materials and Supplies|$ 80,125|FF1 at 227:8c
4|Prepayments|$ 41,770|FF1 at 111:57c
5|Unamortized Gain on Reacquired Debt|$ 5,210|Company Records
"""


@pytest.fixture
def match(filing_of):
    return lambda old, new, **options: match_lines(filing_of(old, "old.txt"), filing_of(new, "new.txt"), **options)


def told(matching):
    return [
        (" + ".join(line.label for line in p.old), " + ".join(line.label for line in p.new), p.kind)
        for p in matching.pairs
    ]


def test_renamed_renumbered_moved_added_and_dropped_lines(match):
    new = """
    Worksheet 7
    Rate Base
    Line|Description|Value|Reference
    1|Prepayments|$ 43,000|FF1 at 111:57c
    2|Transmission Plant|$ 9,500,000|FF1 at 207:58g
    3|General Plant|$ 1,250,000|FF1 at 207:99g
    4|Stores Inventory|$ 82,000|FF1 at 227:8c
    5|Unamortized Loss on Reacquired Debt|$ 5,210|Company Records
    """
    matching = match(PLANT, new)
    assert sorted(told(matching)) == [
        ("", "Unamortized Loss on Reacquired Debt", "added"),
        ("General Plant", "General Plant", "renumbered"),
        ("Materials and Supplies", "Stores Inventory", "renamed"),
        ("Prepayments", "Prepayments", "moved"),
        ("Transmission Plant", "Transmission Plant", "renumbered"),
        ("Unamortized Gain on Reacquired Debt", "", "dropped"),
    ]
    (doubtful,) = (pair for pair in matching.pairs if pair.doubtful)
    assert doubtful.line.label == "Stores Inventory"
    assert "same Form 1 citation" in doubtful.reason
    plant = matching.pairs[2].changes[0] if matching.pairs[1].kind == "dropped" else matching.pairs[1].changes[0]
    assert (plant.amount, plant.percent) == (399_550, Decimal("4.39"))


def test_a_line_number_alone_pairs_nothing(match):
    new = PLANT.replace("Prepayments|$ 41,770|FF1 at 111:57c", "Storm Reserve|$ 900,000|Company Records")
    assert {("Prepayments", "", "dropped"), ("", "Storm Reserve", "added")} <= set(told(match(PLANT, new)))


def test_a_repeated_label_is_told_by_its_section(match):
    gross = "1|Gross Plant|\n2|Transmission|$ 900,100\n3|General|$ 700,200\n"
    reserve = "4|Accumulated Depreciation|\n5|Transmission|$ 800,300\n6|General|$ 600,400\n"
    top = "Exhibit 1\nLine|Description|Amount\n"
    pairs = match(top + gross + reserve, top + reserve + gross).pairs
    assert [pair.changes[0].amount for pair in pairs] == [0, 0, 0, 0]


def test_a_split_and_a_merge(match):
    split = PLANT.replace(
        "2|General Plant|$ 1,200,310|FF1 at 207:99g",
        "2a|General Plant - Vehicles|$ 500,000|\n2b|General Plant - Buildings|$ 750,000|",
    )
    (pair,) = (pair for pair in match(PLANT, split).pairs if pair.kind == "split")
    assert (len(pair.new), pair.changes[0].amount) == (2, 49_690)
    (pair,) = (pair for pair in match(split, PLANT).pairs if pair.kind == "merged")
    assert (len(pair.old), pair.changes[0].amount) == (2, -49_690)


def test_a_line_that_moved_to_another_exhibit(match):
    line = "4|Prepayments|$ 41,770|FF1 at 111:57c\n".replace("Prepayments", "Prepaid Insurance")
    other = "\nExhibit 2\nExpenses\nLine|Description|Amount|Reference\n1|Rents|$ 7,001|\n2|Salaries|$ 9,002|\n"
    old = PLANT.replace("Prepayments", "Prepaid Insurance")
    matching = match(old + other, old.replace(line, "") + other + line)
    assert ("Prepaid Insurance", "Prepaid Insurance", "moved") in told(matching)


def test_columns_follow_their_headings_and_their_years_roll(match):
    old = "Exhibit 1\nLine|Description|2021 Jan|2021 Feb|Total\n1|Charges|1,010|2,020|3,030\n2|Rents|11|22|33"
    new = "Exhibit 1\nLine|Description|Total|Jan-22|Feb-22\n1|Charges|3,300|1,100|2,200\n2|Rents|36|12|24"
    changes = match(old, new).pairs[0].changes
    assert {c.column: c.old[0].column for c in changes} == {
        "Total": "Total",
        "Jan-22": "2021 Jan",
        "Feb-22": "2021 Feb",
    }


def test_ptf_and_non_ptf_columns_that_swap_letters_are_kept_apart(match):
    sheet = "Exhibit 1\n||a|b\nLine|Description|{}|{}\n1|Plant|1,000|1,100\n2|Rents|50|55"
    changes = match(sheet.format("PTF", "non-PTF"), sheet.format("Non-PTF", "PTF")).pairs[0].changes
    assert [(change.old[0].column, change.column) for change in changes] == [("b", "a"), ("a", "b")]


def test_balances_roll_with_the_year_and_a_schedule_does_not(match):
    def sheet(*rows):
        lines = (f"{number}|{label}|$ {value:,}" for number, (label, value) in enumerate(rows, 1))
        return "Exhibit 1\nBalances\nLine|Period|Amount\n" + "\n".join(lines)

    old = sheet(("December 2020", 1_011), ("June 2021", 1_122), ("December 2021", 1_233))
    new = sheet(("December 2021", 1_233), ("June 2022", 1_344), ("December 2022", 1_455))
    assert told(match(old, new))[0] == ("December 2020", "December 2021", "same")
    old = sheet(("2021", 1_011), ("2022", 1_122), ("2023", 1_233), ("2024", 1_344))
    new = sheet(("2022", 1_122), ("2023", 1_233), ("2024", 1_344), ("2025", 1_455))
    assert [pair[:2] for pair in told(match(old, new)) if all(pair[:2])] == [(y, y) for y in ("2022", "2023", "2024")]


def test_a_flipped_sign_is_no_change_but_a_true_up_may_change_sign(match):
    sheet = "Exhibit 1\nLine|Description|Amount\n1|{}|{}\n2|Salaries|$ 70,000\n3|Prior Year True-Up|{}"
    old = sheet.format("Less: Revenue Credits", "$ 40,000", "$ 9,000")
    credits, _, true_up = match(old, sheet.format("Revenue Credits", "$ (44,000)", "$ (9,100)")).pairs
    assert credits.sign_flipped
    assert (credits.changes[0].amount, credits.changes[0].percent) == (-4_000, 10)
    assert not true_up.sign_flipped
    assert true_up.changes[0].amount == -18_100


def test_the_reviewer_forces_and_forbids_matches(match):
    forced = [("Exh. 1 line 3", "Exhibit 1 at 4"), ("Exhibit 1 at 4", "Exhibit 1 at 4")]
    pairs = told(match(PLANT, PLANT, forced=forced, forbidden=[("Exhibit 1 at 1", "Exhibit 1 at 1")]))
    assert ("Materials and Supplies + Prepayments", "Prepayments", "merged") in pairs
    assert {("Transmission Plant", "", "dropped"), ("", "Transmission Plant", "added")} <= set(pairs)


def test_a_reviewers_match_that_cannot_be_made_is_refused(match):
    both = [("Exhibit 1 at 1", "Exhibit 1 at 2")]
    with pytest.raises(TieoutError, match="both forced and forbidden"):
        match(PLANT, PLANT, forced=both, forbidden=both)
    with pytest.raises(TieoutError, match="no figure at"):
        match(PLANT, PLANT, forced=[("Exhibit 9 at 1", "Exhibit 1 at 2")])


def test_the_bangor_filings_against_the_model_labelled_pairs(published, shared):
    def lines(side):
        return frozenset(line.source.text_line for line in side)

    matching = match_lines(published("bhd-2023"), published("bhd-2024"))
    found = {(lines(pair.old), lines(pair.new)): pair.sign_flipped for pair in matching.pairs}
    right = 0
    for row in csv.DictReader((shared / "answers" / "pairs.csv").read_text(encoding="utf-8").splitlines()):
        old, new = (frozenset(map(int, row[f"{side}_text_lines"].split())) for side in ("old", "new"))
        right += found.get((old, new)) == (row["sign_flipped"] == "1")
        assert all(o <= old and n <= new for o, n in found if o and n and (o & old or n & new))
    assert right >= 108


def test_every_figure_of_both_filings_is_in_one_change(published):
    old, new = published("bhd-2023"), published("mpd-2022")
    changes = [change for pair in match_lines(old, new).pairs for change in pair.changes]
    assert sorted(cell.address for change in changes for cell in change.old) == sorted(old.cells)
    assert sorted(cell.address for change in changes for cell in change.new) == sorted(new.cells)


@pytest.mark.parametrize("name", ["printed.pdf", "printed.xlsx"])
def test_text_matches_the_same_sheets_in_another_format(published, shared, name):
    pairs = [p for p in match_lines(published("mpd-2022"), read_filing(shared / "pdfs" / name)).pairs if p.matched]
    assert len(pairs) >= 300
    assert not any(change.moved for pair in pairs for change in pair.changes)


def test_the_same_lines_in_two_tables_are_told_by_the_tables_titles(match):
    table = "\n{} Balances\n\nLine|Description|Amount\n1|Plant|$ {}\n2|Pensions|$ {}\n"
    one, other = table.format("Protected", "1,000", "2,000"), table.format("Unprotected", "1,100", "2,200")
    top = "Exhibit 1\nDeferred Taxes\nLine|Description|Amount\n1|Rate|21%\n"
    assert {pair.changes[0].amount for pair in match(top + one + other, top + other + one).pairs} == {0}
