"""Strips the line numbers from clean text filings, and counts how many are recovered and how many wrongly.

python benchmarks/lost_lines.py FILING.txt ...
"""

import random
import re
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

from tieout.extract.reading import read_filing
from tieout.model.checking import check_filing
from tieout.model.findings import Kind


def damaged(text, share):
    """Each table also gets a cell of specks, without which it would not be seen to need mending."""
    chance = random.Random(1)
    for line, following in pairwise([*text.split("\n"), ""]):
        if "\t" in line and chance.random() < share:
            line = re.sub(r"^\d[\d.]*(?: |(?=\t))", "", line)
        yield line + "\t· · ·" * ("\t" in line and "\t" not in following)


def rows_of(filing):
    return {row.source.text_line: row for exhibit in filing.exhibits for row in exhibit.rows if row.cells}


def main():
    print(f"{'filing':14} stripped  lost  recovered  wrong  arithmetic findings CPU s")
    for path in map(Path, sys.argv[1:]):
        true = {number: row.line for number, row in rows_of(read_filing(path)).items() if row.line}
        for share in (0.5, 1.0):
            with tempfile.TemporaryDirectory() as folder:
                copy = Path(folder) / path.name
                copy.write_text("\n".join(damaged(path.read_text("utf-8"), share)), "utf-8")
                start = time.process_time()
                filing = read_filing(copy)
                spent = time.process_time() - start
            rows = rows_of(filing)
            lost = sum(n not in rows or not rows[n].line or bool(rows[n].repair) for n in true)
            recovered = {number: row.line for number, row in rows.items() if row.repair and row.line}
            wrong = sum(true.get(number) != line for number, line in recovered.items())
            blamed = sum(finding.kind is Kind.ARITHMETIC for finding in check_filing(filing).findings)
            print(f"{path.name:14} {share:8.0%} {lost:5} {len(recovered):10} {wrong:6} {blamed:20} {spent:.1f}")


if __name__ == "__main__":
    main()
