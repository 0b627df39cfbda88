"""Extract, recompute and reconcile FERC formula-rate filings. docs/python.md lists what is public."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .model.errors import TieoutError, UnreadableFile

# Everything else is imported when first used, so that the command starts quickly.
if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence
    from decimal import Decimal
    from os import PathLike

    import pandas as pd

    from .archive.reading import Archive
    from .model.filing import Filing
    from .model.scenarios import Scenario
    from .reconcile.review import Review
    from .reconcile.years.records import Comparison

    FilePath = str | PathLike[str]

__all__ = [
    "TieoutError",
    "UnreadableFile",
    "compare",
    "frame",
    "open_archive",
    "read",
    "review",
    "whatif",
    "write_reports",
]


def read(path: FilePath, *, pages: str | Sequence[int] | None = None) -> Filing:
    """The exhibits of a text file, PDF or workbook."""
    from .extract.reading import read_filing

    return read_filing(path, pages=pages)


def review(
    filing: FilePath | Filing,
    *,
    prior: FilePath | Filing | None = None,
    form1: FilePath | None = None,
    respondent: str | None = None,
    notes: FilePath | None = None,
    target: str | None = None,
    refund_rates: FilePath | None = None,
) -> Review:
    """Recompute a filing and tie it out, and with `prior` compare it with last year's."""
    from .reconcile import review as pipeline

    return pipeline.review(
        filing, prior=prior, form1=form1, respondent=respondent, notes=notes, target=target, refund_rates=refund_rates
    )


def compare(old: FilePath | Filing, new: FilePath | Filing) -> Comparison:
    """Match the lines of two filings, and say what changed."""
    comparison = review(new, prior=old).comparison
    assert comparison is not None
    return comparison


def whatif(filing: FilePath | Review, settings: Mapping[str, str | int | Decimal]) -> Scenario:
    """What changes when the figures at these addresses do. `filing` can also be a model file."""
    from .model.scenarios import what_if
    from .reconcile.review import Review, open_model

    if isinstance(filing, Review):
        return what_if(filing.model, settings, filing.target)
    return what_if(open_model(filing), settings)


def frame(result: Filing | Review | Comparison | Scenario, table: str | None = None) -> pd.DataFrame:
    """A result as a DataFrame, with amounts as Decimals. A review has `cells`, `findings`, `ties` and `changes`."""
    from .report.frames import frame_for

    return frame_for(result, table)


def write_reports(result: Review, folder: FilePath) -> list[PathLike[str]]:
    """Write the review package into a folder, and give the files' paths."""
    from pathlib import Path

    from .report.package import write_package

    return list(write_package(result, Path(folder)))


def open_archive(path: FilePath) -> Archive:
    """An archive that `tieout load` wrote, for reading."""
    from .archive.reading import Archive

    return Archive(path)
