"""Weighing whether two lines are the same line."""

from dataclasses import dataclass

from .traits import Traits, nearness
from .wording import Wording, likeness, overlap

# How much each kind of evidence counts. One that a line lacks is left out of the average.
_LABEL = 5.0
_RARE_LABEL = 8.0
_ORDER = 2.0
_CITATION = 2.0
_SECTION = 1.5
_TABLE = 3.0
_TEXTS = 1.0
_SHAPE = 1.0
_SIZE = 1.5
_NUMBER = 0.2


@dataclass(frozen=True, slots=True)
class Evidence:
    """Each part runs from 0 to 1, and is None where the two lines give nothing to compare."""

    label: float | None
    section: float | None
    citation: float | None
    shape: float | None
    size: float | None
    same_figures: bool
    total: float
    weight: float

    def score(self, order: float) -> float:
        """`order` says how near the line stands to where its matched neighbours would put it."""
        return (self.total + _ORDER * order) / (self.weight + _ORDER)

    def reasons(self, order: float) -> list[str]:
        found = {
            "same label": self.label == 1,
            f"label {self.label or 0:.0%} alike": self.label is not None and self.label < 1,
            "no label": self.label is None,
            "same section": (self.section or 0) >= 0.9,
            "same neighbours": order >= 0.85,
            "same Form 1 citation": self.citation == 1,
            "same kind of reference": self.shape == 1 and self.citation is None,
            "same figures": self.same_figures,
            "figures of like size": not self.same_figures and (self.size or 0) >= 0.7,
        }
        return [reason for reason, holds in found.items() if holds]


def weigh(old: Traits, new: Traits, *, rare: bool) -> Evidence | None:
    """None for near twins. `rare` says that no other line of either exhibit has either label."""
    unlabelled = old.label.blank or new.label.blank
    label = None if unlabelled else label_likeness(old.label, new.label)
    if label is None and not unlabelled:
        return None
    if unlabelled and old.label.blank != new.label.blank:
        label = 0.3
    section = (likeness(old.section, new.section) or 0.0) if old.section and new.section else None
    citation = overlap(old.citations, new.citations) if old.citations and new.citations else None
    shape = overlap(old.shape, new.shape) if old.shape and new.shape else None
    same_figures = not old.telling.isdisjoint(new.telling) and old.sizes[0] == new.sizes[0]
    size = 1.0 if same_figures else _size(old, new)
    parts = (
        (label, _RARE_LABEL if rare else _LABEL),
        (section, _SECTION),
        ((likeness(old.table, new.table) or 0.0) if old.table and new.table else None, _TABLE),
        (citation, _CITATION),
        (shape, _SHAPE),
        (size, _SIZE),
        (overlap(old.texts, new.texts) if old.texts and new.texts else None, _TEXTS),
        (float(old.line.line == new.line.line) if old.line.line and new.line.line else None, _NUMBER),
    )
    total = sum(part * weight for part, weight in parts if part is not None)
    weight = sum(weight for part, weight in parts if part is not None)
    return Evidence(label, section, citation, shape, size, same_figures, total, weight)


def label_likeness(old: Wording, new: Wording) -> float | None:
    """None for near twins. The old label's years must have been rolled on already."""
    alike = likeness(old.words, new.words)
    if alike is None:
        return None
    if old.years != new.years:
        if old.years and new.years and (old.only_dates or new.only_dates):
            return None
        alike *= 0.8 if old.years and new.years else 0.97
    return alike * 0.95 if old.destination != new.destination else alike


def _size(old: Traits, new: Traits) -> float | None:
    if not (old.sizes[0] or new.sizes[0]):
        return None
    if not (old.sizes[0] and new.sizes[0]):
        return 0.25
    return 0.95 * max(map(nearness, old.sizes, new.sizes))
