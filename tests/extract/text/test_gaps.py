"""Empty rows in made-up tables."""

from pathlib import Path

import pytest

from tieout.extract.text.reader import read_text

HEAD = "Exhibit 2\n\nLine|Description|a|b|Reference\n"
ROWS = ["1|Land|1,201|5,000|", "2|Poles|2,303|6,000|", "3|Wires|4,000||", "4|Total|7,504|11,000|Sum [1:3]"]


def read(filing):
    tables = [table for exhibit in filing.exhibits for table in exhibit.tables]
    return len(tables), {address: cell.value for address, cell in filing.cells.items()}


@pytest.mark.parametrize("gap", ["\n\n", "\n\n\n", "\n||||\n", "\n\n|Other plant|||\n"])
@pytest.mark.parametrize("delimiter", ["|", ";"])
def test_empty_rows_do_not_end_a_table(filing_of, gap, delimiter):
    loose = (HEAD + gap.join(ROWS)).replace("|", delimiter)
    assert read(filing_of(loose)) == read(filing_of(HEAD + "\n".join(ROWS)))


def test_a_double_spaced_file_keeps_its_text_lines(filing_of):
    text = HEAD + "\n".join(ROWS)
    double = filing_of(text.replace("\n", "\n\n"))
    assert read(double) == read(filing_of(text))
    assert double.cells["Exhibit 2 at 4a"].source.text_line == 13


def test_the_next_exhibit_is_not_joined_though_its_lines_carry_on(filing_of):
    filing = filing_of(HEAD + "\n".join(ROWS) + "\n\n" + HEAD.replace("2", "3") + "5|Meters|9,000|8,000|")
    assert filing.cells["Exhibit 3 at 5a"].value == 9000


def test_a_page_that_goes_on_in_other_columns_is_a_block_of_its_own():
    text = "1;Land;$ 1,201;$ 5,000;;\n2;Poles;$ 2,303;$ 6,000;;\n;;;;;\n3;Wires;$;4,000;$;7,000"
    assert [len(block.rows) for block in read_text(text.encode(), Path("filing.csv")).items] == [2, 1]
