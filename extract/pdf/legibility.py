"""Whether a page's text layer says what the page shows."""

import re
from typing import Any

import pypdfium2.raw as raw

from .geometry import ASCENT, UNKNOWN, Sheet, moved

_NOT_TEXT = re.compile(f"[{UNKNOWN}\ue000-\uf8ff\u00a1-\u00a6\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u024f]")
_PLAIN_WORD = re.compile(r"\W*(?:[A-Z]?[a-z]*[aeiouy][a-z]*|[A-Z]*[AEIOUY][A-Z]*|\d[\d,.]*|[$-])\W*")


def is_garbled(text: str, sheets: list[Sheet]) -> bool:
    """Whether fonts with no character map, or a wrong one, have made nonsense of more than a few bullets."""
    unmapped = [word for sheet in sheets for word in sheet.words if word.doubt or UNKNOWN in word.text]
    if sum(len(word.text) > 2 for word in unmapped) > 2:
        return True
    if len(text) < 200:
        return False
    return (not text.isascii() and len(_NOT_TEXT.findall(text)) > 0.2 * len(text)) or plain_share(text) < 0.25


def plain_share(text: str) -> float:
    sample = text.split()
    sample = sample[:: len(sample) // 24 + 1]
    return sum(_PLAIN_WORD.fullmatch(word) is not None for word in sample) / len(sample) if sample else 1.0


def is_unseen(page: Any, sheets: list[Sheet]) -> bool:
    """Whether the page looks the same without most of its words. Some OCR lays them under the scan."""
    from PIL import ImageChops

    scale = 800 / max(*page.get_size(), 1)
    texts = list(page.get_objects(filter=[raw.FPDF_PAGEOBJ_TEXT]))
    pictures = []
    for active in (False, True):
        for text in texts:
            raw.FPDFPageObj_SetIsActive(text, active)
        pictures.append(page.render(scale=scale, grayscale=True).to_pil())
    changed = ImageChops.difference(*pictures)
    boxes = [
        moved((word.left, word.base - ASCENT * word.size, word.right, word.base), sheet.to_page)
        for sheet in sheets
        for word in sheet.words
    ]
    seen = sum(changed.crop((a * scale, b * scale, c * scale, d * scale)).getbbox() is not None for a, b, c, d in boxes)
    return 2 * seen < len(boxes)
