"""Opens a Form 1 from whatever the user has, telling the kinds apart by content."""

import zipfile
from dataclasses import replace
from pathlib import Path

from ...model.errors import UnreadableFile
from ...model.limits import MAX_FILE_BYTES
from .feeds import read_feed
from .form import Form1
from .instance import HEAD_BYTES, is_instance
from .respondents import choose_respondent, other_respondent, require_year
from .xbrl import read_stream

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def open_form1(
    source: Path, *, respondent: str | None = None, year: int | None = None, utility: str | None = None
) -> Form1:
    """The Form 1 in an XBRL filing, a folder or zip of them, a PDF, or a typed CSV or Excel sheet.

    `respondent` is the user's choice among several. `utility` and `year` come from the filing to be tied
    out: another year is refused, and another name draws a warning.
    """
    source = Path(source)
    try:
        if source.is_dir() or _is_feed(source):
            form1 = read_feed(source, respondent=respondent, year=year, utility=utility)
        else:
            form1 = _read_file(source)
            if respondent and form1.respondent:
                choose_respondent([form1], str(source), respondent=respondent, utility=None)
            require_year([form1], year, str(source))
    except FileNotFoundError:
        raise UnreadableFile(source, "there is no such file or folder", "Check the path.") from None
    except OSError as error:
        remedy = "Close it in any other program, and check that you may read it."
        raise UnreadableFile(source, f"it cannot be opened ({error.strerror})", remedy) from None
    warning = other_respondent(form1, [utility] if utility else [])
    warnings = (warning, *form1.warnings) if warning else form1.warnings
    return replace(form1, year=form1.year or year, warnings=warnings)


def _head(source: Path) -> bytes:
    with source.open("rb") as file:
        return file.read(HEAD_BYTES)


def _is_feed(source: Path) -> bool:
    """Whether it is a zip, and not the kind of zip that a workbook is."""
    if not _head(source).startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return False
    try:
        with zipfile.ZipFile(source) as archive:
            return "[Content_Types].xml" not in archive.namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return True


def _read_file(source: Path) -> Form1:
    if source.stat().st_size > MAX_FILE_BYTES:
        cause = f"it is over {MAX_FILE_BYTES // 2**20} MB, far beyond any Form 1"
        raise UnreadableFile(source, cause, "Check that it is the right file.")
    head = _head(source)
    if is_instance(head):
        with source.open("rb") as stream:
            return read_stream(stream, str(source))
    if b"%PDF-" in head[:1024]:
        from .printed import read_printed

        return read_printed(source)
    from .sheets import read_sheet

    return read_sheet(source, workbook=head.startswith((b"PK\x03\x04", _OLD_EXCEL)))
