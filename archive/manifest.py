"""The manifest: a CSV that corrects whose a filing is and for when, and gives utilities' former names."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any, TypeAlias
from unicodedata import normalize

from ..extract.reading import format_of, read_bytes
from ..extract.text.decoding import decode
from ..extract.text.delimited import Record, read_rows
from ..model.errors import UnreadableFile
from ..model.figures import DASHES
from ..model.filing import Identity
from ..model.periods import DATE, read_date
from .entries import full_name

Fields: TypeAlias = dict[str, Any]
"""Some fields of an Identity, as JSON holds them."""

_HEADINGS = {
    "file": r"files?|file ?name|(?:file )?path|filing|sha ?256",
    "utility": r"(?:utility|company)(?: name)?",
    "tariff": r"tariff|district",
    "rate_year": r"(?:rate ?)?year",
    "data_year": r"data ?year",
    "basis": r"basis|estimate(?:d)? (?:or )?actual",
    "filed_on": r"filed(?: on)?|date filed|filing date|filed date",
    "former_names": r"former ?names?|formerly|f k a|fka",
}
_SHAPE = f"Head its columns with any of: {', '.join(_HEADINGS)}."
_YEAR = re.compile(rf"(?:[A-Za-z]{{2}} ?)?((?:19|20)\d\d)(?:\.0+| ?[{DASHES}/] ?(?:\d\d){{1,2}})?")
_BASES = {"estimate": r"est\.?|estimated?|project(?:ed|ion)|forecast", "actual": r"actuals?|true.?up"}


@dataclass(frozen=True, slots=True)
class Instruction:
    text_line: int
    file: str
    """The end of a path, a folder, a pattern or a SHA-256. Empty if the row only gives former names."""
    fields: Fields


@dataclass(frozen=True)
class Manifest:
    path: Path
    instructions: tuple[Instruction, ...]
    warnings: tuple[str, ...]

    @property
    def former_names(self) -> dict[str, list[str]]:
        """By utility, from the rows that name no file."""
        names: defaultdict[str, list[str]] = defaultdict(list)
        for row in self.instructions:
            if not row.file:
                names[row.fields["utility"]] += row.fields.get("former_names", [])
        return dict(names)

    def corrections(self, files: Iterable[tuple[str, str]]) -> tuple[dict[str, Fields], list[str]]:
        """The fields for each SHA-256 among these paths and hashes, and warnings. A later row wins."""
        index = _Index(files, self.path.parent)
        found: defaultdict[str, Fields] = defaultdict(dict)
        warnings = list(self.warnings)
        for row in (row for row in self.instructions if row.file):
            hashes = index.named(row.file)
            if hashes is None:
                cause = f"“{row.file}” on text line {row.text_line} fits files in several folders"
                raise UnreadableFile(self.path, cause, "Give more of its path.")
            if not hashes:
                warnings.append(f"{self.path}: “{row.file}” on text line {row.text_line} names no file.")
            for sha256 in hashes:
                found[sha256] |= row.fields
        return dict(found), warnings


class _Index:
    """Finds files as people name them: with either slash, in any letter case, by any end of the path."""

    def __init__(self, files: Iterable[tuple[str, str]], folder: Path) -> None:
        self._folder = folder
        self._hashes: defaultdict[str, set[str]] = defaultdict(set)
        self._places: defaultdict[str, set[str]] = defaultdict(set)
        for path, sha256 in files:
            parts = _even(path).split("/")
            for end in range(1, len(parts) + 1):
                place = "/".join(parts[:end])
                if place not in self._hashes:
                    for start in range(end):
                        self._places["/".join(parts[start:end])].add(place)
                self._hashes[place].add(sha256)
            self._hashes[sha256].add(sha256)

    def named(self, typed: str) -> set[str] | None:
        """None if it could mean several different files."""
        name = _even(typed)
        for exact in (_even(full_name(self._folder / typed.replace("\\", "/"))), name):
            if exact in self._hashes:
                return self._hashes[exact]
        if "*" in name or "?" in name:
            pattern = name.replace("[", "[[]")
            fitting = (place for place in self._hashes if fnmatchcase(f"/{place}", f"*/{pattern}"))
            return {sha256 for place in fitting for sha256 in self._hashes[place]}
        meanings = {frozenset(self._hashes[place]) for place in self._places.get(name, ())}
        return None if len(meanings) > 1 else set().union(*meanings)


def _even(path: str) -> str:
    return " ".join(normalize("NFC", path).casefold().replace("\\", "/").split()).removeprefix("./").rstrip("/")


def corrected(identity: Identity, fields: Mapping[str, Any]) -> Identity:
    former_names = tuple(dict.fromkeys([*identity.former_names, *fields.get("former_names", ())]))
    return replace(identity, **{**fields, "former_names": former_names})


def read_manifest(path: Path) -> Manifest:
    rows = _rows(path)
    start = next((n for n, (_, cells) in enumerate(rows) if _is_header(cells)), None)
    if start is None:
        raise UnreadableFile(path, "no row is headed like a manifest", _SHAPE)
    (line, header), *body = rows[start:]
    names = [_heading(cell) for cell in header]
    if twice := next((name for name in names if name and names.count(name) > 1), None):
        raise UnreadableFile(path, f"text line {line} heads two columns as {twice}", "Rename one of them.")
    unknown = [cell for cell, name in zip(header, names, strict=True) if cell and not name]
    warnings = [f"{path}: the column “{cell}” is not one of a manifest's, and was not used." for cell in unknown]
    return Manifest(path, tuple(_instruction(path, names, *row) for row in body), tuple(warnings))


def _rows(path: Path) -> list[Record]:
    data = read_bytes(path)
    if format_of(data) != "text":
        raise UnreadableFile(path, "a manifest must be a CSV file", "Save it as CSV.")
    rows = read_rows(data, path)
    if any(_is_header(cells) for _, cells in rows):
        return rows
    lines = [(n, line) for n, line in enumerate(decode(data, path).split("\n"), 1) if re.search(r"\w", line)]
    if any("|" in line for _, line in lines):
        inner = ((n, line.strip().removeprefix("|").removesuffix("|")) for n, line in lines if "|" in line)
        return [(n, [cell.strip(" `") for cell in line.split("|")]) for n, line in inner]
    return _aligned(path, lines)


def _aligned(path: Path, lines: list[tuple[int, str]]) -> list[Record]:
    """Columns lined up with spaces. A blank cell leaves no trace, so each cell goes by where it stands."""
    rows: list[Record] = []
    heads: list[re.Match[str]] = []
    for number, line in lines:
        found = list(re.finditer(r"\S+(?: \S+)*", line))
        cells = [cell[0] for cell in found]
        if not heads and _is_header(cells):
            heads = found
        elif heads and len(found) != len(heads):
            under = [[c[0] for c in found if c.start() < h.end() and h.start() < c.end()] for h in heads]
            if [cell for group in under for cell in group] != cells or max(map(len, under)) > 1:
                cause = f"the cells on text line {number} do not stand under the headings"
                raise UnreadableFile(path, cause, "Save it as CSV.")
            cells = ["".join(group) for group in under]
        rows.append((number, cells))
    return rows


def _heading(cell: str) -> str | None:
    words = " ".join(re.findall(r"[a-z\d]+", cell[:80].lower()))
    return next((name for name, pattern in _HEADINGS.items() if re.fullmatch(pattern, words)), None)


def _is_header(cells: Sequence[str]) -> bool:
    names = set(map(_heading, cells)) - {None}
    return len(names) > 1 and ("file" in names or {"utility", "former_names"} <= names)


def _instruction(path: Path, names: Sequence[str | None], line: int, cells: Sequence[str]) -> Instruction:
    if any(cells[len(names) :]):
        remedy = "Put quotation marks round a cell that holds a comma or semicolon."
        raise UnreadableFile(path, f"text line {line} has more cells than there are headings", remedy)
    typed = {
        name: " ".join(cell.split())
        for name, cell in zip(names, cells, strict=False)
        if name and cell.strip(f"{DASHES} ")
    }
    file = typed.pop("file", "")
    if not file and ("utility" not in typed or typed.keys() - {"utility", "former_names"}):
        remedy = "Name one, or give only a utility and its former names."
        raise UnreadableFile(path, f"text line {line} names no file", remedy)
    try:
        return Instruction(line, file, {name: _value(name, text) for name, text in typed.items()})
    except ValueError as error:
        raise UnreadableFile(path, f"on text line {line}, {error.args[0]}", error.args[1]) from None


def _value(name: str, text: str) -> Any:
    if name.endswith("_year"):
        if year := _YEAR.fullmatch(text):
            return int(year[1])
        raise ValueError(f"“{text}” is not a year", "Write it like 2024.")
    if name == "basis":
        if basis := next((b for b, pattern in _BASES.items() if re.fullmatch(pattern, text.lower())), None):
            return basis
        raise ValueError(f"“{text}” is not a basis", "Write estimate or actual.")
    if name == "filed_on":
        return _date(text).isoformat()
    if name == "former_names":
        return [part.strip() for part in re.split(r"[;|]", text) if part.strip()]
    return text


def _date(text: str) -> date:
    """Month first where there are slashes, as in the filings. Excel adds a time of day."""
    day = re.sub(r"[ T]\d\d?:\d\d.*", "", text)
    day = re.sub(r"^(\d{4})[/.-](\d\d?)[/.-](\d\d?)$", lambda m: f"{m[1]}-{m[2]:0>2}-{m[3]:0>2}", day)
    day = re.sub(r"^(\d\d?)\.(\d\d?)\.(\d{4})$", r"\2/\1/\3", day)
    day = re.sub(r"^(\d\d?)[ -]([A-Za-z]{3,9})\.?,?[ -](?:20)?(\d\d)$", r"\2 \1, 20\3", day)
    day = re.sub(r"^(\d\d?)-(\d\d?)-(\d{4})$", r"\1/\2/\3", day)
    if (match := re.search(DATE, day)) and (found := read_date(match[0])):
        return found
    raise ValueError(f"“{text}” is not a date", "Write it like 2024-06-15.")
