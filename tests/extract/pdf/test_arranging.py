"""Whatever stands on a page, arranging it must neither fail nor lose a figure."""

import random

import pytest

from tieout.extract.pdf.arranging import arrange
from tieout.extract.pdf.geometry import Rule, Sheet, Word
from tieout.extract.pdf.tables import Table

TEXTS = [
    *("Line", "No.", "Total", "Plant", "and the", "of", "NA", "Table 2", "Notes:", "(a)", "c = a + b"),
    *("$", "(", ")", "%", "-", "*", "(1)", "(2)", "2021", "0.25", "5%", "1", "2", "3", "4", "5"),
]


def jumble(seed):
    """Words on a rough grid, and the amounts among them, each of which is unlike the others."""
    pick = random.Random(seed)
    words, amounts, base = [], [], 20.0
    jitter, numbered = pick.choice([0, 0, 3, 20]), pick.random() < 0.5
    for row in range(pick.randint(1, 25)):
        base += pick.choice([4, 9, 11, 11, 11, 22, 70])
        places = pick.sample(range(1, 8), pick.randint(0, 7))
        texts = [(0, str(row + 1))] if numbered and pick.random() < 0.8 else []
        for place in sorted(places):
            if pick.random() < 0.4:
                amounts.append(f"{pick.randint(1, 99)},{100 + len(amounts)},777")
                texts.append((place, amounts[-1]))
            else:
                texts.append((place, " ".join(pick.choices(TEXTS, k=pick.choice([1, 1, 1, 2, 7])))))
        for place, text in texts:
            x = 20 + 60 * place + pick.uniform(0, jitter)
            for index, word in enumerate(text.split()):
                words.append(Word(base, x, x + 4.5 * len(word), 9, word, len(words), index > 0))
                x += 4.5 * len(word) + 2.5
    across = sorted(Rule(pick.uniform(0, base), pick.uniform(0, 90), 500) for _ in range(pick.choice([0, 30])))
    down = sorted(Rule(18 + 60 * pick.randint(0, 8), 0, base) for _ in range(pick.choice([0, 6])))
    return Sheet(words, across, down, 612, base + 20), amounts


@pytest.mark.parametrize("first", range(0, 600, 100))
def test_every_amount_comes_out_once_in_well_formed_rows(first):
    for seed in range(first, first + 100):
        sheet, amounts = jumble(seed)
        texts = []
        for part in arrange(sheet):
            if not isinstance(part, Table):
                texts.append(part.text)
                continue
            for row in part.rows:
                assert row and all(cell.text.strip() == cell.text != "" for cell in row), seed
                assert [cell.column for cell in row] == sorted({cell.column for cell in row}), seed
                assert row[-1].column < len(part.columns), seed
                texts += [cell.text for cell in row]
        everything = " ".join(texts)
        assert [everything.count(amount[-8:]) for amount in amounts] == [1] * len(amounts), seed
