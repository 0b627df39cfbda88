from decimal import Decimal
from fractions import Fraction
from operator import add, mul, sub, truediv

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tieout.model.graph import in_dependency_order
from tieout.model.intervals import Interval, round_to

numbers = st.decimals(-(10**12), 10**12, places=6)
intervals = st.lists(numbers, min_size=3, max_size=3).map(sorted)


@pytest.mark.parametrize("operation", [add, sub, mul, truediv])
@given(intervals, intervals)
def test_the_true_result_is_inside_the_computed_interval(operation, one, other):
    left, right = Interval(one[0], one[2]), Interval(other[0], other[2])
    if operation is truediv and Decimal(0) in right:
        with pytest.raises(ZeroDivisionError):
            operation(left, right)
        return
    result = operation(left, right)
    assert Fraction(result.low) <= operation(Fraction(one[1]), Fraction(other[1])) <= Fraction(result.high)


@given(numbers, st.integers(0, 6))
def test_a_value_is_inside_the_interval_of_its_display(value, places):
    assert value in Interval.shown_as(round_to(value, places), places)


@given(intervals, intervals)
def test_an_overlap_is_inside_both(one, other):
    left, right = Interval(one[0], one[2]), Interval(other[0], other[2])
    common = left.overlap(right)
    assert (common is not None) == left.meets(right) == right.meets(left)
    assert common is None or all(end in side for end in (common.low, common.high) for side in (left, right))


@given(st.dictionaries(st.sampled_from("abcdefg"), st.lists(st.sampled_from("abcdefgh"), max_size=3)))
def test_operands_come_first_unless_on_a_cycle(uses):
    order, cyclic = in_dependency_order(uses)
    assert sorted(order) == sorted(uses)
    for key in set(uses) - cyclic:
        assert all(order.index(used) < order.index(key) for used in uses[key] if used in uses)


PHRASES = (
    "Sum|Avg|Total of|round|min|abs|Line|Lines|ln|Col.|page 2,|Exhibit 1|Exhibit 1 at|WP Other|Att 9|Share|"
    "1|2|3|9|0|12|1a|2b|9a|1[]|2(a)|a|b|c|a:|Col. b:|35%|1,000|{1a}|(neg.)|Note 1|Prior Year,|FF1 at 207:58g|"
    "+|-|*|/|:|,|;|(|)|[|]|=|&|x|of|thru|less|and|applicable value from|calculated from"
)
WORDS = PHRASES.split("|")
references = st.lists(st.sampled_from(WORDS), max_size=9).map(" ".join) | st.text("12ab+-*/():;,[] .%L", max_size=16)


@settings(suppress_health_check=list(HealthCheck))
@given(references, references, references)
def test_no_reference_can_crash_a_check(model_of, row, label, header):
    model = model_of(f"""
        EXHIBIT 1

        Line|Description|a|b|c = {header}|Reference(s)
        1|First|1,201|-|3,407|Company Records
        2|Share|25.00%||0|Company Records
        3|||||
        9|Result ({label})|4,117|1,013|2,303|{row}
    """)
    assert all(check.reason for check in model.checks.values() if check.status == "unchecked")
    assert set(model.values) == set(model.checks)
