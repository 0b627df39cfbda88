"""A made-up second year of a published filing. No two real years of a full formula rate are at hand."""

import random
import re
from collections import defaultdict
from decimal import Decimal
from pathlib import Path

import pytest

from tieout.model.intervals import round_to

ROLLING_YEAR = re.compile(r"(?<![\d,.-])20(?:19|2[0-3])(?![\d,])")
STANDING = re.compile(r"Tax Cut and Jobs|Amortization by Year|Initial Deferred|Allocators|NTV|Depreciation Rates")


def made_up_next_year(model, settings=None, *, drift=True, edit=lambda text: text):
    """The filing's text a year on, with its amounts moved by a few percent and its formulas run again.

    Opening balances and "Prior Year" figures are carried over, and the 2017 schedules stand still.
    `settings` overrides figures by address; without `drift` only those move. `edit` changes the text.
    """
    filing, draw = model.filing, random.Random(1)
    standing = {e.name for e in filing.exhibits if STANDING.search(e.title)}
    inputs = {
        address: round_to(cell.value * Decimal(str(round(draw.uniform(1.01, 1.09), 4))), cell.figure.places)
        for address, cell in filing.cells.items()
        if address not in model.formulas and _drifts(cell) and cell.exhibit not in standing
    }
    values = model.run(
        (inputs | _carried(model) if drift else {}) | {a: Decimal(v) for a, v in (settings or {}).items()}
    )
    lines = Path(filing.path).read_text(encoding="utf-8").split("\n")
    by_line = defaultdict(list)
    for cell in filing.cells.values():
        by_line[cell.source.text_line - 1].append(cell)
    for number, line in enumerate(lines):
        if not any(cell.exhibit in standing for cell in by_line[number]):
            line = ROLLING_YEAR.sub(lambda year: str(int(year[0]) + 1), line)
        lines[number] = _rewritten(line, by_line[number], values)
    return edit("\n".join(lines))


def _drifts(cell):
    return cell.value and abs(cell.value) > 1 and "Fixed" not in cell.label


def _carried(model):
    filing, carried = model.filing, {}
    for address, cell in filing.cells.items():
        row, table = filing.row_of(cell), filing.table_of(cell)
        if re.match("Beginning|BOY", table.column(cell.column).heading) and cell is not row.cells[-1]:
            carried[address] = row.cells[row.cells.index(cell) + 1].value
        elif cell.label in ("December 2020", "Dec-20"):
            carried[address] = table.rows[row.number + 11].cell(cell.column).value
        elif row.reference.startswith("Prior Year Estimated"):
            line = re.search(r"at (\d+)a", row.reference)[1]
            carried[address] = next(other for other in table.rows if other.line == line).cells[0].value
        elif table.column(cell.column).heading == "Dec 2020":
            carried[address] = row.cells[-1].value
    return carried


def _rewritten(line, cells, values):
    """Each figure is replaced in its own tab-separated field, from left to right."""
    fields, at = line.split("\t"), 1
    for cell in cells:
        printed = cell.printed.lstrip("$ ")
        at = next(n for n in range(at, len(fields)) if re.sub(r"</?\w>|[\\$* ]", "", fields[n]) == printed) + 1
        if cell.address in values and values[cell.address] != cell.value:
            fields[at - 1] = fields[at - 1].replace(printed, cell.like(values[cell.address]))
    return "\t".join(fields)


@pytest.fixture(scope="session")
def next_year(checked, tmp_path_factory):
    """next_year({address: value}, edit=...) gives the model of a made-up year after mpd-2022."""
    from tieout.extract.reading import read_filing
    from tieout.model.checking import check_filing

    def make(settings=None, **options):
        path = tmp_path_factory.mktemp("made-up") / "made-up-2023.txt"
        path.write_text(made_up_next_year(checked("mpd-2022"), settings, **options), encoding="utf-8")
        return check_filing(read_filing(path))

    return make
