from decimal import Decimal

from hypothesis import assume, given
from hypothesis import strategies as st

from tieout.model.expressions import Call, Op, Ref
from tieout.reconcile.years.slopes import movement

NAMES = ("a", "b", "c")
figures = st.fixed_dictionaries(dict.fromkeys(NAMES, st.integers(-999, 999).filter(bool).map(Decimal)))
formulas = st.recursive(
    st.sampled_from(NAMES).map(Ref),
    lambda inner: (
        st.builds(Op, st.sampled_from("+-*/"), inner, inner)
        | st.builds(Call, st.sampled_from(["sum", "avg", "min", "max"]), st.tuples(inner, inner))
        | st.builds(Call, st.sampled_from(["neg", "abs"]), st.tuples(inner))
    ),
    max_leaves=5,
)


@given(formulas, figures, figures)
def test_the_parts_add_up_and_do_not_depend_on_which_year_comes_first(formula, old, new):
    try:
        forward, backward = movement(formula, old, new), movement(formula, new, old)
    except ArithmeticError:
        assume(False)
    parts = {name: slope * (new[name] - old[name]) for name, slope in forward.slopes.items()}
    assert abs(sum(parts.values()) - (forward.new - forward.old)) < Decimal("1e-9")
    assert all(abs(parts[n] - backward.slopes.get(n, 0) * (new[n] - old[n])) < Decimal("1e-9") for n in parts)
