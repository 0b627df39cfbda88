"""From a text file's bytes to its text, however Windows, a spreadsheet or an editor saved it."""

import codecs
import re
import unicodedata
from pathlib import Path

from ...model.errors import UnreadableFile
from ...model.limits import MAX_CELLS, MAX_TEXT_BYTES

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
OFFICE_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_SAMPLE = 4096
_MOST_CONTROL_CHARACTERS = 0.01
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f\x7f]")
_ODD_SPACE = re.compile("[\x0b\x85\xa0\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\u200b-\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_WEB_PAGE = re.compile(r"\s*(?:<\?xml[^>]*>\s*)?(?:<!--.*?-->\s*)?<(?:!doctype\s+html|html|head|body)\b", re.I | re.S)
_SPLIT = "Split it into smaller files."
_SAVE_AGAIN = "Save it as UTF-8 text or CSV and try again."


def decode(data: bytes, path: Path) -> str:
    """The file's text, with `\\n` for every line end and a plain space for every other kind."""
    if len(data) > MAX_TEXT_BYTES:
        cause = f"it is larger than the limit of {MAX_TEXT_BYTES // 2**20} MB for text"
        raise UnreadableFile(path, cause, _SPLIT)
    if data.startswith(OFFICE_SIGNATURES):
        raise UnreadableFile(path, "it is an Excel or Word file, or a zip, where text is needed", _SAVE_AGAIN)
    text = _characters(data, path).rstrip("\x00\x1a")
    _refuse_other_content(text, path)
    # Text written twice over by Windows ends its lines with two carriage returns.
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n") > MAX_CELLS:
        raise UnreadableFile(path, f"it has more than the limit of {MAX_CELLS:,} lines", _SPLIT)
    text = _INVISIBLE.sub("", _ODD_SPACE.sub(" ", text))
    # A minus sign can be exported as a soft hyphen; only inside a word is it a mere break.
    text = re.sub(r"(?<=[^\W\d])\xad(?=[^\W\d])", "", text).replace("\xad", "-")
    # A control character may stand where a digit did, so the digits around it must not close up.
    return unicodedata.normalize("NFC", _CONTROL.sub("\ufffd", text))


def _characters(data: bytes, path: Path) -> str:
    marked = (name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark))
    encoding = next(marked, None) or _unmarked_utf16(data[:_SAMPLE]) or "utf-8"
    if encoding.startswith("utf-8"):
        # Each byte that is not UTF-8 is Windows-1252, which also reads a file pasted together from both.
        return _STRAY_BYTE.sub(_windows_1252, data.decode(encoding, "surrogateescape"))
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        cause = f"its {encoding[:6].upper()} text is cut short or damaged"
        raise UnreadableFile(path, cause, _SAVE_AGAIN) from None


def _unmarked_utf16(sample: bytes) -> str | None:
    """Latin text in UTF-16 has a zero in every other byte."""
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) * 4 <= len(sample) or min(even, odd) * 10 > max(even, odd):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _windows_1252(stray: re.Match[str]) -> str:
    return bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace")


def _refuse_other_content(text: str, path: Path) -> None:
    if not text.strip():
        raise UnreadableFile(path, "the file is empty", "Download or save it again.")
    sample = text[:_SAMPLE]
    if len(_CONTROL.findall(sample)) > max(_MOST_CONTROL_CHARACTERS * len(sample), 1):
        raise UnreadableFile(path, "it holds binary data, not text", _SAVE_AGAIN)
    if _WEB_PAGE.match(sample):
        cause = "it is a web page, perhaps an error or sign-in page saved in place of the document"
        raise UnreadableFile(path, cause, "Download it again, or save the page's table as CSV.")
