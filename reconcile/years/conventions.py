"""Settling a change of sign by the formulas that use the figure, where both filings have them."""

from dataclasses import replace

from ...model.checked import Model
from ...model.expressions import Address
from .pairs import Change, Matching, Pair
from .signs import flipped, is_opposed, unflipped
from .slopes import terms_of


def settle_signs(old: Model, new: Model, matching: Matching) -> Matching:
    """A convention flipped only if the totals make up for it. Otherwise customers pay for the new sign."""
    verdicts: dict[Address, bool | None] = {}
    turned = [a for a, (_, change) in matching.by_new.items() if _turned(change)]
    if not turned:
        return matching
    # Totals before their terms, since a term is read in the light of its total.
    position = {address: at for at, address in enumerate(new.formulas)}
    for address in sorted(turned, key=lambda a: -position.get(a, -1)):
        verdicts[address] = _verdict(old, new, matching, address, verdicts)
    return replace(matching, pairs=tuple(_settled(pair, verdicts) for pair in matching.pairs))


def _turned(change: Change) -> bool:
    return change.sign_flipped or is_opposed(change)


def _verdict(
    old: Model, new: Model, matching: Matching, address: Address, verdicts: dict[Address, bool | None]
) -> bool | None:
    was = matching.by_new[address][1].old[0].address
    for user in new.feeds(address):
        if _turned(matching.by_new[user][1]):
            if verdicts.get(user) is not None:
                return verdicts[user]
        elif (earlier := old.formulas.get(matching.counterparts.get(user, ""))) is not None:
            signs = dict(terms_of(earlier)).get(was), dict(terms_of(new.formulas[user])).get(address)
            if None not in signs:
                return signs[0] != signs[1]
    return None


def _settled(pair: Pair, verdicts: dict[Address, bool | None]) -> Pair:
    found = {verdicts.get(cell.address) for change in pair.changes for cell in change.new} - {None}
    if found == {True}:
        return flipped(unflipped(pair), "its total now takes it with the other sign")
    return unflipped(pair) if found == {False} else pair
