"""The rules of inference, in the order in which they are applied."""

from collections import defaultdict
from functools import partial

from ..candidates import Candidate, Known, Rule
from ..checked import Origin, Status
from ..expressions import Address, operands
from ..filing import Filing
from ..formulas.printed import Remark
from ..graph import reachable
from ..schedules import deferred_taxes, interest, retail
from ..schedules.refund_rates import RefundRates
from .across import across
from .allocators import allocators, direct_assignments
from .carried import carried_columns, carried_figures, odd_ones_out
from .combinations import block_totals, picked_lines
from .labels import label_formulas
from .periodic import cash_working_capital, periodic_rates
from .symbols import symbolic_formulas, variables_by_meaning
from .totals import totals_down


def _rules(rates: RefundRates) -> list[Rule]:
    """The more a rule knows of what the figures mean, the earlier it comes."""
    return [
        symbolic_formulas,
        label_formulas,
        partial(interest.formulas, rates=rates),
        deferred_taxes.formulas,
        retail.formulas,
        allocators,
        periodic_rates,
        block_totals,
        across,
        totals_down,
        picked_lines,
        cash_working_capital,
        variables_by_meaning,
        carried_columns,
        carried_figures,
        odd_ones_out,
    ]


class _Users:
    """What uses each figure. Any identity can be solved for one of its inputs, and that must not pass for a check."""

    def __init__(self, known: Known) -> None:
        self._of: defaultdict[Address, set[Address]] = defaultdict(set)
        for address, candidates in known.items():
            for candidate in [candidate for candidate in candidates if candidate.firm][:2]:
                self._note(address, candidate)

    def _note(self, address: Address, candidate: Candidate) -> None:
        for operand in operands(candidate.expression):
            self._of[operand].add(address)

    def admit(self, address: Address, candidate: Candidate) -> bool:
        """Whether the formula draws on nothing that is computed from its own cell. If so, it is recorded."""
        if not reachable([address], lambda a: self._of.get(a, ())).isdisjoint(operands(candidate.expression)):
            return False
        self._note(address, candidate)
        return True


def infer(
    filing: Filing, known: defaultdict[Address, list[Candidate]], remarks: dict[Address, Remark], rates: RefundRates
) -> dict[Address, int]:
    """Add to `known` and `remarks` what the layout implies. Gives the places of the figures that are exact."""
    users = _Users(known)
    for rule in _rules(rates):
        for cell, candidate in rule(filing, known):
            remark, stated = remarks.get(cell.address), known.get(cell.address, ())
            # A figure said to come from elsewhere is not checked by an equal figure here.
            if (
                remark
                and remark.elsewhere
                and rule in (carried_columns, carried_figures, odd_ones_out, variables_by_meaning)
            ):
                continue
            if not any(other.origin is Origin.REVIEWER for other in stated) and users.admit(cell.address, candidate):
                known[cell.address].append(candidate)
    direct = direct_assignments(filing, known)
    for address, name in direct.items():
        remarks[address] = Remark(Status.INPUT, f"assigned directly ({name}), so taken as exactly 100%")
    return {address: filing.cells[address].figure.places for address in direct}
