"""Opening a PDF, with a plain reason where it cannot be opened."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pypdfium2 as pdfium

from ...model.errors import TieoutError, UnreadableFile
from ...model.limits import MAX_FILE_BYTES, MAX_PAGES

PDFIUM = threading.RLock()
"""Held for every use of pdfium, which crashes if two threads are in it at once."""

_FETCH_AGAIN = "Download it again, or open it in a PDF viewer and save a copy."
_ENDS = 4096


@contextmanager
def opened(path: Path) -> Iterator[Any]:
    """The file as a pypdfium2 document, for this thread alone."""
    _check_ends(path)
    with PDFIUM:
        document = _load(path)
        try:
            if len(document) > MAX_PAGES:
                cause = f"it has {len(document):,} pages, and the limit is {MAX_PAGES:,}"
                raise UnreadableFile(path, cause, "Split it into shorter files.")
            yield document
        finally:
            document.close()


def page_of(document: Any, number: int) -> Any:
    """The page, with whatever was typed into its form fields made part of its text."""
    page = document[number - 1]
    filled = False
    for index in range(pdfium.raw.FPDFPage_GetAnnotCount(page)):
        annotation = pdfium.raw.FPDFPage_GetAnnot(page, index)
        filled |= pdfium.raw.FPDFAnnot_GetSubtype(annotation) == pdfium.raw.FPDF_ANNOT_WIDGET
        pdfium.raw.FPDFPage_CloseAnnot(annotation)
    if filled and pdfium.raw.FPDFPage_Flatten(page, pdfium.raw.FLAT_NORMALDISPLAY) == pdfium.raw.FLATTEN_SUCCESS:
        page.close()
        return document[number - 1]
    return page


def check_page(path: Path, page: int, count: int) -> None:
    if not 1 <= page <= count:
        has = "only page 1" if count == 1 else f"pages 1 to {count}"
        raise TieoutError(f"{path}: there is no page {page}. The file has {has}.")


def _check_ends(path: Path) -> None:
    """pdfium rebuilds what it can of a file that was cut short, and would lose the rest without a word."""
    try:
        size = path.stat().st_size
        with path.open("rb") as file:
            head = file.read(_ENDS)
            file.seek(max(size - 16 * _ENDS, 0))
            tail = file.read().rstrip(b"\0 \r\n")[-_ENDS:]
    except OSError as error:
        raise UnreadableFile(path, (error.strerror or "it cannot be opened").lower()) from error
    if size > MAX_FILE_BYTES:
        raise UnreadableFile(path, f"it is over {MAX_FILE_BYTES >> 20} MB", "Split it into shorter files.")
    if b"%PDF-" not in head:
        raise UnreadableFile(path, "it is not a PDF" if size else "it is empty", "Download it again.")
    _, mark, after = tail.rpartition(b"%%EOF")
    if not mark or b" obj" in after:
        raise UnreadableFile(path, "the PDF is cut short", "Download it again.")


def _load(path: Path) -> Any:
    try:
        return pdfium.PdfDocument(path)
    except pdfium.PdfiumError as error:
        if error.err_code in (pdfium.raw.FPDF_ERR_PASSWORD, pdfium.raw.FPDF_ERR_SECURITY):
            remedy = "Open it with its password and save a copy without one."
            raise UnreadableFile(path, "the PDF is password-protected", remedy) from error
        raise UnreadableFile(path, "the PDF is damaged or has no pages", _FETCH_AGAIN) from error
