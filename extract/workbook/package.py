"""The zip that an xlsx file is. Its parts are streamed, never written out, and held to the limits."""

import io
import posixpath
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import TypeAlias
from xml.parsers import expat

from lxml import etree

from ...model.errors import UnreadableFile
from ...model.limits import MAX_UNPACKED_BYTES

Element: TypeAlias = etree._Element

_CHUNK = 2**16
_MOST_HELD = 32 * 2**20
"""Bytes of XML held in memory at once. A row or a string is thousands of times smaller."""
_MOST_PACKING = 200
"""Sheets pack about ten to one, and fifty to one when they are empty formatted rows."""
_SAVE_AGAIN = "Open it in Excel and save it as a new .xlsx file."


class _PastProlog(Exception):
    pass


class Package:
    def __init__(self, data: bytes, path: Path) -> None:
        self.path = path
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._parts = {part.filename.replace("\\", "/").lower(): part for part in self._zip.infolist()}
        self._unpacked = 0

    def workbook_part(self) -> str:
        """The name of the part that lists the sheets. Refuses a zip that is something else."""
        main = next((part for kind, part in self.relations("").values() if kind == "officeDocument"), "")
        if main.endswith(".bin"):
            raise UnreadableFile(self.path, "this is a binary workbook (.xlsb)", _SAVE_AGAIN)
        if main.startswith(("word/", "ppt/")):
            program = "Word" if main.startswith("word/") else "PowerPoint"
            raise UnreadableFile(self.path, f"this is a {program} document", "Save it as a PDF and give that.")
        if "content.xml" in self._parts:
            raise UnreadableFile(self.path, "this is an OpenDocument file", "Save it as .xlsx or as a PDF.")
        if not main:
            raise UnreadableFile(
                self.path, "this is a zip archive, not a workbook", "Unpack it and name the filing inside."
            )
        return main

    def relations(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that `part` refers to, by its id."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        if listing not in self._parts:
            return {}
        return {
            link.get("Id", ""): (
                link.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/").lower(),
            )
            for _, link in self.elements(listing, "Relationship")
        }

    def elements(self, part: str, *names: str) -> Iterator[tuple[str, Element]]:
        """Each element with one of these names, in any namespace. It is emptied once it has been used."""
        parser = etree.XMLPullParser(
            ("end",), tag=[f"{{*}}{name}" for name in names], resolve_entities=False, no_network=True
        )
        held = 0
        for chunk in self._without_doctype(self._chunks(part)):
            held += len(chunk)
            if held > _MOST_HELD:
                raise self._too_large()
            parser.feed(chunk)
            for _, element in parser.read_events():
                assert isinstance(element, etree._Element)
                yield local_name(element), element
                _discard(element)
                held = 0
        parser.close()

    def _chunks(self, name: str) -> Iterator[bytes]:
        part = self._parts[name]
        if part.flag_bits & 1:
            raise password_protected(self.path)
        # zipfile stops at the size that a part declares, so a false size gains nothing.
        self._unpacked += part.file_size
        packed_hard = part.file_size > max(_MOST_HELD, _MOST_PACKING * part.compress_size)
        if packed_hard or self._unpacked > MAX_UNPACKED_BYTES:
            raise self._too_large()
        with self._zip.open(part) as stream:
            while chunk := stream.read(_CHUNK):
                yield chunk

    def _without_doctype(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        """Entities can be declared only in a DOCTYPE, which no spreadsheet program writes."""

        def refuse(*_: object) -> None:
            raise UnreadableFile(self.path, "its XML declares a DOCTYPE, as no workbook does", _SAVE_AGAIN)

        def stop(*_: object) -> None:
            raise _PastProlog

        prolog = expat.ParserCreate()
        prolog.StartDoctypeDeclHandler, prolog.StartElementHandler = refuse, stop
        chunk = b""
        with suppress(_PastProlog):
            for chunk in chunks:
                prolog.Parse(chunk)
                yield chunk
            return
        yield chunk
        yield from chunks

    def _too_large(self) -> UnreadableFile:
        cause = f"it unpacks to far more than a workbook would (the limit is {MAX_UNPACKED_BYTES // 2**20} MB)"
        return UnreadableFile(self.path, cause, "Save the exhibits' sheets on their own.")


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def _discard(element: Element) -> None:
    element.clear()
    parent = element.getparent()
    while parent is not None and element.getprevious() is not None:
        del parent[0]


def password_protected(path: Path) -> UnreadableFile:
    return UnreadableFile(
        path, "the file is password-protected", "Open it with the password and save a copy without one."
    )
