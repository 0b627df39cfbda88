"""A file to a Filing: the reader is chosen by what the file holds, never by its suffix."""

import hashlib
import re
from collections.abc import Sequence
from contextlib import suppress
from os import PathLike
from pathlib import Path

from ..model.errors import TieoutError, UnreadableFile
from ..model.filing import Filing
from ..model.limits import MAX_CELLS, MAX_FILE_BYTES, MAX_PAGES
from ..model.textform import is_model_text
from .grid import Block, Grid, Progress
from .layout.assembly import assemble
from .layout.naming import with_inferred_names
from .text.decoding import OFFICE_SIGNATURES


def read_filing(
    path: str | PathLike[str],
    *,
    pages: str | Sequence[int] | None = None,
    progress: Progress | None = None,
    workers: int | None = None,
) -> Filing:
    """`pages` limits a PDF, as in `20,27-33`. `workers=1` reads it without starting a process."""
    path = Path(path)
    data = read_bytes(path)
    form = format_of(data)
    if is_model_text(data[:200]):
        raise UnreadableFile(path, "this is a model file", "Run it with `tieout whatif` or `tieout explain`.")
    if pages is not None and form != "pdf":
        raise TieoutError(f"{path}: pages can be chosen only in a PDF. Leave the pages out.")
    sha256 = hashlib.sha256(data).hexdigest()
    if form == "pdf":
        from .pdf.reader import read_pdf

        del data
        chosen = page_numbers(pages) if isinstance(pages, str) else pages
        return with_inferred_names(
            _filing(read_pdf(path, pages=chosen, progress=progress, workers=workers), path, sha256, form)
        )
    if form == "workbook":
        from .workbook.native import with_native
        from .workbook.reader import read_workbook

        return with_native(with_inferred_names(_filing(read_workbook(data, path), path, sha256, form)), data)
    from .repair.cells import mend_grid
    from .repair.lines import mend_filing
    from .text.reader import read_text

    return with_inferred_names(mend_filing(_filing(mend_grid(read_text(data, path)), path, sha256, form)))


def page_picture(path: Path, pages: str | None) -> bytes:
    """A PNG of one page of a PDF, with the rows and columns that were found drawn on it."""
    chosen = page_numbers(pages) if pages else []
    if format_of(read_bytes(path)) != "pdf" or len(chosen) != 1:
        raise TieoutError(f"{path}: a picture is of one page of a PDF. Name the page, as in --pages 6.")
    from .pdf.pictures import debug_picture

    return debug_picture(path, chosen[0])


def read_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise UnreadableFile(path, "this is a folder", "Name one file in it.")
        if path.stat().st_size > MAX_FILE_BYTES:
            raise UnreadableFile(path, f"the file is over {MAX_FILE_BYTES // 2**20} MB", "Split it.")
        data = path.read_bytes()
    except FileNotFoundError:
        raise UnreadableFile(path, "there is no such file", _what_was_meant(path)) from None
    except OSError as error:
        cause = (error.strerror or "it cannot be opened").lower()
        raise UnreadableFile(path, cause, "Close it in other programs and check that you may read it.") from None
    if not data.strip():
        raise UnreadableFile(path, "the file is empty", "Download or save it again.")
    return data


def _what_was_meant(missing: Path) -> str:
    """Windows hides suffixes, so that `notes.txt` on the screen is often `notes.txt.txt`."""
    with suppress(OSError, ValueError):
        for path in sorted(missing.parent.iterdir()):
            if missing.name.casefold() in (path.name.casefold(), path.stem.casefold()) and path.is_file():
                return f"Did you mean {path}?"
    return "Check the name and the folder."


def is_model_file(path: Path) -> bool:
    return is_model_text(read_bytes(path)[:200])


def format_of(data: bytes) -> str:
    if b"%PDF-" in data[:1024]:
        return "pdf"
    return "workbook" if data.startswith(OFFICE_SIGNATURES) else "text"


def page_numbers(typed: str) -> list[int]:
    """`20,27-33` as a list of pages."""
    pages: set[int] = set()
    for part in typed.split(","):
        match = re.fullmatch(r"\s*(\d{1,6})\s*(?:[-–]\s*(\d{1,6})\s*)?", part)
        first, last = (int(match[1]), int(match[2] or match[1])) if match else (0, 0)
        if not 1 <= first <= last <= first + MAX_PAGES:
            raise TieoutError(f"{typed!r} is not a list of pages. Write it like 20,27-33, counting from 1.")
        pages.update(range(first, last + 1))
    return sorted(pages)


def _filing(grid: Grid, path: Path, sha256: str, form: str) -> Filing:
    entries = sum(len(row.entries) for item in grid.items if isinstance(item, Block) for row in item.rows)
    if entries > MAX_CELLS:
        raise UnreadableFile(path, f"its tables have over {MAX_CELLS:,} cells", "Split it.")
    identity, exhibits = assemble(grid)
    if not exhibits:
        unread = f" ({grid.findings[0].message.rstrip('.')})" if grid.findings else ""
        raise UnreadableFile(
            path,
            f"no table of figures was found{unread}",
            "Give the filing's exhibits as a PDF, a workbook, or text with tabs between the cells.",
        )
    return Filing(str(path), sha256, form, identity, exhibits, grid.findings)
