"""The two charts' arithmetic."""

import pytest

from tieout.report.charts import make_up, waterfall


def test_the_make_up_lists_the_parts_of_the_sum_with_credits_left_of_nil(made_up):
    reviewed = made_up()
    bars = make_up(reviewed.model, reviewed.target)
    assert [(bar.label, bar.text, bar.share) for bar in bars] == [
        ("Return", "1,046,230", "72.7%"),
        ("Operating Expense", "412,345", "28.7%"),
        ("Revenue Credits (neg.)", "(20,117)", "−1.4%"),
    ]
    assert bars[2].left + bars[2].width == pytest.approx(bars[0].left) == bars[1].left


def test_a_dominant_subtotal_is_opened_up(checked):
    bars = make_up(checked("mpd-2022"), "Exhibit 2 at 39a")
    assert bars[0].label == "Investment Return and Associated Income Taxes"
    assert sum(bar.cell.value for bar in bars) == 12_266_678


def test_a_product_has_no_make_up(made_up):
    assert make_up(made_up().model, "Exhibit 1 at 3a") == []


def test_each_step_of_the_waterfall_starts_where_the_last_ended(made_up):
    start, *steps, end = waterfall(made_up(prior=True).comparison.bridges[0])
    assert (start.text, end.text) == ("1,302,613", "1,438,458")
    assert {step.style for step in steps} == {"up", "down"}
    level = start.left
    for step in steps:
        edges = step.left, step.left + step.width
        begins, ends = edges if step.style == "up" else reversed(edges)
        assert begins == pytest.approx(level, abs=0.02)
        level = ends
    assert level == pytest.approx(end.left, abs=0.02)
