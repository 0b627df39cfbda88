"""A line's history as one HTML page of charts and tables, with no script and nothing to fetch."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from os import PathLike
from pathlib import Path, PureWindowsPath

from ..model.sources import Source
from .documents import Document
from .tables import save

_WIDTH, _HEIGHT = 640, 190
_SIDE, _TOP, _BOTTOM = 60, 24, 28
_MOST_YEARS_NAMED = 14
_SCALES = {"thousands": 1_000, "millions": 1_000_000}


@dataclass(frozen=True, slots=True)
class _Dot:
    x: float
    y: float
    year: int
    point: Document


@dataclass(frozen=True)
class _Chart:
    dots: Sequence[_Dot]
    years: Sequence[tuple[float, int]]
    zero: float

    @property
    def strokes(self) -> list[tuple[_Dot, _Dot]]:
        return list(pairwise(self.dots))


def write_trends(history: Document, path: str | PathLike[str]) -> None:
    """`history` is the object that `tieout history --json` prints."""
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    pages = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.globals |= {"described": described, "year_of": year_of, "source_in": source_in}
    pages.globals |= {"chart_of": _chart, "changes_in": _changes, "width": _WIDTH, "height": _HEIGHT}
    save(pages.get_template("trends.html").render(history=history).encode(errors="replace"), Path(path))


def name_of(filed: Document) -> str:
    return ", ".join(filter(None, (filed["utility"], filed["tariff"]))) or "Utility not stated"


def described(series: Document, among: Sequence[Document]) -> list[str]:
    """What tells it from the others. The heading above a line may not be its own, so is a last resort."""
    twinned = any(
        other["section"] != series["section"]
        and all(other[key] == series[key] for key in ("label", "exhibit", "utility", "tariff"))
        for other in among
    )
    under = twinned and series["section"] and f"under “{series['section']}”"
    parts = name_of(series), series["points"][-1]["address"], under, series["heading"], series["id"]
    return [part for part in parts if part]


def year_of(filed: Document) -> str:
    year = filed["rate_year"] or (filed["data_year"] and f"{filed['data_year']} data") or "not stated"
    return f"{year} {filed['basis'] or ''}".strip()


def source_in(point: Document) -> str:
    return f"{PureWindowsPath(point['path']).name}, {Source(**point['source'])}"


def _size(point: Document) -> Decimal | None:
    """In units, so that a year printed in thousands does not look like a collapse."""
    if point["value"] is None:
        return None
    return Decimal(point["value"]) * (1 if "%" in point["printed"] else _SCALES.get(point["scale"], 1))


def _changes(points: Sequence[Document]) -> list[str]:
    """Each point against the one before it."""
    changes = [""]
    for before, point in pairwise(points):
        old, new = _size(before), _size(point)
        if old is not None and new is not None and "%" in point["printed"]:
            changes.append(f"{100 * (new - old):+,.2f} points")
        else:
            changes.append(f"{(new - old) / old:+,.1%}" if old and new is not None and old * new >= 0 else "")
    return changes


def _chart(points: Sequence[Document]) -> _Chart | None:
    """The axis always takes in zero, so that a small change looks small."""
    plotted = [
        (year, float(size), point)
        for point in points
        if (year := point["rate_year"] or point["data_year"]) and (size := _size(point)) is not None
    ]
    if len(plotted) < 2:
        return None
    first, last = plotted[0][0], plotted[-1][0]
    low, high = min(0, *(size for _, size, _ in plotted)), max(0, *(size for _, size, _ in plotted))

    def x(year: int) -> float:
        return round(_SIDE + (_WIDTH - 2 * _SIDE) * ((year - first) / (last - first) if last > first else 0.5), 1)

    def y(size: float) -> float:
        return round(_HEIGHT - _BOTTOM - (_HEIGHT - _TOP - _BOTTOM) * (size - low) / (high - low or 1), 1)

    years = range(first, last + 1, 1 + (last - first) // _MOST_YEARS_NAMED)
    dots = [_Dot(x(year), y(size), year, point) for year, size, point in plotted]
    return _Chart(dots, [(x(year), year) for year in years], y(0))
