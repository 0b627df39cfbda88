"""Finds one respondent's latest Form 1 in a folder of XBRL filings, or in a zip of them from FERC's feed.

A zip is read in place and never unpacked, so the names of its entries lead nowhere.
"""

import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from ...model.errors import UnreadableFile
from ...model.limits import MAX_FILE_BYTES, MAX_UNPACKED_BYTES
from .form import Form1
from .instance import HEAD_BYTES, is_instance
from .respondents import choose_respondent, require_year
from .xbrl import OtherForm, read_cover, read_stream

# What zipfile raises for an entry that is damaged, encrypted, or packed in a way that it lacks.
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError)
_MAX_ENTRIES = 50_000


@dataclass(frozen=True)
class _File:
    name: str
    size: int
    open: Callable[[], IO[bytes]]

    def read(self, reader: Callable[[IO[bytes], str], Form1]) -> Form1:
        if self.size > MAX_FILE_BYTES:
            raise UnreadableFile(self.name, f"it is over {MAX_FILE_BYTES // 2**20} MB, far beyond any Form 1")
        try:
            with self.open() as stream:
                return reader(stream, self.name)
        except _ZIP_ERRORS as error:
            locked = "password" in str(error)
            raise UnreadableFile(self.name, "it is password-protected" if locked else "it is damaged") from None

    def may_be_xbrl(self) -> bool:
        if self.name.lower().endswith(".xbrl"):
            return True
        try:
            with self.open() as stream:
                return is_instance(stream.read(HEAD_BYTES))
        except _ZIP_ERRORS:
            return self.name.lower().endswith(".xml")


def read_feed(source: Path, *, respondent: str | None, year: int | None, utility: str | None) -> Form1:
    problems: list[UnreadableFile] = []
    with ExitStack() as stack:
        files = _in_folder(source, stack, problems) if source.is_dir() else _in_zip(source, stack)
        covers = list(_covers(files, problems))
        try:
            if not covers:
                raise UnreadableFile(source, "it holds no readable Form 1 XBRL filing", _WHAT_TO_GIVE)
            require_year([cover for cover, _ in covers], year, str(source))
            own = choose_respondent([c for c, _ in covers], str(source), respondent=respondent, utility=utility)
            require_year(own, year, str(source))
        except UnreadableFile as error:
            unread = f" Not read: {'; '.join(map(_told, problems[:5]))}." if problems else ""
            raise UnreadableFile(error.path, error.cause, error.remedy + unread) from None
        form1 = _latest([(cover, file) for cover, file in covers if cover in own], year)
    return replace(form1, warnings=(*form1.warnings, *(f"Not read: {_told(p)}." for p in problems)))


_WHAT_TO_GIVE = "Give an XBRL filing, a folder or zip of them, a Form 1 PDF, or a typed sheet."


def _told(problem: UnreadableFile) -> str:
    return f"{problem.path} ({problem.cause})"


def _covers(files: Iterator[_File], problems: list[UnreadableFile]) -> Iterator[tuple[Form1, _File]]:
    for file in files:
        if file.may_be_xbrl():
            try:
                yield file.read(read_cover), file
            except OtherForm:
                continue
            except UnreadableFile as error:
                problems.append(error)


def _latest(filings: list[tuple[Form1, _File]], year: int | None) -> Form1:
    """The year's last submission, with the earlier ones and the years either side as its `others`."""
    filings = sorted(filings, key=lambda pair: (pair[0].year or 0, pair[0].published, pair[0].path))
    years = sorted({cover.year or 0 for cover, _ in filings})
    chosen = year or years[-1]
    *earlier, latest = (file.read(read_stream) for cover, file in filings if cover.year == chosen)
    either_side = {cover.year: file for cover, file in filings if abs((cover.year or 0) - chosen) == 1}
    warnings = []
    if year is None and len(years) > 1:
        warnings.append(f"The source has {' and '.join(map(str, years))}; the Form 1 for {chosen} was used.")
    if earlier and earlier[-1].published == latest.published and earlier[-1].figures != latest.figures:
        warnings.append(
            f"{earlier[-1].path} and {latest.path} differ, and nothing shows which was published last. "
            "The second was used; give the right file alone to be sure."
        )
    others = (*reversed(earlier), *(file.read(read_stream) for file in either_side.values()))
    return replace(latest, warnings=tuple(warnings), others=others)


def _in_folder(folder: Path, stack: ExitStack, problems: list[UnreadableFile]) -> Iterator[_File]:
    for path in sorted(folder.rglob("*")):
        if not path.is_file() or _is_clutter(path.relative_to(folder).as_posix()):
            continue
        if path.suffix.lower() != ".zip":
            yield _File(str(path), path.stat().st_size, partial(_open, path))
            continue
        try:
            yield from _in_zip(path, stack)
        except UnreadableFile as error:
            problems.append(error)


def _open(path: Path) -> IO[bytes]:
    return path.open("rb")


def _in_zip(path: Path, stack: ExitStack) -> Iterator[_File]:
    try:
        archive = stack.enter_context(zipfile.ZipFile(path))
    except _ZIP_ERRORS:
        raise UnreadableFile(path, "the zip is cut short or damaged", "Download it again.") from None
    entries = [entry for entry in archive.infolist() if not entry.is_dir() and not _is_clutter(entry.filename)]
    if len(entries) > _MAX_ENTRIES or sum(entry.file_size for entry in entries) > MAX_UNPACKED_BYTES:
        cause = f"the zip holds over {MAX_UNPACKED_BYTES // 2**20:,} MB or {_MAX_ENTRIES:,} files"
        raise UnreadableFile(path, cause, "Unpack the respondent's filing and give that.")
    for entry in entries:
        yield _File(f"{path}/{entry.filename}", entry.file_size, partial(archive.open, entry))


def _is_clutter(name: str) -> bool:
    """macOS keeps a `._name` twin of every file that it zips or copies."""
    return PurePosixPath(name).name.startswith("._")
