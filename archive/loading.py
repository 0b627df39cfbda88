"""Back-loading files, folders and zips into an archive."""

import json
import os
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from ..extract.grid import Progress
from ..model.errors import TieoutError, UnreadableFile
from . import jobs, store
from .crew import Crew, local_crew
from .entries import Entry, entries_of, files_under, full_name
from .lock import lock_file, locked
from .manifest import Manifest, read_manifest
from .outcomes import Cause, Fault
from .settling import settle
from .summary import Failure, Summary, doubts
from .writing import File, drop_failures, release, store_failure, store_file, store_manifest

FilePath: TypeAlias = str | PathLike[str]
DEFAULT_TIMEOUT = 600.0


def load(
    paths: FilePath | Iterable[FilePath],
    db: FilePath,
    *,
    manifest: FilePath | None = None,
    workers: int | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    scheduler: str | None = None,
    reread: bool = False,
    progress: Progress | None = None,
) -> Summary:
    """Load every filing and Form 1 under `paths` that the archive lacks, or with `reread` every one.

    `timeout` is in seconds for each file. `scheduler` is the address of a Dask scheduler to do the work.
    """
    roots = [Path(paths)] if isinstance(paths, str | PathLike) else [Path(path) for path in paths]
    archive = Path(db)
    _check(roots, workers, timeout)
    store.check(archive)
    instructions = None if manifest is None else read_manifest(Path(manifest))
    own = [archive, Path(f"{archive}-journal"), lock_file(archive), *([Path(manifest)] if manifest else [])]
    if not (found := list(files_under(roots, own))) and not instructions:
        raise UnreadableFile(roots[0], "there are no files in it", "Check the folder.")
    with _crew(scheduler, workers, timeout) as crew, locked(archive), store.writing(archive) as connection:
        run = _Load(connection, timeout, progress)
        files = run.survey(found, roots)
        warnings = _correct(connection, instructions, files) if instructions else []
        run.read(crew, run.unread(files, reread))
        run.failed += [Failure(*failure) for failure in settle(connection, crew, run.advance)]
        failed, ignored = (tuple(sorted(some, key=lambda one: one.path)) for some in (run.failed, run.ignored))
        return Summary(run.loaded, run.skipped, failed, ignored, (*warnings, *doubts(connection)))


def _check(roots: Sequence[Path], workers: int | None, timeout: float) -> None:
    if not roots:
        raise TieoutError("Name at least one file, folder or zip to load.")
    if workers is not None and workers < 1:
        raise TieoutError("--workers must be 1 or more.")
    if not timeout > 0:
        raise TieoutError("--timeout must be more than 0 seconds.")
    for root in roots:
        if not os.path.lexists(root):
            raise UnreadableFile(root, "there is no such file or folder", "Check the name.")


def _crew(scheduler: str | None, workers: int | None, timeout: float) -> AbstractContextManager[Crew]:
    if scheduler is None:
        return local_crew(workers, timeout)
    from .cluster import cluster_crew

    return cluster_crew(scheduler, timeout)


def _correct(connection: sqlite3.Connection, manifest: Manifest, files: dict[File, Path]) -> list[str]:
    """A manifest also reaches filings that were loaded earlier and are not among these files."""
    held = dict(map(tuple, connection.execute("SELECT path, sha256 FROM stored_files ORDER BY modified")))
    earlier = [(sha256, sha256) for (sha256,) in connection.execute("SELECT sha256 FROM stored_files")]
    corrections, warnings = manifest.corrections([*(held | {f.name: f.sha256 for f in files}).items(), *earlier])
    store_manifest(connection, corrections, manifest.former_names)
    return warnings


class _Load:
    """The counts of one load, and the steps that add to them."""

    def __init__(self, connection: sqlite3.Connection, timeout: float, progress: Progress | None) -> None:
        self._connection, self._timeout, self._progress = connection, timeout, progress
        self._done = self._total = self.loaded = self.skipped = 0
        self._copies: defaultdict[str, list[File]] = defaultdict(list)
        self.failed: list[Failure] = []
        self.ignored: list[Failure] = []

    def advance(self, done: int, more: int = 0) -> None:
        self._done += done
        self._total += more
        if self._progress:
            self._progress(self._done, self._total)

    def survey(self, found: Sequence[Path | UnreadableFile], roots: Sequence[Path]) -> dict[File, Path]:
        """Every file with its hash, and the path at which it, or its zip, lies."""
        self.advance(0, len(found))
        files, seen = {}, set()
        for path in found:
            for entry in entries_of(path) if isinstance(path, Path) else [path]:
                file = _hashed(entry) if isinstance(entry, Entry) else entry
                if isinstance(file, UnreadableFile):
                    self._fail(file.path, None, _unavailable(file))
                elif isinstance(path, Path):
                    files[file] = path
                seen.add(file.path if isinstance(file, UnreadableFile) else file.name)
        self._total = len(files) + self._done
        # A failed file that has since been removed from a folder is no longer the archive's concern.
        folders = tuple(full_name(root).rstrip(os.sep) + os.sep for root in roots)
        failures = (name for (name,) in self._connection.execute("SELECT path FROM stored_failures").fetchall())
        drop_failures(self._connection, (n for n in failures if f"{n}{os.sep}".startswith(folders) and n not in seen))
        return files

    def unread(self, files: dict[File, Path], reread: bool) -> dict[File, Path]:
        """The files that need a worker, one for each content. The rest are counted."""
        held = {sha256 for (sha256,) in self._connection.execute("SELECT sha256 FROM stored_files")}
        # A file that defeated this release will do so again, unless it is given more time.
        hopeless = {
            (path, sha256): Fault(Cause(cause), reason)
            for path, sha256, cause, reason in self._connection.execute(
                "SELECT path, sha256, cause, reason FROM stored_failures WHERE read_by = ? "
                "AND (cause IN ('unreadable', 'ignored') OR cause = 'timeout' AND timeout >= ?)",
                (release(), self._timeout),
            )
        }
        unread, skipped = {}, []
        for file, path in files.items():
            if not reread and file.sha256 in held:
                skipped.append(file.name)
            elif not reread and (fault := hopeless.get((file.name, file.sha256))):
                self._count(file.name, fault)
            else:
                if not self._copies[file.sha256]:
                    unread[file] = path
                self._copies[file.sha256].append(file)
        self._skip(skipped)
        return unread

    def read(self, crew: Crew, files: dict[File, Path]) -> None:
        for file, outcome in crew.run(jobs.read, self._orders(files, crew.shares_disk)):
            self._record(file, outcome)

    def _orders(self, files: dict[File, Path], shares_disk: bool) -> Iterator[tuple[File, tuple[Any, ...]]]:
        corrections = dict(map(tuple, self._connection.execute("SELECT * FROM stored_corrections")))
        waiting = {file.name: file for file in files}
        for entry in (entry for path in dict.fromkeys(files.values()) for entry in entries_of(path)):
            if isinstance(entry, Entry) and (file := waiting.pop(entry.name, None)):
                try:
                    source = entry.path.absolute() if entry.path and shares_disk else entry.read()
                except UnreadableFile as error:
                    self._record(file, _unavailable(error))
                    continue
                yield file, (source, file.name, file.sha256, json.loads(corrections.get(file.sha256, "{}")))
        for file in waiting.values():
            self._record(file, Fault(Cause.UNAVAILABLE, "the file went away during the load. Load it again."))

    def _record(self, file: File, outcome: Any) -> None:
        first, *copies = self._copies[file.sha256]
        if not isinstance(outcome, Fault):
            try:
                store_file(self._connection, first, outcome)
            except (UnicodeEncodeError, sqlite3.IntegrityError, sqlite3.DataError) as error:
                outcome = Fault(Cause.CRASH, f"its contents cannot be stored ({error}). Please report this.")
        if isinstance(outcome, Fault):
            for copy in (first, *copies):
                self._fail(copy.name, copy.sha256, outcome)
        else:
            self.loaded += 1
            self._done += 1
            self._skip([copy.name for copy in copies])

    def _skip(self, names: Sequence[str]) -> None:
        if names:
            drop_failures(self._connection, names)
        self.skipped += len(names)
        self.advance(len(names))

    def _fail(self, name: str, sha256: str | None, fault: Fault) -> None:
        store_failure(self._connection, name, sha256, fault, self._timeout)
        self._count(name, fault)

    def _count(self, name: str, fault: Fault) -> None:
        (self.ignored if fault.cause is Cause.IGNORED else self.failed).append(Failure(name, fault.reason))
        self.advance(1)


def _hashed(entry: Entry) -> File | UnreadableFile:
    try:
        return File(entry.name, entry.sha256(), entry.modified)
    except UnreadableFile as error:
        return error


def _unavailable(error: UnreadableFile) -> Fault:
    return Fault(Cause.UNAVAILABLE, f"{error.cause}. {error.remedy}".strip())
