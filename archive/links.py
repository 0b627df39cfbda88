"""What a series needs from the matching of two filings: which figure follows which."""

import json
import zlib
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from ..reconcile.years.pairs import Matching, PairKind

_DOUBTFUL = "the match with the earlier line is doubtful"
_FLIPPED = "the sign convention changed; earlier values follow the latest"


class Link(NamedTuple):
    """Figures are named by their positions in their filings."""

    old: int | None
    """None where lines were merged or split. The new figure then starts a series, and `note` says why."""
    new: int
    sign_flipped: bool
    doubtful: bool
    note: str | None


def links_of(matching: Matching, old: Mapping[str, int], new: Mapping[str, int]) -> Iterator[Link]:
    for pair in matching.pairs:
        for change in pair.changes:
            if pair.kind in (PairKind.MERGED, PairKind.SPLIT):
                origin = f"{pair.kind.value} from {'; '.join(line.label for line in pair.old)}"
                yield from (Link(None, new[cell.address], False, False, origin) for cell in change.new)
            elif len(change.old) == len(change.new) == 1:
                ends = old[change.old[0].address], new[change.new[0].address]
                note = "; ".join([_DOUBTFUL] * pair.doubtful + [_FLIPPED] * change.sign_flipped) or None
                yield Link(*ends, change.sign_flipped, pair.doubtful, note)


def dump_links(links: Iterable[Link]) -> bytes:
    return zlib.compress(json.dumps(list(links), separators=(",", ":")).encode())


def load_links(data: bytes) -> list[list[Any]]:
    """The fields of each Link. The one writer reads them all, and making records would slow every worker."""
    return list(json.loads(zlib.decompress(data)))
