"""Finding the exhibit, line and column that a reference names."""

import re
from collections import Counter, defaultdict
from functools import cached_property, lru_cache

from rapidfuzz import fuzz

from ..filing import Cell, Exhibit, Filing, Row, Table
from ..periods import month_in
from ..wording import says_total, stands_for, words

_KINDS = {"ex": "Exhibit", "ws": "Worksheet", "w/": "Worksheet", "wo": "Worksheet", "at": "Attachment"}
_KINDS |= {"ap": "Appendix", "sc": "Schedule", "st": "Statement", "ta": "Table"}
_NUMBERED = re.compile(
    r"(?i:(exhibit|exh?|worksheet|ws|w/s|attachment|attach|att|appendix|app|schedule|sch|statement|table)"
    r"\.? ?(?:no\. )?)((?:[A-Z]{1,5} ?[-‐] ?)?\d+[A-Za-z]?(?:[-‐]\d+[A-Za-z]?)?|(?<= )[A-Z]{1,2}(?:-[A-Z]+)?)"
)
_NOT_NAME = frozenset({"wp", "ws", "workpaper"})


def numbered_name(text: str) -> str | None:
    """`Exh. 1b` and `WS4` in full: `Exhibit 1b`, `Worksheet 4`. None for a name made of words."""
    match = _NUMBERED.fullmatch(text)
    return match and f"{_KINDS[match[1][:2].lower()]} {re.sub(' ?[-‐] ?', '-', match[2])}"


def line_order(line: str) -> tuple[int, str]:
    """Sorts 26 before 26.1 before 27, and an open end such as `1[]` after its sublines."""
    match = re.match(r"\d+", line)
    return (int(match[0]), line[match.end() :].lower().replace("[]", "~")) if match else (0, line)


class Sheet:
    """An exhibit's rows in one list, whatever table they are in. A position is an index into it."""

    def __init__(self, exhibit: Exhibit) -> None:
        self.exhibit = exhibit
        self.rows: list[Row] = list(exhibit.rows)
        self.tables: list[Table] = [table for table in exhibit.tables for _ in table.rows]
        self._lines: defaultdict[str, list[int]] = defaultdict(list)
        for position, row in enumerate(self.rows):
            if row.line:
                self._lines[row.line.lower()].append(position)

    def position(self, line: str, near: Table | None = None, page: str | None = None) -> int | None:
        """Where line numbers restart, the one on `page`, else in or beside the table `near`, else the one before."""
        found = self._lines.get(line.lower(), [])
        if page is not None and any(table.page for table in self.exhibit.tables):
            found = [position for position in found if self.tables[position].page == page]
        if len(found) > 1 and near is not None:
            earlier = [position for position in found if self.tables[position].number <= near.number]
            own = [position for position in earlier if self.tables[position] is near]
            on_page = [position for position in found if near.page and self.tables[position].page == near.page]
            found = own or on_page or earlier[-1:] or found
        return next((position for position in found if self.rows[position].cells), found[0] if found else None)

    def position_of(self, cell: Cell) -> int:
        return sum(len(table.rows) for table in self.exhibit.tables[: cell.table - 1]) + cell.row - 1

    @cached_property
    def filled(self) -> dict[int, set[str]]:
        """The columns that hold any figure, by table number."""
        return {table.number: {c.column for row in table.rows for c in row.cells} for table in self.exhibit.tables}

    @cached_property
    def subheaders(self) -> dict[int, list[Row]]:
        """The rows that print new headings over the columns, by table number."""
        return {t.number: [row for row in t.rows if not row.cells and len(row.texts) > 1] for t in self.exhibit.tables}

    @cached_property
    def mostly_percent(self) -> dict[int, set[str]]:
        """The columns in which percentages are the rule, by table number."""
        found = {}
        for table in self.exhibit.tables:
            lead: Counter[str] = Counter()
            for cell in (cell for row in table.rows for cell in row.cells if cell.value):
                lead[cell.column] += 1 if cell.figure.percent else -1
            found[table.number] = {column for column, count in lead.items() if count >= 0}
        return found

    @cached_property
    def by_label(self) -> dict[tuple[str, ...], list[int]]:
        found: defaultdict[tuple[str, ...], list[int]] = defaultdict(list)
        for position, row in enumerate(self.rows):
            if row.cells and row.label:
                found[words(row.label)].append(position)
        return dict(found)

    def lettered(self, position: int, letter: str, own: str | None = None) -> str:
        """The name of the column that a reference calls `letter`. It may not exist."""
        table = self.tables[position]
        for column in table.columns:
            if column.letter and column.letter.lower() == letter.lower():
                return column.name
        # `6a + 7a` over columns a1, a2 and so on means each of them in turn.
        family = [
            c.name
            for c in table.columns
            if c.letter and re.fullmatch(rf"{re.escape(letter)}(\d|\[\])", c.letter, re.IGNORECASE)
        ]
        if family:
            return own if own in family else family[0]
        # A header without letters is cited as if its figures ran a, b, c.
        if len(letter) == 1 and letter.isalpha():
            index = ord(letter.lower()) - ord("a")
            filled = [column for column in table.columns if column.name in self.filled[table.number]]
            if (
                0 <= index < len(filled)
                and not filled[index].letter
                and all(column.letter in (None, chr(ord("a") + n)) for n, column in enumerate(filled))
            ):
                return filled[index].name
        return letter

    def alike(self, position: int, heading: str) -> Cell | None:
        """The figure on a line whose column means what `heading` does: the same month, or the same words."""
        table, month, wanted = self.tables[position], month_in(heading), words(heading)
        found = []
        for cell in self.rows[position].cells if wanted else ():
            other = table.heading(cell.column)
            same_month = month and (theirs := month_in(other)) and theirs[1] == month[1]
            if same_month or _same_heading(wanted, words(other)):
                found.append(cell)
        return found[0] if len(found) == 1 else None

    def total(self, position: int) -> Cell | None:
        table = self.tables[position]
        totals = [c for c in self.rows[position].cells if says_total(table.heading(c.column))]
        return totals[0] if len(totals) == 1 else None


def _same_heading(one: tuple[str, ...], other: tuple[str, ...]) -> bool:
    """`Wholesale non-PTF` is `Non-PTF`, and neither is `PTF`."""
    short, long = sorted((one, other), key=len)
    rest = long[: len(long) - len(short)]
    return bool(short) and long[len(rest) :] == short and len(rest) < 2 and "non" not in rest


class Index:
    def __init__(self, filing: Filing) -> None:
        self.filing = filing
        self.sheets = {exhibit.name: Sheet(exhibit) for exhibit in filing.exhibits}
        self._numbered = {(numbered_name(name) or name).casefold(): sheet for name, sheet in self.sheets.items()}
        # "Attachment H-9" can be titled "Formula Rate, Appendix A", and be cited by that.
        for sheet in self.sheets.values():
            if alias := numbered_name(re.split(r" [-–—]+ |[,:] ", sheet.exhibit.title)[-1]):
                self._numbered.setdefault(alias.casefold(), sheet)
        self._found: dict[str, Sheet | None] = {}

    def sheet(self, cited: str) -> Sheet | None:
        """A workpaper is cited by an approximate name: `WP Prot DTA(L) Amort by Year`."""
        if cited not in self._found:
            numbered = numbered_name(cited)
            exact = self._numbered.get((numbered or cited).casefold())
            self._found[cited] = exact or (None if numbered else self._approximately(cited))
        return self._found[cited]

    def _approximately(self, cited: str) -> Sheet | None:
        wanted = tuple(word for word in words(cited) if word not in _NOT_NAME)
        scores = [
            (max(_likeness(wanted, text) for text in _names(sheet.exhibit)), sheet) for sheet in self.sheets.values()
        ]
        scores.sort(key=lambda pair: -pair[0])
        clear = len(scores) == 1 or scores[0][0] > scores[1][0]
        return scores[0][1] if wanted and clear and scores[0][0] >= 0.5 else None


def _names(exhibit: Exhibit) -> list[str]:
    return [exhibit.name, exhibit.title.partition("*")[0]]


@lru_cache(maxsize=4096)
def _name_words(name: str) -> tuple[tuple[str, ...], str]:
    have = tuple(word for word in words(name) if word not in _NOT_NAME)
    return have, "".join(word[0] for word in have)


def _likeness(wanted: tuple[str, ...], name: str) -> float:
    """The share of the name's words that the citation accounts for, or 0 if it has a word that the name lacks."""
    have, initials = _name_words(name)
    if not all(short[0] in initials for short in wanted):
        return 0.0
    used: set[int] = set()
    for short in wanted:
        matches = [
            n for n, word in enumerate(have)
            if stands_for(short, word) or (short[0] == word[0] and (len(short) == 1 or fuzz.ratio(short, word) > 88))
        ]  # fmt: skip
        if not matches and len(short) > 2 and short in initials:
            matches = list(range(initials.index(short), initials.index(short) + len(short)))
        if not matches:
            return 0.0
        used.update(matches)
    return len(used) / len(have) if have else 0.0
