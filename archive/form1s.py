"""Telling a Form 1 from a filing, among the files of a load."""

import re
import zipfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ..extract.reading import format_of
from ..model.errors import UnreadableFile
from ..reconcile.form1.form import Form1
from ..reconcile.form1.instance import HEAD_BYTES, is_instance
from ..reconcile.form1.sources import open_form1
from ..reconcile.form1.xbrl import read_stream
from .entries import ZIP_ERRORS

_OPENING = 1000
_FOOTER = re.compile(r"FERC\s+FORM\s+(?:NO\.?\s*)?1\b", re.IGNORECASE)
_MASTHEAD = re.compile(r"Name\s+of\s+Respondent|Year\s*/\s*Period\s+of\s+Report", re.IGNORECASE)


def form1_in(path: Path, name: str) -> Form1 | None:
    """None if the file is something else. FERC's feed puts the time of publication in the `name`."""
    with path.open("rb") as stream:
        head = stream.read(HEAD_BYTES)
        if is_instance(head):
            stream.seek(0)
            return read_stream(stream, name)
    form = format_of(head)
    if form == "pdf":
        return _placed(open_form1(path), name) if _starts_as_form1(path) else None
    # A filing's own list of Form 1 inputs is shaped like a typed sheet, but speaks of no respondent.
    if b"respondent" in _opening(path, head, form).replace(b"\0", b"").lower():
        with suppress(UnreadableFile):
            return _placed(open_form1(path), name)
    return None


def _placed(form1: Form1, name: str) -> Form1:
    if not (form1.respondent and form1.year):
        raise UnreadableFile(name, "this Form 1 names no respondent or no year", "Load its XBRL filing.")
    return replace(form1, path=name)


def _starts_as_form1(path: Path) -> bool:
    """A filing that has Form 1 pages attached after its exhibits is still a filing."""
    from ..extract.pdf.document import opened

    with opened(path) as document:
        text = document[0].get_textpage().get_text_range()
    return bool(_FOOTER.search(text) and _MASTHEAD.search(text))


def _opening(path: Path, head: bytes, form: str) -> bytes:
    """The first words of a text or a workbook."""
    if form == "text":
        return head[:_OPENING]
    for part in ("xl/sharedStrings.xml", "xl/worksheets/sheet1.xml"):
        with suppress(*ZIP_ERRORS, KeyError), zipfile.ZipFile(path) as package:
            if package.getinfo(part).compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                with package.open(part) as stream:
                    return stream.read(2 * _OPENING)
    return head
