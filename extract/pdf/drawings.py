"""The lines and pictures that pdfium finds on a page, in the PDF's own space."""

from collections.abc import Iterator
from ctypes import byref, c_float, c_int, c_uint
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import pypdfium2.raw as raw

from ...model.sources import Box
from . import native
from .geometry import IDENTITY, Matrix, moved, then

THICKEST_RULE = 3.2
SHORTEST_RULE = 1.2
_MOST_SEGMENTS = 4_000
_DEEPEST_FORM = 12


@dataclass(slots=True)
class Drawings:
    strokes: list[Box] = field(default_factory=list)
    """Thin boxes: rules, underlines and strike-outs."""
    pictures: list[Box] = field(default_factory=list)
    curves: int = 0
    """How many curved shapes there are. Text that was turned to outlines is hundreds of them."""


def drawings_of(page: Any) -> Drawings:
    found = Drawings()
    pointer = native.handle(page)
    _collect([native.page_object(pointer, i) for i in range(native.page_object_count(pointer))], found)
    found.strokes += _strike_out_annotations(page)
    return found


def _collect(objects: list[Any], found: Drawings, matrix: Matrix = IDENTITY, depth: int = 0) -> None:
    edges = (c_float * 4)()
    slots = [byref(edges, 4 * index) for index in range(4)]
    for drawn, kind in zip(objects, map(native.object_type, objects), strict=True):
        if kind == raw.FPDF_PAGEOBJ_TEXT:
            continue
        if kind == raw.FPDF_PAGEOBJ_FORM and depth < _DEEPEST_FORM:
            inner = [native.form_object(drawn, i) for i in range(native.form_object_count(drawn))]
            _collect(inner, found, then(matrix_of(drawn), matrix), depth + 1)
        elif native.object_bounds(drawn, *slots):
            box = moved((edges[0], edges[1], edges[2], edges[3]), matrix)
            if _is_thin(box):
                if kind != raw.FPDF_PAGEOBJ_PATH or not _is_white_fill(drawn):
                    found.strokes.append(box)
            elif kind == raw.FPDF_PAGEOBJ_IMAGE:
                found.pictures.append(box)
            elif kind == raw.FPDF_PAGEOBJ_PATH:
                _take_apart(drawn, matrix, found)


def _is_thin(box: Box) -> bool:
    width, height = box[2] - box[0], box[3] - box[1]
    short, long = (width, height) if width < height else (height, width)
    return short <= THICKEST_RULE and long >= SHORTEST_RULE and long >= 1.5 * short


def _is_stroked(path: Any) -> bool:
    fill, stroke = c_int(), c_int()
    native.path_mode(path, byref(fill), byref(stroke))
    return bool(stroke.value)


def _is_white_fill(path: Any) -> bool:
    """Word paints a cell's background in thin white strips, which rule nothing."""
    colour = (c_uint * 4)()
    native.object_fill(path, colour, byref(colour, 4), byref(colour, 8), byref(colour, 12))
    return min(colour[:3]) > 245 and not _is_stroked(path)


def matrix_of(drawn: Any) -> Matrix:
    values = (c_float * 6)(*IDENTITY)
    native.object_matrix(drawn, values)
    a, b, c, d, e, f = values
    return a, b, c, d, e, f


def _take_apart(path: Any, outer: Matrix, found: Drawings) -> None:
    """One path may draw a box, or every rule of a table."""
    count, stroked = native.path_segment_count(path), _is_stroked(path)
    if count > _MOST_SEGMENTS:
        found.curves += count // 20
    if count > _MOST_SEGMENTS or (count <= 5 and not stroked):
        return
    outlines = _outlines(path, count)
    if outlines is None:
        found.curves += 1 + count // 20
        return
    matrix = then(matrix_of(path), outer)
    for points in outlines:
        xs, ys = zip(*points, strict=True)
        boxes = [(*a, *b) for a, b in pairwise(points)] if stroked else [(min(xs), min(ys), max(xs), max(ys))]
        found.strokes += filter(_is_thin, (moved(box, matrix) for box in boxes))


def _outlines(path: Any, count: int) -> list[list[tuple[float, float]]] | None:
    """The corners of each part of a path, or None if it curves."""
    outlines: list[list[tuple[float, float]]] = []
    x, y = c_float(), c_float()
    for index in range(count):
        segment = native.path_segment(path, index)
        kind = native.segment_type(segment)
        if kind == raw.FPDF_SEGMENT_BEZIERTO:
            return None
        if kind == raw.FPDF_SEGMENT_MOVETO or not outlines:
            outlines.append([])
        native.segment_point(segment, byref(x), byref(y))
        outlines[-1].append((x.value, y.value))
    return outlines


def _strike_out_annotations(page: Any) -> list[Box]:
    """A redline made in a PDF editor keeps its strike-outs as annotations, outside the page's drawing."""
    strokes = []
    quad = raw.FS_QUADPOINTSF()
    for index in range(raw.FPDFPage_GetAnnotCount(page)):
        annotation = raw.FPDFPage_GetAnnot(page, index)
        if raw.FPDFAnnot_GetSubtype(annotation) == raw.FPDF_ANNOT_STRIKEOUT:
            for part in range(raw.FPDFAnnot_CountAttachmentPoints(annotation)):
                raw.FPDFAnnot_GetAttachmentPoints(annotation, part, quad)
                start = (quad.x1 + quad.x3) / 2, (quad.y1 + quad.y3) / 2
                strokes.append(moved((*start, (quad.x2 + quad.x4) / 2, (quad.y2 + quad.y4) / 2), IDENTITY))
        raw.FPDFPage_CloseAnnot(annotation)
    return strokes


def clips_of(drawn: Any) -> Iterator[Box]:
    """The box around each path that clips an object."""
    clip, x, y = raw.FPDFPageObj_GetClipPath(drawn), c_float(), c_float()
    for path in range(raw.FPDFClipPath_CountPaths(clip)):
        xs, ys = [], []
        for index in range(min(raw.FPDFClipPath_CountPathSegments(clip, path), _MOST_SEGMENTS)):
            raw.FPDFPathSegment_GetPoint(raw.FPDFClipPath_GetPathSegment(clip, path, index), x, y)
            xs.append(x.value)
            ys.append(y.value)
        if xs:
            yield min(xs), min(ys), max(xs), max(ys)
