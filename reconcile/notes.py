"""The reviewer's own file: what it says, read from plain text."""

import re
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from ..extract.reading import read_bytes
from ..extract.text.decoding import decode
from ..model.errors import UnreadableFile

VERSION = 1


class Action(StrEnum):
    FIGURE = "figure"
    FORMULA = "formula"
    MATCH = "match"
    NOMATCH = "nomatch"
    ACCEPT = "accept"


# Word turns a typed arrow into a dash and a bracket, or into a Wingdings character.
_TO = r"\s*(?:(?<=\s)-->|[-–—=]>|[→\uf0e0])\s*"
_FORMS = {
    Action.FIGURE: (
        re.compile(rf"(?P<subject>.+?)\s*:\s*(?P<was>[^:]*?){_TO}(?P<detail>.+)"),
        "figure ADDRESS: AS READ -> AS PRINTED",
    ),
    Action.FORMULA: (re.compile(r"(?P<subject>.+?)\s*=\s*(?P<detail>.+)"), "formula ADDRESS = FORMULA"),
    Action.MATCH: (re.compile(rf"(?P<was>.+?){_TO}(?P<subject>.+)"), "match OLD ADDRESS -> NEW ADDRESS"),
    Action.NOMATCH: (re.compile(rf"(?P<was>.+?){_TO}(?P<subject>.+)"), "nomatch OLD ADDRESS -> NEW ADDRESS"),
    Action.ACCEPT: (
        re.compile(r"(?P<subject>F-\w{8})\b\s*:?\s*(?P<detail>.*)", re.IGNORECASE),
        "accept FINDING: COMMENT",
    ),
}
_FORMAT = re.compile(r"tieout notes,? (?:version )?(\d{1,6})", re.IGNORECASE)
_ENTRY = re.compile(r"(no[ -]?match|\w+):?\s+(.*)", re.IGNORECASE)
_REMARK = re.compile(r"(?:^|\s)#(?:\s|$)(.*)|^#(.*)")


@dataclass(frozen=True, slots=True)
class Entry:
    text_line: int
    text: str
    """As typed, without its remark."""
    action: Action
    subject: str
    """The address in this year's filing, or the id of the finding."""
    was: str = ""
    """The figure as it was read, or the address in the prior filing."""
    detail: str = ""
    """The right figure, the formula, or the comment."""
    remark: str = ""


@dataclass(frozen=True, slots=True)
class Outcome:
    """What came of one entry."""

    entry: Entry
    applied: bool
    message: str
    """What it changed, or why it no longer applies."""
    address: str | None = None


def read_notes(path: Path) -> tuple[Entry, ...]:
    """A line that cannot be understood stops the run, since a correction must never be dropped in silence."""
    entries = []
    for number, line in enumerate(decode(read_bytes(path), path).split("\n"), 1):
        text = line.strip()
        remark = _REMARK.search(text) if not text.lower().startswith("accept") else None
        text = text[: remark.start()].strip() if remark else text
        if stated := _FORMAT.fullmatch(text):
            if int(stated[1]) > VERSION:
                raise UnreadableFile(
                    path, f"these notes are in format {stated[1]}, from a newer tieout", "Upgrade tieout."
                )
        elif text and not text.startswith("```"):
            entries.append(_entry(path, number, text, (remark[1] or "").strip() if remark else ""))
    return tuple(entries)


def _entry(path: Path, number: int, text: str, remark: str) -> Entry:
    split = _ENTRY.fullmatch(text)
    word = re.sub("[ -]", "", split[1].lower()) if split else ""
    if split is None or word not in list(Action):
        raise UnreadableFile(
            path, f"line {number} is not an entry", f"Begin it with one of {', '.join(Action)}, or with #."
        )
    pattern, form = _FORMS[Action(word)]
    parts = pattern.fullmatch(split[2]) if len(text) < 2000 or word == Action.ACCEPT else None
    if parts is None:
        raise UnreadableFile(path, f"line {number} was not understood", f"Write it as: {form}")
    return Entry(number, text, Action(word), remark=remark, **parts.groupdict())
