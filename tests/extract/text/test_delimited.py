from pathlib import Path

import pytest

from tieout.extract.text.delimited import read_rows
from tieout.model.errors import UnreadableFile


def rows(text):
    return read_rows(text.encode(), Path("sheet.csv"))


@pytest.mark.parametrize(
    "text",
    [
        'citation,value\n207:58g,"1,234,567"\n',
        'citation, value\n207:58g, "1,234,567"\n',
        "citation;value\n207:58g;1,234,567\n",
        "citation\tvalue\n207:58g\t1,234,567",
    ],
)
def test_the_delimiter_is_found(text):
    assert rows(text) == [(1, ["citation", "value"]), (2, ["207:58g", "1,234,567"])]


def test_a_sep_line_names_the_delimiter_and_still_counts_as_a_line():
    assert rows("sep=|\na|b,c,d\n") == [(2, ["a", "b,c,d"])]


def test_empty_rows_go_and_a_cell_may_span_lines():
    assert rows('Title,,\n,,\n\na,"two\nlines",\nb,,c') == [
        (1, ["Title", "", ""]),
        (4, ["a", "two\nlines", ""]),
        (6, ["b", "", "c"]),
    ]


def test_an_unclosed_quote_is_refused_with_its_line():
    with pytest.raises(UnreadableFile, match="text line 2 never ends"):
        rows('a,b\nc,"1,2\nd,e\n')


def test_too_many_columns_are_refused():
    with pytest.raises(UnreadableFile, match="limit of 500 columns"):
        rows("1," * 501)
