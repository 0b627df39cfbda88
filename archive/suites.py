"""The suite of expectations: the standard one, and reading a user's own."""

import json
import re
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from ..extract.reading import read_bytes
from ..extract.text.decoding import decode
from ..model.errors import UnreadableFile
from .measures import QUERIES

STANDARD = Path(__file__).with_name("suite.json")
_START_AGAIN = "`tieout validate --write-suite FILE` writes one to start from."


@dataclass(frozen=True)
class Expected:
    number: int
    """Its place in the suite, from 1."""
    table: str
    configuration: dict[str, Any]

    @property
    def columns(self) -> list[str]:
        """Those that it tests."""
        arguments = self.configuration["kwargs"]
        named = [arguments.get(key) for key in ("column", "column_A", "column_B")]
        listed = arguments.get("column_list")
        return [str(name) for name in named + (listed if isinstance(listed, list) else []) if name]

    @property
    def words(self) -> set[str]:
        """Any of these may be a column that it needs, in a row condition for one."""
        return set(re.findall(r"\w+", json.dumps(self.configuration["kwargs"])))


def write_suite(path: str | PathLike[str]) -> None:
    """Write the standard suite, to edit and pass back. A suite that has been edited is not overwritten."""
    path, standard = Path(path), STANDARD.read_bytes()
    try:
        if path.exists() and path.read_bytes() not in (standard, b""):
            raise UnreadableFile(path, "there is another file of this name", "Remove it, or choose a new name.")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(standard)
    except OSError as error:
        cause = (error.strerror or "it cannot be written").lower()
        raise UnreadableFile(path, cause, "Choose another place.") from None


def read_suite(path: Path) -> list[Expected]:
    try:
        suite = json.loads(decode(read_bytes(path), path))
    except json.JSONDecodeError as error:
        raise UnreadableFile(path, f"it is not valid JSON at text line {error.lineno}", "Mend it there.") from None
    except (RecursionError, ValueError):
        suite = None
    listed = suite.get("expectations") if isinstance(suite, dict) else None
    if not listed or not isinstance(listed, list):
        raise UnreadableFile(path, "it has no list of expectations", _START_AGAIN)
    return [_expected(path, number, entry) for number, entry in enumerate(listed, 1)]


def _expected(path: Path, number: int, entry: Any) -> Expected:
    shapes = {"type": str, "kwargs": dict, "meta": dict}
    entry = {"meta": {}} | entry if isinstance(entry, dict) else {}
    if not all(isinstance(entry.get(key), shape) for key, shape in shapes.items()):
        raise UnreadableFile(path, f"expectation {number} lacks a type or kwargs", _START_AGAIN)
    table = str(entry["meta"].get("table", "cells"))
    if table not in QUERIES:
        cause = f"expectation {number} is on the unknown table “{table}”"
        raise UnreadableFile(path, cause, f"Choose from: {', '.join(QUERIES)}.")
    return Expected(number, table, {key: value for key, value in entry.items() if key != "id"})
