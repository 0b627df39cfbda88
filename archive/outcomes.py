"""What a worker hands back to the load, which alone writes to the archive."""

from dataclasses import dataclass
from enum import StrEnum
from typing import TypeAlias

from ..model.filing import Identity

Record: TypeAlias = tuple[str | int | None, ...]
"""A row of one of the schema's tables, less its `file`."""


class Cause(StrEnum):
    UNREADABLE = "unreadable"
    """The file itself is at fault, so this release need not try it again."""
    UNAVAILABLE = "unavailable"
    """It could not be got at, or the machine lacked something."""
    TIMEOUT = "timeout"
    CRASH = "crash"
    IGNORED = "ignored"
    """Sound, but not for this archive: FERC's zips hold the quarterly reports too."""


@dataclass(frozen=True, slots=True)
class Fault:
    cause: Cause
    reason: str


@dataclass(frozen=True, slots=True)
class Reviewed:
    identity: Identity
    """The one that it was reviewed under."""
    summary: Record
    cells: list[Record]
    findings: list[Record]
    ties: list[Record]


@dataclass(frozen=True, slots=True)
class FilingRead:
    format: str
    snapshot: bytes
    printed_identity: Identity
    correction_marks: int
    review: Reviewed


@dataclass(frozen=True, slots=True)
class Form1Read:
    format: str
    snapshot: bytes
    cover: Record
