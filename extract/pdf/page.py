"""Reading one page: by pdfium first, and again by another reader where that reading is in doubt."""

from dataclasses import replace
from typing import Any

from ...model.sources import Box
from .arranging import arrange
from .document import page_of
from .drawings import Drawings, drawings_of
from .geometry import Sheet, moved
from .legibility import is_garbled, is_unseen, plain_share
from .proofing import proofed
from .sums import is_sound, support
from .tables import Part, Problem, Reading, Table, overlaps
from .tesseract import HOW_TO_INSTALL, OcrFailed, tesseract_program
from .textlayer import TextLayer

NEEDS_OCR, UNREADABLE = "page-needs-ocr", "page-unreadable"

SCAN_SHARE = 0.5
"""Pictures that cover this much of a page are a scan of it."""
PICTURE_SHARE = 0.06
"""A smaller picture is a logo or a signature."""
OUTLINED_LETTERS = 150


def read_page(document: Any, number: int) -> Reading:
    try:
        page = page_of(document, number)
        try:
            return _read(document, page, number)
        finally:
            page.close()
    except OcrFailed as error:
        return Reading(number, [], Problem(UNREADABLE, f"{error}."))
    except Exception as error:
        # One page that defeats a reader must not cost the user the others. It is listed instead.
        cause = f"the PDF is damaged there, or tieout cannot follow its layout ({type(error).__name__})."
        return Reading(number, [], Problem(UNREADABLE, cause))


def _read(document: Any, page: Any, number: int) -> Reading:
    drawn, layer = drawings_of(page), TextLayer(page)
    sheets = layer.sheets(drawn.strokes)
    pictures = [moved(box, layer.to_page) for box in drawn.pictures]
    width, height = page.get_size()
    scanned = sum(map(_area, pictures)) > SCAN_SHARE * width * height
    words = sum(len(sheet.words) for sheet in sheets)
    if not layer.text and drawn == Drawings():
        return _blank(document, number)
    if is_garbled(layer.text, sheets):
        legible = plain_share(layer.text) > 0.5
        return _by_ocr(page, number, _arranged("pdfium", sheets) if legible else [])
    if scanned and words and (layer.is_invisible() or is_unseen(page, sheets)):
        return _over_ocr_layer(page, number, sheets)
    parts = _arranged("pdfium", sheets)
    if not _has_table(parts) and _is_picture_of_text(drawn, words, scanned=scanned):
        return _by_ocr(page, number, parts)
    if any(isinstance(part, Table) and part.crowded for _, part in parts) and layer.drop_hidden():
        sheets = layer.sheets(drawn.strokes)
        parts = _arranged("pdfium", sheets)
    if not is_sound([part for _, part in parts]):
        parts = _best_of_second_readings(document, number, sheets, parts, pictures)
    large = [box for box in _stacked(pictures) if _area(box) > PICTURE_SHARE * width * height]
    return _with_pictured_tables(page, number, parts, [box for box in large if _is_bare(box, parts)])


def _is_bare(picture: Box, parts: list[tuple[str, Part]]) -> bool:
    """No text stands on it, as it does on a background or a form, bar a caption at its edge."""
    on_it = [part for _, part in parts if overlaps(picture, part.box)]
    return len(on_it) < 3 and not any(isinstance(part, Table) for part in on_it)


def _blank(document: Any, number: int) -> Reading:
    from .second import is_truly_blank

    damaged = Problem(UNREADABLE, "the PDF is damaged there. Download it again.")
    return Reading(number, [], None if is_truly_blank(document, number) else damaged)


def _area(box: Box) -> float:
    return (box[2] - box[0]) * (box[3] - box[1])


def _arranged(reader: str, sheets: list[Sheet]) -> list[tuple[str, Part]]:
    return [(reader, part) for sheet in sheets for part in arrange(sheet)]


def _has_table(parts: list[tuple[str, Part]]) -> bool:
    return any(isinstance(part, Table) for _, part in parts)


def _is_picture_of_text(drawn: Drawings, words: int, *, scanned: bool) -> bool:
    """A scan, or text turned to outlines. A docket stamp is often the only real text on either."""
    return words < 60 and (
        scanned or drawn.curves > OUTLINED_LETTERS or (not words and (drawn.curves > 20 or bool(drawn.pictures)))
    )


def _by_ocr(page: Any, number: int, otherwise: list[tuple[str, Part]]) -> Reading:
    if tesseract_program() is None:
        return Reading(
            number,
            otherwise,
            Problem(NEEDS_OCR, f"a scan, or text in a font with no character map, needs OCR. {HOW_TO_INSTALL}"),
        )
    parts = _scanned(page)
    return Reading(number, [("ocr", part) for part in parts] or otherwise)


def _scanned(page: Any, within: Box | None = None) -> list[Part]:
    from .ocr import read_scan

    sheet = read_scan(page, within)
    return _arranged_from_ocr([sheet]) if sheet and sheet.words else []


def _arranged_from_ocr(sheets: list[Sheet]) -> list[Part]:
    return [proofed(part) for sheet in sheets for part in arrange(sheet)]


def _over_ocr_layer(page: Any, number: int, sheets: list[Sheet]) -> Reading:
    """A scanner's own OCR will do for prose. A table is read afresh, and the layer kept only if better."""
    layer = _arranged_from_ocr([replace(sheet, in_drawn_order=False) for sheet in sheets])
    words = [word.text for sheet in sheets for word in sheet.words]
    prose = len(words) > 60 and sum(word.isalpha() for word in words) > 0.7 * len(words)
    if tesseract_program() and (not prose or any(isinstance(part, Table) for part in layer)):
        fresh = _scanned(page)
        if fresh and support(fresh).sums >= support(layer).sums:
            layer = fresh
    return Reading(number, [("ocr", part) for part in layer])


def _best_of_second_readings(
    document: Any, number: int, sheets: list[Sheet], first: list[tuple[str, Part]], pictures: list[Box]
) -> list[tuple[str, Part]]:
    from .second import second_readings

    sheet = max(sheets, key=lambda each: len(each.words))
    # Neither of the other readers knows a strike-out from a rule, and both would bring deleted digits back.
    if sheet.struck:
        return first
    others = _arranged("pdfium", [each for each in sheets if each is not sheet])
    best = [("pdfium", part) for part in arrange(sheet)]
    borne_out = support([part for _, part in best])
    # A table's rules may be part of a picture behind it, where only camelot can see them.
    tables = [part for _, part in best if isinstance(part, Table)]
    ruled = any(table.ruled or any(overlaps(table.box, box) for box in pictures) for table in tables)
    for reading in second_readings(document, number, sheet, best, ruled=ruled):
        if (other := support([part for _, part in reading])).beats(borne_out):
            best, borne_out = reading, other
        if not borne_out.in_doubt:
            break
    return best + others if sheet is sheets[0] else others + best


def _stacked(pictures: list[Box]) -> list[Box]:
    """A printer driver may cut one picture into strips."""
    whole: list[Box] = []
    for box in sorted(pictures, key=lambda each: (round(each[0]), each[1])):
        if whole and abs(whole[-1][0] - box[0]) < 1 and abs(whole[-1][2] - box[2]) < 1 and box[1] < whole[-1][3] + 1:
            whole[-1] = (*whole[-1][:3], max(box[3], whole[-1][3]))
        else:
            whole.append(box)
    return whole


def _with_pictured_tables(page: Any, number: int, parts: list[tuple[str, Part]], pictures: list[Box]) -> Reading:
    """A table pasted into testimony is often a picture. A chart or a photograph adds nothing."""
    if pictures and tesseract_program() is None:
        return Reading(
            number, parts, Problem(NEEDS_OCR, f"a picture there may hold a table, and needs OCR. {HOW_TO_INSTALL}")
        )
    for box in pictures:
        found = _scanned(page, box)
        borne_out = support(found)
        if borne_out.figures > max(5, 4 * borne_out.flaws):
            place = sum(part.box[1] < box[1] for _, part in parts)
            parts = [*parts[:place], *(("ocr", part) for part in found), *parts[place:]]
    return Reading(number, parts)
