"""The pdfium functions that are called for every word or drawing, without ctypes' argument checks.

The checks cost more than the calls. Without them a pointer must be passed as a `c_void_p` or by `byref`,
never as a bare int, which would be cut to 32 bits.
"""

import ctypes
from collections.abc import Callable
from typing import Any

import pypdfium2.raw as raw


def _unchecked(function: Any, result: Any = ctypes.c_int) -> Callable[..., Any]:
    bare = ctypes.PYFUNCTYPE(result)(ctypes.cast(function, ctypes.c_void_p).value or 0)
    bare.argtypes = None  # type: ignore[assignment]
    return bare


class Handle(ctypes.c_void_p):
    """A returned pointer that can be passed straight back: ctypes turns only a plain c_void_p to an int."""


def handle(owner: Any) -> ctypes.c_void_p:
    """The pointer behind one of pypdfium2's objects."""
    return ctypes.cast(owner.raw, ctypes.c_void_p)


char_box = _unchecked(raw.FPDFText_GetLooseCharBox)
char_code = _unchecked(raw.FPDFText_GetUnicode, ctypes.c_uint)
char_is_generated = _unchecked(raw.FPDFText_IsGenerated)
char_is_unmapped = _unchecked(raw.FPDFText_HasUnicodeMapError)
char_matrix = _unchecked(raw.FPDFText_GetMatrix)
char_object = _unchecked(raw.FPDFText_GetTextObject, ctypes.c_void_p)
char_size = _unchecked(raw.FPDFText_GetFontSize, ctypes.c_double)
object_font = _unchecked(raw.FPDFTextObj_GetFont, ctypes.c_void_p)

page_object = _unchecked(raw.FPDFPage_GetObject, Handle)
page_object_count = _unchecked(raw.FPDFPage_CountObjects)
form_object = _unchecked(raw.FPDFFormObj_GetObject, Handle)
form_object_count = _unchecked(raw.FPDFFormObj_CountObjects)
object_bounds = _unchecked(raw.FPDFPageObj_GetBounds)
object_fill = _unchecked(raw.FPDFPageObj_GetFillColor)
object_matrix = _unchecked(raw.FPDFPageObj_GetMatrix)
object_type = _unchecked(raw.FPDFPageObj_GetType)
path_mode = _unchecked(raw.FPDFPath_GetDrawMode)
path_segment = _unchecked(raw.FPDFPath_GetPathSegment, Handle)
path_segment_count = _unchecked(raw.FPDFPath_CountSegments)
segment_point = _unchecked(raw.FPDFPathSegment_GetPoint)
segment_type = _unchecked(raw.FPDFPathSegment_GetType)
