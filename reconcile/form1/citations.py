"""Reads Form 1 citations in the styles that filings print: `FF1 at 207:58g`, `p117.62-67.c` and the rest."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import lru_cache

from ...model.errors import TieoutError
from ...model.figures import DASHES
from ...model.limits import MAX_FORMULA_LENGTH
from .linemap import first_page, is_page, line_order, schedule_at


class BadCitation(TieoutError):
    """Text that is no citation, or a citation of a place that the form does not have."""


@dataclass(frozen=True, slots=True)
class Term:
    """One line, or a range of lines, in one column."""

    page: str
    line: str | None = None
    column: str | None = None
    last: str | None = None
    sign: int = 1

    def __str__(self) -> str:
        lines = f"{self.line}-{self.last}" if self.last else self.line or ""
        return f"{self.page}:{lines}{self.column or ''}".rstrip(":")


Terms = tuple[Term, ...]


@dataclass(frozen=True, slots=True)
class Citation:
    terms: Terms
    alternatives: tuple[Terms, ...] = ()
    """A second place given in parentheses, or the other sense of a hyphen."""
    rest: str = ""
    """The clause with the citation taken out."""


def write_terms(terms: Terms) -> str:
    return " ".join(f"{'-' if term.sign < 0 else '+'} {term}" for term in terms).removeprefix("+ ")


# One character for one, so that positions hold in the printed text. Conversion turns column letters Cyrillic.
_PLAIN = str.maketrans(
    "ABCDEFGHIJKLMNOPQRSTUVWXYZ" + "асеорхАСЕОРХ" + DASHES + "\xa0\u2009\u202f\t\n_",
    "abcdefghijklmnopqrstuvwxyz" + "aceopxaceopx" + "-" * len(DASHES) + "      ",
)
_FORM = r"(?:ff ?-?1|(?:ferc )?form ?(?:no\.? ?|#)?1)(?![\d.]?\d|-?[fq]\b)"
_PAGE_WORD = r"(?:pages?|pgs?|pp?)(?![a-z])\.? ?"
_LINE_WORD = r"(?:lines?|lns?|ll?|rows?)\.? ?(?=\d)"
_LETTER = r"(?!l\.? ?\d)[a-o](?![a-z/])"
_ANOTHER_WORD = r" ?(?!(?:and|to|thru|through|less|minus|plus|ff|fn|footnote|note|see)(?![a-z]))[a-z]{2}"

_SLASHED = re.compile(r"\b([1-4]\d\d[ab]?)([/-])(\d{1,3})\2(?=[a-o]\b)")
_MAY_CITE = re.compile(r"(?<![\d,])[1-4]\d\d(?!\d)")
_OPENING = re.compile(
    rf"""(?<![a-z\d])(?P<form>{_FORM}[ ,:.(-]*(?:at\b|on\b)?[ :]*)?(?P<word>{_PAGE_WORD})?
         (?<![\d$])(?<!\d[.,:])(?P<page>[1-4]\d\d)(?!\d|,\d\d\d|%)""".replace("\n         ", "")
)
_PAGE_LETTER = re.compile(r"\(?([ab])\)?(?![a-z])")
_PAGE_SPAN = re.compile(r" ?- ?([1-4]\d\d)[ab]?(?:\.\d(?=:))?(?!\d)")
_CONTINUATION = re.compile(r"\.(\d)(?=(:)|[ .,]+(?:" + _LINE_WORD + r")?\d|-[a-o]\b| *$| *[,;)])")
_LEAD_IN = re.compile(r"[ ,:.]*(?:-(?=[a-o]\b))?(?:at\b ?)?(?:(?:sum|total)(?: of)?\b ?)?\[?")
_COLUMN = re.compile(
    rf"[ .,:]*(?:(?:col(?:umn)?s?\b\.?|(?<=, )c\.) ?\(?([a-z])\b\)?|\(([a-o])\))|[.:]?({_LETTER})"
    rf"|[.:]? ({_LETTER})(?!{_ANOTHER_WORD})|, ?({_LETTER})(?= *$| *[;)])"
)
_LINE = re.compile(
    rf"\.?(?:{_LINE_WORD})?(?:(\d{{1,3}}(?:\.\d{{1,2}}(?!\d))?)(?!\d|,\d\d\d(?![\d.a-o])|%|-[a-z]{{2}}|/)|x\b)"
)
_JOIN = re.compile(
    r"\]? *(?:(?P<range>to\b|thru\b|through\b|:)|(?P<less>less\b|minus\b)|(?P<hyphen>-)"
    r"|(?P<plus>\+|plus\b)|,? *(?:&|and\b)|,) *"
)
_WORD_FOLLOWS = re.compile(_ANOTHER_WORD)


@dataclass(frozen=True, slots=True)
class _Piece:
    """A term as printed, before the lines and columns that it shares with its neighbours are filled in."""

    join: str
    term: Term
    repeats_page: bool = False


class _Reader:
    def __init__(self, text: str, position: int) -> None:
        self.text, self.position = text, position

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        match = pattern.match(self.text, self.position)
        if match:
            self.position = match.end()
        return match

    def page(self, page: str) -> str:
        """The rest of a page number. The `b` of `401b` is the page's; the `i` of `263i` is a column."""
        letter = _PAGE_LETTER.match(self.text, self.position)
        if letter and is_page(page + letter[1]):
            page, self.position = page + letter[1], letter.end()
        span = _PAGE_SPAN.match(self.text, self.position)
        if span and 0 <= int(span[1]) - int(page[:3]) <= 3:
            self.position = span.end()
        onward = _CONTINUATION.match(self.text, self.position)
        if onward:
            # `278.1.5f` is on a continuation page, but `336.1.f` and `336.5.1.f` are lines of page 336.
            schedule = schedule_at(page, None)
            if onward[2] or schedule is None or schedule.is_list:
                page, self.position = f"{page}.{onward[1]}", onward.end()
        return page

    def column(self) -> str | None:
        match = self.take(_COLUMN)
        return next(filter(None, match.groups())) if match else None

    def place(self, page: str) -> Term | None:
        """A line with or without its column, or a column with or without its line."""
        start = self.position
        if line := self.take(_LINE):
            column = self.column()
            if column or not _WORD_FOLLOWS.match(self.text, self.position):
                return Term(page, _line_number(line[1]), column)
        elif column := self.column():
            line = self.take(re.compile(rf"[ ,]+{_LINE_WORD}(\d{{1,3}}(?:\.\d{{1,2}})?)(?!\d)"))
            return Term(page, _line_number(line[1]) if line else None, column)
        self.position = start
        return None

    def first_on_page(self, opening: re.Match[str]) -> Term:
        self.position = opening.end()
        page = self.page(opening["page"])
        after_page = self.position
        another = re.compile(r", ?([2-4]\d\d)\b").match(self.text, self.position)
        self.take(_LEAD_IN)
        term = None if another and _is_known(another[1]) else self.place(page)
        if term is None:
            self.position = after_page
        return term or Term(page)

    def next_piece(self, before: Term) -> _Piece | None:
        start = self.position
        join = self.take(_JOIN)
        if join:
            kind = join.lastgroup or "list"
            kind = "spaced hyphen" if kind == "hyphen" and " " in join[0] else kind
            opening = _OPENING.match(self.text, self.position)
            if opening and self._turns_page(opening, before):
                return _Piece(kind, self.first_on_page(opening), repeats_page=True)
            # In `p207.58.g - Line 5` the line is the exhibit's own.
            own_line = re.compile(_LINE_WORD).match(self.text, self.position)
            term = self.place(before.page) if before.line or before.column else None
            if term and not (own_line and before.column and not term.column):
                return _Piece(kind, term)
        self.position = start
        return None

    def _turns_page(self, opening: re.Match[str], before: Term) -> bool:
        page = opening["page"]
        if opening["form"] or opening["word"]:
            return _is_known(page)
        more = re.compile(r"[ab]?[.:](?:\d+[.:]?[a-o]|\d+[-.,]\d|[a-o]\b(?<=:.))|[ab]?:\d").match(
            self.text, opening.end()
        )
        return _is_known(page) and (more is not None or int(page) >= 200 or not (before.line or before.column))

    def pieces(self, opening: re.Match[str]) -> list[_Piece]:
        found = [_Piece("list", self.first_on_page(opening))]
        while piece := self.next_piece(found[-1].term):
            found.append(piece)
        if self.text.count("[", opening.start(), self.position):
            self.take(re.compile(r"\]"))
        return found


def _line_number(text: str | None) -> str | None:
    return (text.lstrip("0") or "0") if text and not text.startswith("0.") else text


def _is_known(page: str) -> bool:
    return is_page(page) or is_page(f"{page}a")


def _is_range(before: Term, piece: _Piece, has_plus: bool) -> tuple[bool, bool]:
    """Whether a join spans lines, and whether that is in doubt: a hyphen can span or subtract."""
    term = piece.term
    can_span = (
        before.line is not None
        and term.line is not None
        and before.last is None
        and first_page(before.page) == first_page(term.page)
        and before.column in (None, term.column or before.column)
        and line_order(before.line) < line_order(term.line)
    )
    if not can_span or piece.join in ("list", "plus", "less"):
        return False, False
    if piece.join == "range" or before.column is None or (piece.join == "hyphen" and not piece.repeats_page):
        return True, False
    adjacent = line_order(term.line or "0")[0] - line_order(before.line or "0")[0] == 1
    return not (adjacent or has_plus or (piece.repeats_page and piece.join == "spaced hyphen")), True


def _terms(pieces: list[_Piece], *, other_sense: bool = False) -> Terms:
    has_plus = any(piece.join == "plus" for piece in pieces)
    terms: list[Term] = []
    for piece in pieces:
        term = piece.term
        spans, doubtful = _is_range(terms[-1], piece, has_plus) if terms else (False, False)
        if spans != (doubtful and other_sense):
            terms[-1] = replace(terms[-1], last=term.line, column=terms[-1].column or term.column)
        elif terms and term.line is None and term.column and not piece.repeats_page:
            terms += _further_columns(terms[-1], term.column, piece.join)
        else:
            deducted = piece.join in ("less", "hyphen", "spaced hyphen")
            terms.append(replace(term, sign=-1 if deducted else 1))
    return tuple(dict.fromkeys(_with_shared_columns(terms)))


def _further_columns(before: Term, column: str, join: str) -> list[Term]:
    """`336.7.b&c` and `336.7.b-d` name more columns of the same line."""
    if join in ("range", "hyphen") and before.column and before.column < column:
        return [replace(before, column=chr(code)) for code in range(ord(before.column) + 1, ord(column) + 1)]
    return [replace(before, column=column, sign=-1 if join in ("less", "hyphen", "spaced hyphen") else 1)]


def _with_shared_columns(terms: list[Term]) -> Terms:
    """In `354.23,24,25.b` every line is in column b."""

    def shared(position: int, term: Term) -> Term:
        others = terms[position:] + terms[:position][::-1]
        columns = (other.column for other in others if other.page == term.page and other.column)
        return replace(term, column=next(columns, None)) if term.line else term

    return tuple(shared(position, term) for position, term in enumerate(terms))


def _is_citation(opening: re.Match[str], text: str, terms: Terms, own_lines: Collection[str]) -> bool:
    """Without the form's name, a number is a page only in shapes that an exhibit's own cells do not have."""
    if opening["form"]:
        return True
    before = text[: opening.start()]
    if not _is_known(opening["page"]) or re.search(r"\b(?:acc(?:oun)?ts?|nos?|order|lines?|lns?|at)\.? *$", before):
        return False
    term = terms[0]
    if opening["word"]:
        elsewhere = re.search(r"\b(?:exh\w*|order|docket|testimony|report|tariff|sheet)\b", before)
        return elsewhere is None
    printed = text[opening.start() :]
    if re.match(r"\d{3}[ab]?\.(?:[\dx][\dx.,&-]*\.)?[a-o]\b", printed):
        return True
    local = {opening["page"], f"{opening['page']}.{term.line}"}
    shaped = re.match(r"\d{3}[ab]?(?:[.:]\d|:[a-o]\b|, sum\b|, lines?\b)", printed)
    return bool(shaped and term.column) and local.isdisjoint(own_lines) and not re.search(r"(?:sum|avg|\[) *$", before)


@lru_cache(maxsize=1024)
def find_citation(clause: str, own_lines: frozenset[str] = frozenset(), *, expected: bool = False) -> Citation | None:
    """The first Form 1 citation in `clause`.

    `own_lines` are the exhibit's line numbers, which a bare `112:116c` might mean instead. With `expected`,
    any number that can be a page is taken for one.
    """
    if len(clause) > MAX_FORMULA_LENGTH or not _MAY_CITE.search(clause):
        return None
    text = _SLASHED.sub(r"\1.\3.", clause.translate(_PLAIN))
    for opening in _OPENING.finditer(text):
        reader = _Reader(text, opening.start())
        pieces = reader.pieces(opening)
        terms = _terms(pieces)
        if not (expected or _is_citation(opening, text, terms, own_lines)):
            continue
        alternatives = [_terms(pieces, other_sense=True), _second_place(reader)]
        rest = f"{clause[: opening.start()]} {clause[reader.position :]}"
        return Citation(terms, tuple(other for other in alternatives if other and other != terms), rest.strip())
    return None


def _second_place(reader: _Reader) -> Terms:
    """`FF1 at 304:42b (FF1 at 304:78b)`, or `p356 or p336.11d`."""
    start = reader.position
    if lead := reader.take(re.compile(r" *\((?:or )?|,? or ")):
        opening = _OPENING.match(reader.text, reader.position)
        if opening and (opening["form"] or opening["word"]):
            terms = _terms(reader.pieces(opening))
            if "(" not in lead[0] or reader.take(re.compile(r" *\)")):
                return terms
    reader.position = start
    return ()


_ABSOLUTE = r"abs(?:\.|olute)?(?: val(?:ue|\.))?"
_ASIDES = re.compile(rf"\(? *\b(?:{_ABSOLUTE}|neg(?:\.|ative)?|fn|footnote)(?![a-z]) *\)?|[() .]", re.I)


def parse_citation(typed: str) -> Citation:
    """A citation that a user typed, which must be nothing else."""
    citation = find_citation(typed, expected=True)
    if citation is None or _ASIDES.sub("", citation.rest):
        shown = typed if len(typed) <= 80 else f"{typed[:80]}..."
        raise BadCitation(f"{shown!r} is not a Form 1 citation. Give page, line and column, as in 207:58g.")
    return citation


def is_absolute(text: str) -> bool:
    return re.search(rf"\b{_ABSOLUTE}(?![a-z])", text, re.I) is not None
