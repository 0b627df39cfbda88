"""One wrong digit at a time in the computed figures of the published filings: what status does it get?

python benchmarks/planted.py [PLANTS_IN_EACH_FILING]
"""

import random
import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path

from tieout.extract.reading import read_filing
from tieout.model.candidates import fits
from tieout.model.checking import check_filing
from tieout.model.figures import read_figure

FILINGS = Path(__file__).resolve().parents[2] / "shared" / "filings"


def main() -> None:
    most = int(sys.argv[1]) if len(sys.argv) > 1 else 200
    chance, statuses, findings, hidden = random.Random(7), Counter(), Counter(), 0
    for name in ("mpd-2022", "bhd-2024", "mpd-2018"):
        model = check_filing(read_filing(FILINGS / f"{name}.txt"))
        before = {finding.id for finding in model.findings}
        computed = [check for check in model.checks.values() if check.status == "agrees" and check.cell.value]
        for check in chance.sample(computed, min(most, len(computed))):
            text = check.cell.printed
            digits = [index for index, character in enumerate(text) if character.isdigit()]
            at = chance.choice(digits)
            digit = chance.choice([d for d in "0123456789"[at == digits[0] :] if d != text[at]])
            cell = replace(check.cell, figure=read_figure(text[:at] + digit + text[at + 1 :]))
            if fits(model.filing, cell, check.expression):
                hidden += 1
                continue
            planted = check_filing(model.filing.with_cells({cell.address: cell}))
            statuses[planted.checks[cell.address].status.value] += 1
            findings[sum(finding.id not in before for finding in planted.findings)] += 1
    print(f"{hidden} were within the rounding of the printed operands, and are left out")
    print(f"of the other {statuses.total()}: {dict(statuses.most_common())}")
    print(f"new findings for each: {dict(sorted(findings.items()))}")


if __name__ == "__main__":
    main()
