from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from tieout.extract.grid import Block
from tieout.extract.workbook.rows import bands_of
from tieout.extract.workbook.sheets import Sheet, SheetCell, cell_name
from tieout.extract.workbook.tables import items_of

AMOUNT = Decimal("12345.5")
WORDS = ["$", "Line", "No.", "Notes", "(a)", "(b)", "Plant and", "other", "Exhibit 3", "page 1 of 2", "-", "NA", "A"]
VALUES = st.sampled_from([*WORDS, AMOUNT, AMOUNT, AMOUNT, *map(Decimal, (1, 2, 3, 2022))])
POSITIONS = st.tuples(st.integers(1, 9), st.integers(1, 6))


@given(st.dictionaries(POSITIONS, VALUES, max_size=30), st.dictionaries(POSITIONS, st.integers(1, 7), max_size=3))
def test_every_amount_reaches_a_table_with_one_entry_to_a_column(values, reaches):
    sheet = Sheet("Any", cells={at: SheetCell(value) for at, value in values.items()}, reaches=reaches)
    items = [item for band in bands_of(sheet, False) for item in items_of(band.rows)]
    rows = [row.entries for item in items if isinstance(item, Block) for row in item.rows]
    for entries in rows:
        columns = [entry.column for entry in entries]
        assert columns == sorted(set(columns))
    found = {entry.source.cell for entries in rows for entry in entries}
    assert {cell_name(at) for at, value in values.items() if value == AMOUNT} <= found
