"""Times the comparison of two made-up 5,000-line filings, beside rapidfuzz's best label for each line.

    python benchmarks/compare.py [LINES]

The second filing has every line renumbered and every figure moved. Of its labels 30% are abbreviated,
misspelt or reworded, 3% of its lines are new and 3% are gone.
"""

import random
import sys
import tempfile
import time
from pathlib import Path

from rapidfuzz import fuzz, process

from tieout.extract.reading import read_filing
from tieout.model.checking import check_filing
from tieout.reconcile.years.comparison import compare

WORDS = (
    "accrued accumulated amortization benefits capital communication computer conductors construction "
    "customer deferred depreciation devices easements engineering equipment facilities fixtures insurance "
    "interest inventory labor land lease license lines materials meters office outside pension plant poles "
    "prepaid regulatory removal rents reserve salaries security services software station storm structures "
    "substation supervision supplies towers training transformers vegetation vehicles contract"
)


def made_up(lines, per_exhibit, year):
    """The text of one year, and for each text line the identity of the line on it."""
    same, draw = random.Random(1), random.Random(year)
    text, truth = [], {}
    for exhibit in range(1, lines // per_exhibit + 1):
        text += ["", "EXAMPLE POWER COMPANY", f"Rate Year {year}", f"Exhibit {exhibit}"]
        text += [" ".join(same.sample(WORDS.split(), 3)).title(), ""]
        text += ["\t\ta\tb\tc = a + b\t", "Line\tDescription\tDirect\tAllocated\tTotal\tReference"]
        rows = []
        for line in range(per_exhibit):
            words, size = same.sample(WORDS.split(), same.randint(2, 4)), 10 ** same.uniform(3, 7)
            if year % 2 and draw.random() < 0.03:
                rows.append((None, draw.sample(WORDS.split(), 3), 10 ** draw.uniform(3, 7)))
            if not year % 2 or draw.random() > 0.03:
                rows.append(((exhibit, line), disturbed(words, draw) if year % 2 else words, size))
        for number, (identity, words, size) in enumerate(rows, 1 + year % 2):
            a, b = (round(size * share * draw.uniform(0.9, 1.1)) for share in (1, 0.3))
            text.append(f"{number}\t{' '.join(words).title()}\t$ {a:,}\t$ {b:,}\t$ {a + b:,}\tCompany Records")
            truth[len(text)] = identity
    return "\n".join(text), truth


def disturbed(words, draw):
    at = draw.randrange(len(words))
    edits = (words[at][:4] + ".", words[at][:2] + words[at][3:], f"{words[at]} recorded")
    return [*words[:at], draw.choice(edits), *words[at + 1 :]] if draw.random() < 0.3 else words


def measure(lines, per_exhibit, folder):
    truths, paths = [], []
    for year in (2022, 2023):
        text, truth = made_up(lines, per_exhibit, year)
        truths.append(truth)
        paths.append(Path(folder) / f"{year}.txt")
        paths[-1].write_text(text, encoding="utf-8")

    def is_right(old, new):
        return truths[0][old.source.text_line] == truths[1][new.source.text_line]

    start = time.process_time()
    old, new = (check_filing(read_filing(path)) for path in paths)
    checked = time.process_time()
    pairs = [pair for pair in compare(old, new).pairs if pair.matched]
    compared = time.process_time()
    right = sum(len(pair.old + pair.new) == 2 and is_right(*pair.old, *pair.new) for pair in pairs)

    olds, news = ([row for e in model.filing.exhibits for row in e.rows if row.cells] for model in (old, new))
    labels = [row.label for row in olds]
    best = [(process.extractOne(row.label, labels, scorer=fuzz.ratio, score_cutoff=80), row) for row in news]
    peer = [is_right(olds[found[2]], row) for found, row in best if found]
    print(f"{lines:,} lines, {per_exhibit:,} to an exhibit (CPU seconds)")
    print(f"  read and check both  {checked - start:5.2f}")
    print(f"  compare              {compared - checked:5.2f}  {right:,} of {len(pairs):,} matches right")
    print(f"  best label alone     {time.process_time() - compared:5.2f}  {sum(peer):,} of {len(peer):,} right")


if __name__ == "__main__":
    total = int(sys.argv[1]) if len(sys.argv) > 1 else 5000
    with tempfile.TemporaryDirectory() as scratch:
        for size in (50, total):
            measure(total, size, scratch)
