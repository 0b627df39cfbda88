"""report.html: one file, with its style, its script and its pictures inside it."""

import base64
import hashlib
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import partial
from pathlib import PurePath
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from ..model.checked import Status
from ..model.wording import says_total
from ..reconcile.form1.ties import Tie, TieStatus
from ..reconcile.notes import Action
from ..reconcile.review import Review
from ..reconcile.years.records import BRIDGE_METHOD, Topic
from . import changes, charts, layout, overview, phrases
from .evidence import gather_evidence, in_figures
from .groups import Group, Numbered, numbered
from .inspector import inspector_data
from .originals import originals
from .requests import RESTS_ON_OUR_READING, Drafts

_LEADING = 4
_MOST_IN_FULL = 200
"""Of a group of findings or a list of changes. The workbook has them all, and the page stays quick."""
_MOST_CHANGES = 6_000
_LONG = 4_000
"""Past this many figures, the browser is told to lay out only the exhibits in view."""


def page(review: Review, drafts: Drafts) -> str:
    environment = Environment(
        loader=PackageLoader(__package__, "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["thousands"] = "{:,}".format
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.globals |= _context(review, drafts) | _assets(environment)
    return phrases.storable(environment.get_template("report.html").render())


def _assets(environment: Environment) -> dict[str, Any]:
    """The page's policy lets this one script run and nothing load, whatever text a filing holds."""
    assert environment.loader is not None
    style, script = (environment.loader.get_source(environment, name)[0] for name in ("report.css", "report.js"))
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode("ascii")
    return {"style": Markup(style), "script": Markup(script), "script_digest": digest}


def _context(review: Review, drafts: Drafts) -> dict[str, Any]:
    filing, model, findings = review.filing, review.model, numbered(review)
    ids = {address: number for number, address in enumerate(filing.cells)}
    groups = {group: [entry for entry in findings if entry.group is group] for group in Group}
    evidence = gather_evidence(review)
    in_full = [evidence[entry.finding.id] for entries in groups.values() for entry in entries[:_MOST_IN_FULL]]
    cells = [each.cell for each in in_full if each.cell]
    others = [each.other.source for each in in_full if each.other]
    return {
        "review": review,
        "filing": filing,
        "checks": model.checks,
        "comparison": review.comparison,
        "target": overview.target_of(review),
        "target_name": overview.target_name(review),
        "ids": ids,
        "is_long": len(ids) > _LONG,
        "flagged": {f.address for f in review.findings if f.address},
        "corrected": _corrected(review),
        "tallies": {e.name: Counter(model.checks[c.address].status for c in e.cells) for e in filing.exhibits},
        "groups": groups,
        "leading": _leading(review, findings),
        "evidence": evidence,
        "originals": originals(filing, [cell.source for cell in cells]),
        "other_originals": originals(review.comparison.old, others) if review.comparison else {},
        "drafts": drafts,
        "make_up": charts.make_up(model, review.target) if review.target else [],
        "ties": {status: [tie for tie in review.ties if tie.status is status] for status in TieStatus},
        "untied": _by_reason(review.ties),
        "form1_name": review.form1 and PurePath(review.form1.path).name,
        "data": inspector_data(review, ids, findings),
        "worth": partial(overview.worth, review),
        "in_figures": partial(in_figures, filing),
        "says_total": says_total,
        "waterfall": charts.waterfall,
        "changes": changes,
        "layout": layout,
        "overview": overview,
        "say": phrases,
        "MOST_IN_FULL": _MOST_IN_FULL,
        "MOST_CHANGES": _MOST_CHANGES,
        "RESTS_ON_OUR_READING": RESTS_ON_OUR_READING,
        "BRIDGE_METHOD": BRIDGE_METHOD,
        "Group": Group,
        "Status": Status,
        "TieStatus": TieStatus,
        "Topic": Topic,
    }


def _corrected(review: Review) -> dict[str | None, str]:
    """What the reviewer did to each figure, so that a corrected one is never taken for what was read."""
    said: defaultdict[str | None, list[str]] = defaultdict(list)
    for outcome in review.notes:
        if outcome.applied and outcome.entry.action in (Action.FIGURE, Action.FORMULA):
            said[outcome.address].append(outcome.message)
    return {address: " ".join(messages) for address, messages in said.items()}


def _leading(review: Review, findings: Sequence[Numbered]) -> list[Numbered]:
    """In the review's order, which is by effect whatever the group."""
    eligible = {e.finding.id: e for e in findings if e.group in (Group.FIGURES, Group.CHANGES)}
    return [eligible[finding.id] for finding in review.findings if finding.id in eligible][:_LEADING]


def _by_reason(ties: Sequence[Tie]) -> dict[str, list[Tie]]:
    """With no Form 1, half the ties fail for one reason, which need be said only once."""
    found: defaultdict[str, list[Tie]] = defaultdict(list)
    for tie in ties:
        if tie.status is TieStatus.UNRESOLVED:
            found[tie.reason or ""].append(tie)
    folded = {reason: group for reason, group in found.items() if reason and len(group) > 2}
    rest = [tie for reason, group in found.items() if reason not in folded for tie in group]
    return folded | ({"": rest} if rest else {})
