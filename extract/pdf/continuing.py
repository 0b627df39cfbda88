"""A table that goes on over a page without its header takes header and columns from the page before."""

import re

from .tables import Cell, Part, Reading, Table, Text

_NUMBER = re.compile(r"(\d{1,4})(?:\.\d{1,2}|[a-z]{1,2})?\.?")
_DIGITS = re.compile(r"\d+")


def continued(reading: Reading, before: Reading) -> Reading:
    parts, earlier = [part for _, part in reading.parts], [part for _, part in before.parts]
    place = next((index for index, part in enumerate(parts) if isinstance(part, Table)), None)
    last = next((part for part in reversed(earlier) if isinstance(part, Table)), None)
    if place is None or last is None or reading.page != before.page + 1:
        return reading
    reader, table = reading.parts[place]
    assert isinstance(table, Table)
    if table.header_rows or not last.header_rows or not _follows_on(table, last, parts[:place], earlier):
        return reading
    if (places := _places(table, last)) is None:
        return reading
    rows = [[cell._replace(column=places[cell.column]) for cell in row] for row in table.rows]
    header = last.rows[: last.header_rows]
    whole = table._replace(
        rows=header + rows, header_rows=len(header), columns=last.columns, header_page=last.header_page or before.page
    )
    return reading._replace(parts=[*reading.parts[:place], (reader, whole), *reading.parts[place + 1 :]])


def _follows_on(table: Table, last: Table, above: list[Part], earlier: list[Part]) -> bool:
    """Its lines count on. Or, with no numbers, nothing stands above it but the running heads."""
    ended, begun = _counts(last.rows[last.header_rows :]), _counts(table.rows)
    if ended and begun:
        return 0 <= begun[0] - ended[-1] <= 3
    running = {_DIGITS.sub("", part.text) for part in earlier if isinstance(part, Text)}
    texts = [part.text for part in above if isinstance(part, Text)]
    same = all(_DIGITS.sub("", text) in running or "continued" in text.lower() for text in texts)
    return same and not ended and not begun


def _counts(rows: list[list[Cell]]) -> list[int]:
    matches = (_NUMBER.fullmatch(row[0].text) for row in rows if row[0].column == 0)
    counts = [int(match[1]) for match in matches if match]
    return counts if 2 * len(counts) >= len(rows) else []


def _places(table: Table, last: Table) -> list[int] | None:
    """For each of its columns, the one of the page before that it stands under. None unless all do."""
    places = []
    for left, right in table.columns:
        shares = [min(right, end) - max(left, start) for start, end in last.columns]
        if max(shares) <= 0:
            return None
        places.append(shares.index(max(shares)))
    return places if places == sorted(set(places)) else None
