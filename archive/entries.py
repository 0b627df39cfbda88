"""The files under the paths of a load, with zips opened in place.

Nothing is ever unpacked under an entry's own name, so those names lead nowhere.
"""

import hashlib
import os
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import IO

from ..model.errors import UnreadableFile
from ..model.limits import MAX_FILE_BYTES, MAX_UNPACKED_BYTES, MAX_ZIP_DEPTH, MAX_ZIP_ENTRIES

_CHUNK = 2**20
_ZIP_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError)
_OFFICE_MARKS = frozenset({"[Content_Types].xml", "mimetype"})
# Hidden files, the owner files of Excel, what Windows and macOS leave about, and the index of FERC's feed.
_CLUTTER = re.compile(r"\.(?!\.?$).*|~\$.*|__MACOSX|thumbs\.db|desktop\.ini|rssfeed", re.IGNORECASE)
_AGAIN = "Download it again."
_UNPACK = "Unpack it, and load the folder."


@dataclass(frozen=True, slots=True)
class Entry:
    """A file, or a file in a zip. One in a zip can be read only while the walk stands at it."""

    name: str
    """The full path, which for a file in a zip runs on through the zip."""
    modified: float
    size: int
    opener: Callable[[], IO[bytes]]
    path: Path | None = None
    """Set if it is a file of its own."""

    @contextmanager
    def opened(self) -> Iterator[IO[bytes]]:
        try:
            with self.opener() as stream:
                yield stream
        except OSError as error:
            raise _unopened(self.name, error) from None
        except ZIP_ERRORS:
            raise UnreadableFile(self.name, "the zip is cut short or damaged", _AGAIN) from None

    def read(self) -> bytes:
        with self.opened() as stream:
            return stream.read(self.size + 1)

    def sha256(self) -> str:
        digest = hashlib.sha256()
        with self.opened() as stream:
            while chunk := stream.read(_CHUNK):
                digest.update(chunk)
        return digest.hexdigest()


def full_name(path: Path) -> str:
    """As the archive records a path. Bytes of a name that are no text could not be stored or printed."""
    return os.path.normpath(path.absolute()).encode(errors="backslashreplace").decode()


def files_under(paths: Collection[Path], leave_out: Collection[Path]) -> Iterator[Path | UnreadableFile]:
    """Every file once, in a fixed order, or why a folder cannot be listed."""
    seen = {os.path.realpath(path) for path in leave_out}

    def visit(path: Path) -> Iterator[Path | UnreadableFile]:
        if (real := os.path.realpath(path)) in seen:
            return
        seen.add(real)
        try:
            children = sorted(path.iterdir()) if path.is_dir() else None
        except OSError as error:
            yield _unopened(full_name(path), error)
            return
        if children is None:
            yield path
        for child in children or ():
            if not _CLUTTER.fullmatch(child.name):
                yield from visit(child)

    for path in paths:
        yield from visit(path)


def entries_of(path: Path) -> Iterator[Entry | UnreadableFile]:
    """The file itself, or if it is a zip, what it holds."""
    name = full_name(path)
    try:
        status = path.stat()
    except OSError as error:
        yield _unopened(name, error)
        return
    if not path.is_file():
        yield UnreadableFile(name, "it is a pipe or a device, not a file", "Save its contents to a file.")
        return
    entry = Entry(name, status.st_mtime, status.st_size, lambda: path.open("rb"), path)
    yield from _unpacked(entry, _Allowance(), 0)


@dataclass
class _Allowance:
    """What one zip, with the zips inside it, may still unpack to."""

    size: int = MAX_UNPACKED_BYTES
    entries: int = MAX_ZIP_ENTRIES

    def spend(self, name: str, members: list[zipfile.ZipInfo]) -> None:
        self.size -= sum(member.file_size for member in members)
        self.entries -= len(members)
        if self.size < 0 or self.entries < 0:
            cause = f"the zip unpacks to over {MAX_UNPACKED_BYTES // 2**20:,} MB or {MAX_ZIP_ENTRIES:,} files"
            raise UnreadableFile(name, cause, _UNPACK)


def _unpacked(entry: Entry, allowance: _Allowance, depth: int) -> Iterator[Entry | UnreadableFile]:
    try:
        with _as_zip(entry) as archive:
            if archive is not None:
                yield from _members(entry.name, archive, allowance, depth + 1)
                return
        if entry.size > MAX_FILE_BYTES:
            raise UnreadableFile(entry.name, f"the file is over {MAX_FILE_BYTES // 2**20} MB", "Split it.")
        yield entry
    except UnreadableFile as error:
        yield error


@contextmanager
def _as_zip(entry: Entry) -> Iterator[zipfile.ZipFile | None]:
    """None unless it is a zip, and not the kind of zip that a workbook is."""
    with entry.opened() as stream:
        head = stream.read(4)
        if head not in _ZIP_SIGNATURES:
            yield None
            return
        # Seeking backwards in a packed entry unpacks it again from the start.
        with tempfile.SpooledTemporaryFile(16 * _CHUNK) as copy:
            if entry.path is None:
                copy.write(head)
                shutil.copyfileobj(stream, copy)
            try:
                archive = zipfile.ZipFile(stream if entry.path else copy)
            except ZIP_ERRORS:
                if entry.name.lower().endswith(".zip"):
                    raise
                yield None
                return
            with archive:
                yield archive if _OFFICE_MARKS.isdisjoint(archive.namelist()) else None


def _members(
    name: str, archive: zipfile.ZipFile, allowance: _Allowance, depth: int
) -> Iterator[Entry | UnreadableFile]:
    if depth > MAX_ZIP_DEPTH:
        raise UnreadableFile(name, f"it lies over {MAX_ZIP_DEPTH} zips deep", _UNPACK)
    members = [
        member
        for member in archive.infolist()
        if not member.filename.endswith(("/", "\\"))
        and not any(map(_CLUTTER.fullmatch, re.split(r"[/\\]", member.filename)))
    ]
    if not members:
        raise UnreadableFile(name, "the zip holds no files", _AGAIN)
    allowance.spend(name, members)
    names: dict[str, int] = {}
    for member in sorted(members, key=lambda member: member.filename):
        inner = os.sep.join([name, *re.split(r"[/\\]", member.filename)])  # noqa: PTH118
        names[inner] = names.get(inner, 0) + 1
        inner += f" ({names[inner]})" if names[inner] > 1 else ""
        if member.flag_bits & 1:
            yield UnreadableFile(inner, "it is password-protected", _UNPACK)
        elif member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # zipfile unpacks the other methods with no bound on memory.
            yield UnreadableFile(inner, "it is packed by a method other than Deflate", _UNPACK)
        else:
            entry = Entry(inner, _modified(member), member.file_size, partial(archive.open, member))
            yield from _unpacked(entry, allowance, depth)


def _modified(member: zipfile.ZipInfo) -> float:
    try:
        return datetime(*member.date_time).timestamp()
    except (ValueError, OverflowError, OSError):
        return 0.0


def _unopened(name: str, error: OSError) -> UnreadableFile:
    cause = (error.strerror or "it cannot be opened").lower()
    return UnreadableFile(name, cause, "Close it in other programs and check that you may read it.")
