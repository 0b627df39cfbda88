"""CPU time of all the schedules' rules on a filing, and on ten copies of its exhibits."""

import sys
import time
from dataclasses import replace

from tieout.extract.reading import read_filing
from tieout.model.addresses import readdressed
from tieout.model.checked import Model
from tieout.model.schedules import deferred_taxes, headings, interest, retail
from tieout.model.schedules.refund_rates import shipped_rates


def seconds(filing):
    """No formula is known beforehand, so every rule does all its work."""
    model, rates = Model(filing, {}), shipped_rates()
    start = time.process_time()
    list(interest.formulas(filing, {}, rates))
    list(interest.findings(model, rates))
    for rules in (deferred_taxes, retail):
        list(rules.formulas(filing, {}))
    for rules in (deferred_taxes, retail, headings):
        list(rules.findings(model))
    return time.process_time() - start


def main(path="../shared/filings/mpd-2022.txt"):
    filing = read_filing(path)
    for copies in (1, 10):
        exhibits = [replace(e, name=f"{e.name} {n}") for n in range(copies) for e in filing.exhibits]
        larger = replace(filing, exhibits=tuple(map(readdressed, exhibits)))
        print(f"{len(larger.cells):,} figures: {1000 * min(seconds(larger) for _ in range(5)):.0f} ms")


if __name__ == "__main__":
    main(*sys.argv[1:])
