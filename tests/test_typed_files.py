"""The small files that people type, with made-up contents."""

from decimal import Decimal
from pathlib import Path

import pytest
from openpyxl import Workbook

import tieout
from tieout.extract.text.delimited import read_rows
from tieout.model.schedules.refund_rates import Quarter, extended
from tieout.reconcile.form1.sources import open_form1


@pytest.mark.parametrize(
    "text",
    [
        "| Quarter | Percent |\n|---|--:|\n| 2031Q1 | 6.78% |\n| 2031Q2 | 7 |",
        "Quarter    Percent\n2031 Q1       6.78\n2031 Q2       7.00",
        "```\npercent,quarter\n6.78,2031Q1\n7,2031Q2\n```",
    ],
)
def test_refund_rates_as_people_type_them(text):
    rates = extended(read_rows(text.encode(), Path("rates")), "rates")
    assert [rates[Quarter(2031, number)].percent for number in (1, 2)] == [Decimal("6.78"), 7]


@pytest.mark.parametrize("option", ["notes", "refund_rates"])
def test_a_workbook_in_place_of_text_is_named_as_one(samples, tmp_path, option):
    Workbook().save(tmp_path / "typed.xlsx")
    with pytest.raises(tieout.UnreadableFile, match="Excel or Word"):
        tieout.review(samples / "form1-example.txt", **{option: tmp_path / "typed.xlsx"})


@pytest.mark.parametrize("title", ["(In Thousands)", "Form 1 ($000s)", "Millions of dollars"])
def test_a_form1_sheet_in_thousands_is_not_read_as_dollars(text_file, title):
    with pytest.raises(tieout.UnreadableFile, match="may not be in dollars"):
        open_form1(text_file(f"{title}\npage,line,column,value\n207,58,g,1235"))


def test_a_form1_value_saved_as_a_float_is_whole(text_file):
    assert str(open_form1(text_file("page,line,column,value\n207,58,g,1200.0")).look_up("207:58g").value) == "1200"
