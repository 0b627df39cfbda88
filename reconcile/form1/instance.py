"""Reads the facts of an XBRL instance as a stream. Nothing is fetched, and no entity is expanded."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import IO, Any, NamedTuple

from lxml import etree

from ...model.errors import UnreadableFile

HEAD_BYTES = 2**16
_CHUNK_BYTES = 2**20
_XBRLI = "{http://www.xbrl.org/2003/instance}"
_NIL = "{http://www.w3.org/2001/XMLSchema-instance}nil"
_PROLOG = re.compile(r"(?:\s+|<\?.*?\?>|<!--.*?-->)*+", re.DOTALL)
_AGAIN = "Download the filing from FERC again."


class Context(NamedTuple):
    start: str
    """Empty for an instant."""
    end: str
    members: tuple[tuple[str, str], ...]
    """Each axis with its member, in the order of the axes' names."""


class Fact(NamedTuple):
    context: str
    text: str
    decimals: str | None


@dataclass(frozen=True)
class Instance:
    facts: dict[str, list[Fact]]
    """By the concept's local name, since FERC's namespace changes with each taxonomy."""
    contexts: dict[str, Context]

    def text(self, concept: str) -> str | None:
        return next((" ".join(fact.text.split()) for fact in self.facts.get(concept, ())), None)


def _after_prolog(head: bytes) -> str:
    wide = head[:2] in (b"\xff\xfe", b"\xfe\xff")
    text = head[:HEAD_BYTES].decode("utf-16" if wide else "utf-8-sig", errors="replace")
    prolog = _PROLOG.match(text)
    return text[prolog.end() :] if prolog else text


def is_instance(head: bytes) -> bool:
    """Whether a file that starts so is XBRL, or would be but for a document type that we refuse."""
    return re.match(r"<(?:!DOCTYPE\s+)?(?:[\w.-]+:)?xbrl\b", _after_prolog(head)) is not None


def is_form1_xbrl(head: bytes) -> bool:
    """Whether a file's first 64 KB, or all of it, is that of an XBRL filing under FERC's Form 1 taxonomy."""
    return is_instance(head) and re.search(r"(?i)/form-?1[/_]", _after_prolog(head)) is not None


def read_instance(stream: IO[bytes], path: str, concepts: Collection[str], *, contexts: bool) -> Instance:
    """The facts of these concepts. Nil facts are left out."""
    found: defaultdict[str, list[Fact]] = defaultdict(list)
    periods = {}
    for element in _children(stream, path):
        name = element.tag.rpartition("}")[2]
        if name in concepts:
            if element.text and not element.text.isspace() and element.get(_NIL) not in ("true", "1"):
                found[name].append(Fact(element.get("contextRef", ""), element.text, element.get("decimals")))
        elif contexts and name == "context":
            periods[element.get("id", "")] = _context(element)
    return Instance(dict(found), periods)


def _children(stream: IO[bytes], path: str) -> Iterator[etree._Element]:
    """The root's children, each dropped once it is read, so that memory stays flat."""
    chunk = stream.read(_CHUNK_BYTES)
    if not chunk.strip():
        raise UnreadableFile(path, "the file is empty", _AGAIN)
    if _after_prolog(chunk).startswith("<!DOCTYPE") and is_instance(chunk):
        raise UnreadableFile(path, "it declares a document type, which no FERC filing does", _AGAIN)
    if not is_instance(chunk):
        raise UnreadableFile(path, "it is not an XBRL filing", _AGAIN)
    parser = etree.XMLPullParser(
        ["start"],
        tag=f"{_XBRLI}xbrl",
        resolve_entities=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
        collect_ids=False,
    )
    root: Any = None
    try:
        while chunk:
            parser.feed(chunk)
            root = next((element for _, element in parser.read_events()), root)
            if root is None:
                raise UnreadableFile(path, "it is not an XBRL filing", _AGAIN)
            # The last child may be only partly read.
            yield from root[:-1]
            del root[:-1]
            chunk = stream.read(_CHUNK_BYTES)
        yield from parser.close()
    except etree.XMLSyntaxError as error:
        raise UnreadableFile(path, f"its XML is cut short or damaged at line {error.lineno}", _AGAIN) from None


def _context(element: etree._Element) -> Context:
    start = end = ""
    members = []
    for part in element.iter("{*}startDate", "{*}endDate", "{*}instant", "{*}explicitMember", "{*}typedMember"):
        name = part.tag.rpartition("}")[2]
        if name == "startDate":
            start = (part.text or "").strip()[:10]
        elif name in ("endDate", "instant"):
            end = (part.text or "").strip()[:10]
        else:
            typed = name == "typedMember" and len(part)
            member = (part[0].text or "") if typed else (part.text or "").rpartition(":")[2]
            members.append((part.get("dimension", "").rpartition(":")[2], member.strip()))
    return Context(start, end, tuple(sorted(members)))
