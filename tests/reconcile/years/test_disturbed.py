"""Published filings, disturbed at random as a new year's template might be, and matched back."""

import random
from dataclasses import replace
from decimal import Decimal

import pytest

from tieout.model.addresses import readdressed
from tieout.model.figures import read_figure
from tieout.model.sources import Source
from tieout.reconcile.years.matching import match_lines

SHORT = {
    "Accumulated": "Accum.",
    "Depreciation": "Depr.",
    "Transmission": "Transm.",
    "Amortization": "Amort",
    "Account": "Acct.",
    "Expense": "Exp.",
    "Company": "Co.",
    "Maintenance": "Mtce",
    "Regulatory": "Reg.",
    "Voltage": "Volt.",
    "Payment": "Pmt",
    "General": "Genl",
    "Customer": "Cust.",
    "Service": "Svc",
    "Federal": "Fed.",
    "and": "&",
}
OTHER_WORDS = ["Recorded", "Balance", "Utility", "Electric", "Amount", "Allowed", "Costs", "Jurisdictional"]


def abbreviated(label, draw):
    return " ".join(SHORT.get(word, word) for word in label.split())


def misspelt(label, draw):
    words = label.split()
    at = max(range(len(words)), key=lambda n: len(words[n]) * words[n].isalpha())
    if len(words[at]) > 6 and words[at].isalpha():
        cut = draw.randrange(2, len(words[at]) - 1)
        words[at] = words[at][:cut] + words[at][cut + 1 :]
    return " ".join(words)


def reworded(label, draw):
    words = label.split()
    if len(words) > 2 and draw.random() < 0.5:
        words[draw.randrange(len(words))] = draw.choice(OTHER_WORDS)
    else:
        words.insert(draw.randrange(len(words) + 1), draw.choice(OTHER_WORDS))
    return " ".join(words)


def renamed_outright(label, draw):
    return " ".join(draw.sample(OTHER_WORDS, 3))


def with_note(label, draw):
    return f"{label.upper()} (Note {draw.randint(1, 9)})"


def scaled(row, factor):
    cells = (
        replace(cell, figure=read_figure(cell.like(cell.value * Decimal(factor)))) if cell.value else cell
        for cell in row.cells
    )
    return replace(row, cells=tuple(cells))


def disturbed_rows(table, vocabulary, draw):
    rows = []
    for row in table.rows:
        if row.cells and draw.random() < 0.05 and len(table.rows) > 3:
            continue
        if row.cells and draw.random() < 0.05:
            # A new line, worded in the filing's own words, like its neighbour in size, and with no source.
            label = " ".join(draw.sample(vocabulary, draw.randint(2, 4)))
            rows.append(replace(scaled(row, 10 ** draw.uniform(-1, 1)), label=label, reference="", source=Source()))
        if row.label and draw.random() < 0.4:
            edits = [abbreviated, misspelt, reworded, with_note, renamed_outright]
            row = replace(row, label=draw.choices(edits, [8, 4, 4, 3, 1])[0](row.label, draw))
        rows.append(scaled(row, draw.uniform(0.85, 1.2)))
    for _ in range(len(rows) // 15):
        at = draw.randrange(len(rows))
        if rows[at].cells:
            row = rows.pop(at)
            rows.insert(max(at + draw.randint(-6, 6), 0), row)
    return tuple(replace(row, line=str(number)) for number, row in enumerate(rows, draw.randint(1, 5)))


def disturbed(filing, seed):
    draw = random.Random(seed)
    vocabulary = sorted({word for cell in filing.cells.values() for word in cell.label.split() if word.isalpha()})
    exhibits = list(filing.exhibits)
    draw.shuffle(exhibits)
    changed = (
        replace(
            exhibit,
            name=f"Worksheet {number}",
            tables=tuple(replace(table, rows=disturbed_rows(table, vocabulary, draw)) for table in exhibit.tables),
        )
        for number, exhibit in enumerate(exhibits, 1)
    )
    return replace(filing, exhibits=tuple(map(readdressed, changed)))


def scored(filing, seeds):
    """The matches made, those of them that are right, and the matches there were to make."""
    made = right = possible = 0
    for seed in seeds:
        for pair in match_lines(filing, disturbed(filing, seed)).pairs:
            possible += sum(line.source != Source() for line in pair.new)
            made += pair.matched
            right += pair.matched and [line.source for line in pair.old] == [line.source for line in pair.new]
    return made, right, possible


@pytest.mark.parametrize("name", ["mpd-2022", "bhd-2024"])
def test_99_percent_of_the_matches_made_are_right(published, name):
    made, right, possible = scored(published(name), range(6))
    assert right >= 0.99 * made
    assert right >= 0.95 * possible
