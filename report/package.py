"""The four files of a review, written together or not at all."""

import json
import os
import shutil
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from ..model.errors import TieoutError
from ..reconcile.review import Review
from . import documents
from .page import page
from .requests import draft_requests
from .word import requests_document
from .workbook import workbook

NAMES = ("report.html", "review.json", "review.xlsx", "data-requests.docx")


def write_package(review: Review, folder: Path) -> list[Path]:
    """Writes NAMES into `folder`. If any one cannot be written, the files already there stay as they were."""
    paths = [folder / name for name in NAMES]
    _make_way(review, folder, paths)
    drafts = draft_requests(review)
    contents = (
        page(review, drafts).encode("utf-8"),
        json.dumps(documents.review_of(review)).encode("utf-8"),
        workbook(review, drafts),
        requests_document(review, drafts),
    )
    _replace_together(dict(zip(paths, contents, strict=True)))
    return paths


def _make_way(review: Review, folder: Path, paths: list[Path]) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        raise TieoutError(f"{folder}: the folder cannot be made ({cause}). Choose another with -o.") from None
    sources = review.filing, review.comparison and review.comparison.old, review.form1
    inputs = {Path(source.path).resolve() for source in sources if source}
    for path in paths:
        if path.resolve() in inputs:
            raise TieoutError(f"{path}: the report would overwrite this input. Choose another folder with -o.")
        try:
            # Excel and Word on Windows refuse this for as long as they have the file open.
            path.open("r+b").close()
        except FileNotFoundError:
            continue
        except OSError as error:
            raise _cannot_write(path, error) from None


def _cannot_write(path: Path, error: OSError) -> TieoutError:
    in_use = isinstance(error, PermissionError) and os.path.isfile(path)  # noqa: PTH113 - never raises
    remedy = "If it is open in Excel or Word, close it and run again" if in_use else "Choose another folder with -o"
    return TieoutError(f"{path}: cannot be written ({error.strerror}). {remedy}. No report was changed.")


def _replace_together(contents: Mapping[Path, bytes]) -> None:
    """Each file is whole at every moment, and after a failure the earlier ones are put back."""
    new, old = ({p: p.with_name(f".{p.name}.{os.getpid()}.{end}") for p in contents} for end in ("new", "old"))
    replaced: list[Path] = []
    try:
        for path, content in contents.items():
            new[path].write_bytes(content)
            with suppress(FileNotFoundError):
                shutil.copy2(path, old[path])
        for path in contents:
            new[path].replace(path)
            replaced.append(path)
    except BaseException as error:
        for done in replaced:
            with suppress(OSError):
                old[done].replace(done) if old[done].exists() else done.unlink()
        if isinstance(error, OSError):
            raise _cannot_write(path, error) from None
        raise
    finally:
        for spare in (*new.values(), *old.values()):
            with suppress(OSError):
                spare.unlink()
