"""What each finding is worth in the revenue requirement."""

from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal

from .checked import Model
from .expressions import Address
from .findings import Effect, Finding, Kind, ranked
from .intervals import round_to

_WITHOUT_EFFECT = {
    Kind.STALE_REFERENCE: "the figure fits another reading of its reference, so only the wording is at issue",
    Kind.HEADING: "a heading changes no figure",
    Kind.CITATION: "a citation changes no figure",
}


def valued(findings: Iterable[Finding], model: Model, target: Address | None) -> tuple[Finding, ...]:
    """The findings with their effects, largest first.

    Each effect is worked out alone, from the filing as filed. Two findings can share a cause or a
    path, so effects must not be added.
    """
    upstream = model.upstream(target) if target else set()
    return ranked(
        finding if finding.effect else replace(finding, effect=_effect(finding, model, target, upstream))
        for finding in findings
    )


def _effect(finding: Finding, model: Model, target: Address | None, upstream: set[Address]) -> Effect:
    if finding.kind in _WITHOUT_EFFECT and not finding.corrections:
        return Effect(Decimal(0), target, _WITHOUT_EFFECT[finding.kind])
    if target is None:
        return Effect(None, None, "no revenue requirement was found in the filing; name one with --target")
    if not finding.corrections:
        return Effect(None, target, "there is no one figure to put in its place")
    settings = {address: value for address, value in finding.corrections if address in upstream}
    if not settings:
        return Effect(None, target, f"no formula that could be followed leads from it to {target}")
    corrected = model.run(settings, within=upstream).get(target)
    if corrected is None:
        return Effect(None, target, "with the figure put right, a later formula divides by zero")
    caveat = "only if the original prints the same figures" if finding.kind is Kind.CONVERSION else None
    return Effect(round_to(model.values[target] - corrected, model.filing.cells[target].figure.places), target, caveat)
