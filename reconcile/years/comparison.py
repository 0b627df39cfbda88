"""Comparing two checked filings: what changed, what drove it, and where they disagree."""

from decimal import Decimal

from ...model.addresses import find_cell
from ...model.checked import Model
from ...model.expressions import Address
from ...model.findings import Kind
from ...model.target import rates, revenue_requirement
from .bridge import Bridges
from .carried import opening_balances, prior_year_references
from .conventions import settle_signs
from .disagreements import disagreements, without_consequences
from .facts import interest_rates, same_facts
from .lists import Lists
from .matching import AddressPairs, match_lines
from .pairs import Matching
from .records import Bridge, Comparison, Crosscheck, Outcome, Relation
from .relation import relate, same_utility, years_between
from .signs import swings
from .weights import Weights

_MOST_RATES = 12


def compare(
    old: Model, new: Model, *, forced: AddressPairs = (), forbidden: AddressPairs = (), target: Address | None = None
) -> Comparison:
    """`target` is the figure of `new` to bridge, in place of the revenue requirement."""
    target = find_cell(new.filing, target).address if target else revenue_requirement(new)
    matching = settle_signs(old, new, match_lines(old.filing, new.filing, forced=forced, forbidden=forbidden))
    relation, summary = relate(old.filing, new.filing, matching)
    if relation is Relation.NOTHING_IN_COMMON:
        return Comparison(old.filing, new.filing, relation, summary, no_bridge="The filings have nothing in common.")
    checks = _crosschecks(old, new, matching, relation)
    findings = tuple(disagreements(old, new, checks))
    both = (old.filing, new.filing, relation, summary, matching.pairs, matching.exhibits)
    if not relation.shows_change:
        no_bridge = "One tariff's figures do not lead to another's."
        return Comparison(*both, no_bridge=no_bridge, crosschecks=checks, findings=findings)
    bridges = Bridges(old, new, matching)
    no_bridge_why = bridges.obstacle(target) if target else "No revenue requirement was found in the new filing."
    main, effects = bridges.build(target) if target and not no_bridge_why else (None, dict[Address, Decimal]())
    years = old.filing.identity.data_year, new.filing.identity.data_year
    new_data = relation is Relation.TWO_YEARS and (years[0] != years[1] or years[0] is None)
    lists = Lists(old, new, matching, Weights(old, new, matching, main, effects), new_data=new_data)
    if relation is not Relation.WRONG_ORDER:
        explained = {a for f in findings if f.kind is Kind.DISAGREEMENT for a in (f.address, *f.related)}
        findings += tuple(f for f in lists.findings() if f.address not in explained)
    return Comparison(
        *both,
        lists.leading(),
        lists.items(),
        (*([main] if main else []), *_rate_bridges(new, matching, bridges, target)),
        no_bridge_why,
        checks,
        findings,
    )


def _rate_bridges(new: Model, matching: Matching, bridges: Bridges, target: Address | None) -> list[Bridge]:
    """One for each line of rates, since the monthly and hourly rates only restate the yearly one."""
    chosen: dict[object, Address] = {}
    lines = set()
    for address in rates(new):
        change = matching.by_new[address][1]
        line = change.cell.exhibit, change.cell.table, change.cell.row
        # A true-up's sheet prices the difference between two rates by the kilowatt too.
        is_rate = not swings(f"{change.cell.label} {new.filing.heading_of(change.cell)}")
        if is_rate and address != target and line not in lines and change.amount and not bridges.obstacle(address):
            lines.add(line)
            chosen.setdefault((change.old_value, change.new_value), address)
    return [bridges.build(address)[0] for address in list(chosen.values())[:_MOST_RATES]]


def _crosschecks(old: Model, new: Model, matching: Matching, relation: Relation) -> tuple[Crosscheck, ...]:
    a, b = old.filing.identity, new.filing.identity
    found: list[Crosscheck] = []
    if relation is Relation.TWO_YEARS:
        found += prior_year_references(old, new, matching)
        data_gap = b.data_year - a.data_year if a.data_year and b.data_year else years_between(a, b)
        if data_gap in (1, None):
            found += opening_balances(old.filing, new.filing, matching)
    if relation is Relation.TWO_YEARS or (relation is Relation.TWO_TARIFFS and same_utility(a, b) is not False):
        same_year = relation is Relation.TWO_TARIFFS and a.data_year is not None and a.data_year == b.data_year
        found += same_facts(old, new, matching, same_year=same_year)
        found += interest_rates(old.filing, new.filing)
    # One check to a figure: the first that could be made.
    checks: dict[Address, Crosscheck] = {}
    for check in found:
        if check.new.address not in checks or checks[check.new.address].outcome is Outcome.UNRESOLVED:
            checks[check.new.address] = check
    return tuple(without_consequences(old, new, matching, list(checks.values())))
