"""Pictures of a PDF's pages: how a page was divided up, and where a figure stands."""

from collections import defaultdict
from collections.abc import Sequence
from io import BytesIO
from pathlib import Path
from typing import Any

from PIL import Image, ImageDraw
from pypdfium2 import PdfiumError

from ...model.errors import UnreadableFile
from ...model.sources import Box, Source
from .document import check_page, opened
from .geometry import quarters_of
from .page import read_page
from .tables import Table, around
from .tesseract import OcrFailed, tesseract_program
from .textlayer import TextLayer

SCALE = 2.5
"""Pixels to the point, which keeps four-point type legible."""
LONGEST_SIDE = 5_000
STRIP_REACH = 2.6
"""How far a crop reaches above and below its cell, in heights of the cell."""

_MARK, _TEXT, _ROW, _DOUBT = (200, 30, 30), (150, 150, 150), (0, 130, 60), (230, 0, 0)
_COLUMNS = (0, 90, 255), (255, 140, 0), (150, 0, 200)
# The turns that bring text upright, by how many quarters clockwise it needs.
_TURNS = {1: Image.Transpose.ROTATE_270, 2: Image.Transpose.ROTATE_180, 3: Image.Transpose.ROTATE_90}


def debug_picture(path: Path, page: int) -> bytes:
    """A PNG of the page: rows in green, columns in colours, cells in doubt in red, other text in grey."""
    with opened(path) as document:
        check_page(path, page, len(document))
        parts = [part for _, part in read_page(document, page).parts]
        image, scale, _ = _rendered(document, path, page)
    draw = ImageDraw.Draw(image, "RGBA")
    for part in parts:
        if isinstance(part, Table):
            _draw_table(draw, part, scale)
        else:
            draw.rectangle(_pixels(part.box, scale), outline=_TEXT)
    return _png(image)


def _draw_table(draw: ImageDraw.ImageDraw, table: Table, scale: float) -> None:
    columns: defaultdict[int, list[Box]] = defaultdict(list)
    for index, row in enumerate(table.rows):
        if index >= table.header_rows:
            draw.rectangle(_pixels(around([cell.box for cell in row]), scale), outline=_ROW)
        for cell in row:
            draw.rectangle(_pixels(cell.box, scale), fill=(*_COLUMNS[cell.column % 3], 50))
            if cell.doubt:
                draw.rectangle(_pixels(cell.box, scale, 2), outline=_DOUBT, width=3)
            if cell.span == 1:
                columns[cell.column].append(cell.box)
    for column, boxes in columns.items():
        draw.rectangle(_pixels(around(boxes), scale, 1), outline=_COLUMNS[column % 3], width=2)


def crops(path: Path, sources: Sequence[Source]) -> list[bytes]:
    """For each source, a PNG of the strip of its page that holds its row, upright, with its box marked.

    A source with no box gives its whole page.
    """
    wanted: defaultdict[int, list[int]] = defaultdict(list)
    for index, source in enumerate(sources):
        wanted[source.page or 0].append(index)
    found: dict[int, bytes] = {}
    with opened(path) as document:
        for page, indices in wanted.items():
            check_page(path, page, len(document))
            image, scale, quarters = _rendered(document, path, page)
            for index in indices:
                box = sources[index].box
                found[index] = _png(_strip(image, _pixels(box, scale, 3), quarters) if box else image)
    return [found[index] for index in range(len(sources))]


def _rendered(document: Any, path: Path, number: int) -> tuple[Image.Image, float, int]:
    """The page as displayed, its pixels to the point, and the quarter turns that bring its text upright."""
    try:
        page = document[number - 1]
    except PdfiumError as error:
        raise UnreadableFile(path, f"page {number} is damaged and cannot be drawn") from error
    try:
        scale = min(SCALE, LONGEST_SIDE / max(*page.get_size(), 1))
        image = page.render(scale=scale).to_pil().convert("RGB")
        sheet = max(TextLayer(page).sheets([]), key=lambda each: len(each.words), default=None)
        if sheet is not None and len(sheet.words) >= 20:
            return image, scale, quarters_of(sheet.to_page)
        return image, scale, _quarters_of_scan(page)
    finally:
        page.close()


def _quarters_of_scan(page: Any) -> int:
    from .ocr import upright_scan

    try:
        found = upright_scan(page) if tesseract_program() else None
    except OcrFailed:
        return 0
    return quarters_of(found[0].to_page) if found else 0


def _strip(page: Image.Image, box: Box, quarters: int) -> Image.Image:
    left, top, right, bottom = box
    if quarters % 2:
        reach = STRIP_REACH * min(right - left, 14 * SCALE)
        window = max(left - reach, 0), 0.0, min(right + reach, page.width), float(page.height)
    else:
        reach = STRIP_REACH * min(bottom - top, 14 * SCALE)
        window = 0.0, max(top - reach, 0), float(page.width), min(bottom + reach, page.height)
    x, y = int(window[0]), int(window[1])
    strip = page.crop((x, y, max(int(window[2]), x + 1), max(int(window[3]), y + 1)))
    mark = left - x, top - y, right - x, bottom - y
    ImageDraw.Draw(strip, "RGBA").rectangle(mark, fill=(255, 220, 0, 60), outline=_MARK, width=2)
    return _without_margins(strip.transpose(_TURNS[quarters]) if quarters else strip)


def _without_margins(strip: Image.Image) -> Image.Image:
    ink = strip.convert("L").point(lambda level: 255 * (level < 200)).getbbox()
    return strip.crop((max(ink[0] - 12, 0), 0, min(ink[2] + 12, strip.width), strip.height)) if ink else strip


def _pixels(box: Box, scale: float, margin: float = 0) -> Box:
    left, top, right, bottom = (edge * scale for edge in box)
    return left - margin, top - margin, max(left, right) + margin, max(top, bottom) + margin


def _png(image: Image.Image) -> bytes:
    file = BytesIO()
    image.quantize(64, Image.Quantize.FASTOCTREE).save(file, "PNG")
    return file.getvalue()
