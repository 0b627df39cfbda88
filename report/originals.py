"""Pieces of the filed document itself, to set beside a finding."""

import base64
import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..extract.reading import read_bytes
from ..extract.text.decoding import decode
from ..model.errors import TieoutError
from ..model.filing import Filing
from ..model.sources import Source

MOST_CROPS = 200
"""A crop weighs some 20 kB, and the page has to stay small enough to send by mail."""


@dataclass(frozen=True, slots=True)
class Original:
    picture: str | None = None
    """A PNG in base 64."""
    text: str | None = None
    missing: str | None = None
    """Why there is neither."""


def originals(filing: Filing, sources: Sequence[Source]) -> dict[Source, Original]:
    """A crop of the page for each source in a PDF, and the line itself for each in a text file."""
    wanted = [source for source in dict.fromkeys(sources) if source.box or source.text_line]
    if not wanted or filing.format not in ("pdf", "text"):
        return {}
    path = Path(filing.path)
    try:
        data = read_bytes(path)
        # A picture of some later version of the file would be false evidence.
        if hashlib.sha256(data).hexdigest() != filing.sha256:
            return dict.fromkeys(wanted, Original(missing=f"{path.name} has changed since it was read"))
        return _crops(path, wanted) if filing.format == "pdf" else _lines(decode(data, path), wanted)
    except TieoutError:
        return dict.fromkeys(wanted, Original(missing=f"{path.name} could not be opened again"))


def _crops(path: Path, sources: list[Source]) -> dict[Source, Original]:
    from ..extract.pdf.pictures import crops

    pictures = (Original(base64.b64encode(png).decode("ascii")) for png in crops(path, sources[:MOST_CROPS]))
    beyond = Original(missing=f"only the first {MOST_CROPS} findings have a crop")
    return dict.fromkeys(sources, beyond) | dict(zip(sources, pictures, strict=False))


def _lines(text: str, sources: list[Source]) -> dict[Source, Original]:
    lines = dict(enumerate(text.split("\n"), 1))
    return {source: Original(text=lines.get(source.text_line or 0)) for source in sources}
