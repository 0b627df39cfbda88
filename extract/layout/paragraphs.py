"""The text between tables: notes under the one before, and headings over the next."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from ...model.filing import Note
from ..grid import Paragraph
from .identity import states_identity

_KINDS = ("exhibit", "worksheet", "workpaper", "statement", "table", "schedule", "attachment", "appendix")
_SHORT = {"exh": "exhibit", "ws": "worksheet", "att": "attachment", "sch": "schedule"}
_NAME = re.compile(
    rf"""(?P<kind>(?i:{"|".join([*_KINDS, *_SHORT])}))\.?\ ?(?i:no\.\ )?
         (?P<id>(?:[A-Z]{{1,5}}\ ?[-‐–]\ ?)?\d+[A-Za-z]?(?:[-‐.]\d+[A-Za-z]?)*|(?<=\ )[A-Z]{{1,2}}(?:-[A-Z]+)?)
         (?:\ ?[-–—:.]\ (?P<title>\S.*)|,?\ (?i:page\ \d+\ of\ \d+)|\ (?P<words>[A-Z][a-z]+\ .{{3,70}}))?""",
    re.VERBOSE,
)
_WORKPAPER = re.compile(r"WP[ _-]\S.{1,70}", re.IGNORECASE)
_NOTE = re.compile(r"(?i:note )?(?:\((\w{1,2})\)|(\d{1,2}|[A-Z]|\*+|\[\]|☐)[.:/)]?)[:.]? +(\S.*)|(\*+)(\w.*)")
_NOTES = re.compile(r"\W*(?:foot)?notes?\W*", re.IGNORECASE)
_PAGE = re.compile(r"\bpage (\d+) of \d+", re.IGNORECASE)
_SCALE = re.compile(r"\b(thousand|million)s\b|\(\$? ?(0)00'?s?\)|\$(0)00'?s?\b", re.IGNORECASE)
_NO_TITLE = re.compile(r"^page \d+( of \d+)?$|\$ ?\(?\d{1,3},\d{3}|^\W*(in )?(thousands|millions)", re.IGNORECASE)
_STRAY = re.compile(
    r"(?!page |wp |workpaper |(?:exhibit|worksheet) \w+$)[a-z]{2}|Line \d+\w? [-+*/]|Exhibit \d+ of \d+$"
)
"""Scraps that conversion leaves under a table: the cut end of a word, a reference, a sheet's footer."""
MOST_HEADINGS = 12


@dataclass(frozen=True, slots=True)
class Name:
    text: str
    rank: int
    """An exhibit is named before the attachment that it is part of."""
    title: str = ""


def name_in(text: str) -> Name | None:
    if _WORKPAPER.fullmatch(text):
        return Name(text, 0)
    if match := _NAME.fullmatch(text):
        kind = _SHORT.get(match["kind"].lower(), match["kind"].lower())
        if not match["words"] or kind in ("worksheet", "exhibit"):
            return Name(f"{kind.title()} {match['id']}", _KINDS.index(kind), match["title"] or match["words"] or "")
    return None


def _is_note(text: str) -> bool:
    marked = _NOTE.fullmatch(text) and not re.match(r"\d+ (?:Months?|CP)\b|A \w+ing\b", text)
    return bool(marked or _NOTES.fullmatch(text) or text.startswith("[") or _STRAY.match(text))


def _is_prose(text: str) -> bool:
    return len(text) > 200 or (text.endswith(".") and len(text.split()) > 7)


def first_heading(gap: Sequence[Paragraph]) -> int:
    """Where the notes of one table end and the headings of the next begin, with no page break to say."""
    texts = [paragraph.text for paragraph in gap]
    start = max(0, len(texts) - MOST_HEADINGS)
    start = max([start, *(index + 1 for index in range(start, len(texts)) if _is_note(texts[index]))])
    for index in range(start, len(texts)):
        if not _is_prose(texts[index]) and (name_in(texts[index]) or states_identity(texts[index])):
            return index
    return max([start, *(index + 1 for index in range(start, len(texts)) if _is_prose(texts[index]))])


def notes_of(paragraphs: Sequence[Paragraph]) -> list[Note]:
    """A list under "Notes" that lost its numbers in conversion is numbered again."""
    listed = any(_NOTES.fullmatch(paragraph.text) for paragraph in paragraphs)
    matches = [(p, _NOTE.fullmatch(p.text)) for p in paragraphs if not _NOTES.fullmatch(p.text)]
    renumber = listed and not any(match for _, match in matches)
    notes: list[Note] = []
    for paragraph, match in matches:
        runs_on = notes and paragraph.source.page and not notes[-1].text.endswith(".")
        if match:
            notes.append(Note(match[1] or match[2] or match[4], match[3] or match[5], paragraph.source))
        elif runs_on and notes[-1].mark and not renumber and not name_in(paragraph.text):
            notes[-1] = Note(notes[-1].mark, f"{notes[-1].text} {paragraph.text}", notes[-1].source)
        else:
            notes.append(Note(str(len(notes) + 1) if renumber else "", paragraph.text, paragraph.source))
    return notes


def name_among(texts: Sequence[str], umbrellas: Collection[str]) -> Name | None:
    """The most particular name printed, leaving aside `umbrellas`, which stand over many exhibits."""
    names = [name for text in texts if (name := name_in(text)) and name.text not in umbrellas]
    return min(reversed(names), key=lambda name: name.rank, default=None)


def title_among(texts: Sequence[str], running: Collection[str]) -> str:
    plain = [
        text.rstrip(" *")
        for text in texts
        if len(text) > 3 and not (name_in(text) or states_identity(text) or _is_prose(text) or _NO_TITLE.search(text))
    ]
    return next((text for text in plain if text not in running), "")


def printed_page(texts: Sequence[str]) -> str | None:
    return next((match[1] for text in texts if (match := _PAGE.search(text))), None)


def scale_in(texts: Sequence[str]) -> str | None:
    match = next((match for text in texts if not _is_prose(text) and (match := _SCALE.search(text))), None)
    return match and f"{(match[1] or 'thousand').lower()}s"
