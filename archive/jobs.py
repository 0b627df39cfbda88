"""The work that a load hands out. A job is given all that it needs, so a worker needs no shared disk."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..extract.pdf.tesseract import HOW_TO_INSTALL
from ..extract.reading import read_bytes, read_filing
from ..model.errors import UnreadableFile
from ..model.filing import Filing, Identity
from ..reconcile.form1.form import dump_form1, load_form1
from ..reconcile.form1.xbrl import OtherForm
from ..reconcile.review import review_filing
from ..reconcile.years.matching import match_lines
from .form1s import form1_in
from .links import dump_links, links_of
from .manifest import corrected
from .outcomes import Cause, Fault, FilingRead, Form1Read, Reviewed
from .records import positions_in, records_of
from .snapshots import dump_filing, load_filing

# "Second Revised Sheet No. 12" is the name of a tariff's page, and says nothing of the filing.
_CORRECTED = re.compile(
    r"(?<![a-z])(?:correct(?:ed|ion)|amended|errata|refil(?:ed|ing)|revised(?! (?:sheet|page|vol)))(?![a-z])",
    re.IGNORECASE,
)


def read(
    source: Path | bytes, name: str, sha256: str, corrections: Mapping[str, Any]
) -> FilingRead | Form1Read | Fault:
    """Bytes are put in the working folder, which is the worker's own."""
    if isinstance(source, Path):
        return _read(source, name, sha256, corrections)
    copy = Path("filing").absolute()
    try:
        copy.write_bytes(source)
        return _read(copy, name, sha256, corrections)
    finally:
        copy.unlink(missing_ok=True)


def review(snapshot: bytes, identity: Identity, form1s: Sequence[bytes]) -> Reviewed:
    """`form1s` are the one to tie out to, then any that may explain a difference."""
    forms = [load_form1(data) for data in form1s]
    form1 = replace(forms[0], others=tuple(forms[1:])) if forms else None
    return records_of(review_filing(replace(load_filing(snapshot), identity=identity), form1=form1))


def match(old: tuple[bytes, Identity], new: tuple[bytes, Identity]) -> bytes:
    before, after = (replace(load_filing(data), identity=identity) for data, identity in (old, new))
    return dump_links(links_of(match_lines(before, after), positions_in(before), positions_in(after)))


def _read(path: Path, name: str, sha256: str, corrections: Mapping[str, Any]) -> FilingRead | Form1Read | Fault:
    try:
        if form1 := form1_in(path, name):
            cover = form1.respondent, form1.year, form1.company_id, form1.former_name, form1.published
            return Form1Read(form1.format, dump_form1(form1), cover)
        filing = replace(read_filing(path, workers=1), path=name)
    except UnreadableFile as error:
        return _fault(error, path)
    if filing.sha256 != sha256:
        return Fault(Cause.UNAVAILABLE, "the file changed during the load. Load it again.")
    reviewed = review_filing(replace(filing, identity=corrected(filing.identity, corrections)))
    return FilingRead(
        filing.format, dump_filing(filing), filing.identity, _correction_marks(filing), records_of(reviewed)
    )


def _fault(error: UnreadableFile, path: Path) -> Fault:
    if isinstance(error, OtherForm):
        return Fault(Cause.IGNORED, f"{error.cause}.")
    reason = f"{error.cause}. {error.remedy}".strip()
    try:
        read_bytes(path)
    except UnreadableFile:
        return Fault(Cause.UNAVAILABLE, reason)
    return Fault(Cause.UNAVAILABLE if HOW_TO_INSTALL.rstrip(".") in reason else Cause.UNREADABLE, reason)


def _correction_marks(filing: Filing) -> int:
    """How many of its folder's name, its own name and its opening headings call it a correction."""
    headings = " ".join(heading.text for heading in filing.exhibits[0].headings)
    return sum(bool(_CORRECTED.search(text)) for text in (*Path(filing.path).parts[-2:], headings))
