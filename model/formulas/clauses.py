"""A reference cut into clauses, each a formula or a source, and each perhaps for columns of its own."""

import re
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache

from ..figures import plain_dashes
from ..limits import MAX_FORMULA_LENGTH
from .syntax import Constant, Named, Node, Number, Place, Remote, parse, walk


class Says(Enum):
    FORMULA = auto()
    SOURCE = auto()
    """The figure comes from outside the filing."""
    PRIOR_YEAR = auto()
    OTHER_DOCUMENT = auto()
    NOT_UNDERSTOOD = auto()


@dataclass(frozen=True, slots=True)
class Clause:
    text: str
    says: Says
    node: Node | None = None
    columns: tuple[str, ...] = ()
    for_block: bool = False
    """Tagged `Col. b:`, which holds for the rows around it too."""


_COLUMNS = r"[a-z]\d?(?:(?: ?[-&,] ?| and )[a-z]\d?)*"
_TAG = re.compile(
    rf"(?P<block>Cols?\. )?\(?(?P<columns>{_COLUMNS})\)?(?: totals?)?: |\d+(?:\.\d+)?(?P<cell>[a-z]\d?)(?:: | ?= ?)",
    re.IGNORECASE,
)
_NEXT_TAG = re.compile(r"(?<=[\w)\]])(?<!\b[a-z]),? (?=[a-z]: )", re.IGNORECASE)
_NOTE_LIST = r"(?i:(?:see )?notes?) [A-Z\d]{1,2}\b(?:(?:, ?| (?i:and) | & )[A-Z\d]{1,2}\b)*"
_NOTE = re.compile(rf"\({_NOTE_LIST}\)|(?:^|,|(?<=[\w)\]]) )\s*{_NOTE_LIST}(?=\s*(?:$|[,;]))")
_POINTER = re.compile(
    r"[\[(]?(?:Lines? [\d-]+ )?(?:values? (?:carry |carried )?to|(?:^|(?<=\())to(?= (?:Ex|W|Att|Line|page))).*",
    re.IGNORECASE,
)
_RECORDS = re.compile(r",? ?\b(?:company|internal) records?\b", re.IGNORECASE)
_WHEREABOUTS = re.compile(r",? (?:above|below)\b", re.IGNORECASE)
_PRIOR = re.compile(r"(?:prior|previous) year\b", re.IGNORECASE)
_SOURCE = re.compile(
    r"""\bFF1 | \bForm\ (?:No\.\ )?1\b | (?<![\w.])p?\.?\d{3}[ab]?(?:\.\d)?[.:]\ ?[\dx]+(?:[-.]\d+)?\.?[a-z]\b
      | \bp\.?\ ?\d{3}\b | \brecords?\b | \bactuals?\b | \bdocket\b | \bsettlement\b | \b[A-Z]{2}\d\d-\d+
      | ^\W*(?:n/?a|reserved|input|fixed|none|tariff|zero|source:.*)\W*$ | \bann(?:ual|\.)\ updates?\b | \bstudy\b""",
    re.IGNORECASE | re.VERBOSE,
)
_SHEET_WORD = r"(?:Att(?:achment)?|App(?:endix)?|Exhibit|WS|Worksheet)\.? \w+"
_PATH = re.compile(rf"{_SHEET_WORD} - {_SHEET_WORD} - |^(?!Line|Sum)(?:[A-Z\d][\w-]+ )+(?:Exhibit|Worksheet) \d")


def without_notes(text: str) -> str:
    return _NOTE.sub("", text).strip(" ,")


def _split(text: str) -> list[str]:
    if text.startswith("(") and text.endswith(")") and ";" in text and "(" not in text[1:]:
        text = text[1:-1]
    # `line 16 / 4,160; line 16 / 8,760 times 1,000` changes the units of both.
    if (units := re.search(r" times [\d,]+$", text)) and text.count(" times ") == 1:
        text = text.replace(";", f"{units[0]};")
    return [piece for part in text.split(";") for piece in _NEXT_TAG.split(part.strip()) if piece]


def _expand(columns: str) -> tuple[str, ...]:
    if span := re.fullmatch(r"([a-z]) ?- ?([a-z])", columns):
        return tuple(chr(code) for code in range(ord(span[1]), ord(span[2]) + 1))
    return tuple(re.findall(r"\b[a-z]\d?\b", columns))


@lru_cache(maxsize=4096)
def clauses_of(reference: str) -> tuple[Clause, ...]:
    """Note marks and pointers to where a figure goes are left out, since they define nothing."""
    if len(reference) > MAX_FORMULA_LENGTH:
        return (Clause(f"{reference[:60]}...", Says.NOT_UNDERSTOOD),)
    found = []
    for part in _split(plain_dashes(reference)):
        tag = _TAG.match(part)
        body = _POINTER.sub("", part[tag.end() :] if tag else part)
        body = without_notes(body)
        if body:
            says, node = _meaning(body)
            columns = _expand((tag["columns"] or tag["cell"]).lower()) if tag else ()
            found.append(Clause(body, says, node, columns, bool(tag and tag["block"])))
    return tuple(found)


def _bracketed_formula(text: str) -> str:
    """A column of notes can be run together with the references: `(WCLTD) (Line 87 * Line 90)`."""
    found = formula_in_label(text)
    return found if found and text.endswith(found) and not re.search(r"[\d+*/]", text.removesuffix(found)) else ""


def _meaning(text: str) -> tuple[Says, Node | None]:
    if _PRIOR.match(text):
        sheet = re.search(r"\b(?:Ex|WP|WS|Worksheet|Att|App|Line).*", text)
        return Says.PRIOR_YEAR, parse(sheet[0]) if sheet else None
    if _PATH.search(text):
        return Says.OTHER_DOCUMENT, None
    formula = _RECORDS.sub("", text).strip(" ,").removeprefix("=").removeprefix("From ").removeprefix("See ")
    if _SOURCE.search(formula) or not formula:
        return Says.SOURCE, None
    node = parse(_WHEREABOUTS.sub("", formula)) or parse(_bracketed_formula(formula))
    if node is not None and any(isinstance(part, Place | Remote | Number | Constant) for part in walk(node)):
        # A number alone is a page of Form 1, an account or a note.
        return (Says.SOURCE, None) if isinstance(node, Number) and not node.bracketed else (Says.FORMULA, node)
    wordy = isinstance(node, Named) or not re.search(r"\d|\b(?:formula|sum|line|times)\b", text, re.IGNORECASE)
    return (Says.SOURCE if wordy else Says.NOT_UNDERSTOOD), None


_BRACKETED = re.compile(r"\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)|\[[^\[\]]*\]")
_CITES = re.compile(r"(?i:\b(?:lines?|lns?|l)\.? ?\d|\b(?:worksheet|attach(?:ment)?|exhibit) \w{1,3}\b)|^\(= ?\d")
_TRAILING = re.compile(r"(?:(?<= [-=:] )|(?<=: ))(?i:sum (?:of )?)?(?i:lines?|ln) \d.*[-+*/].*\d$")


def formula_in_label(label: str) -> str | None:
    """`Net Revenues (Line 1 - Line 2)` gives `(Line 1 - Line 2)`."""
    if len(label) > MAX_FORMULA_LENGTH:
        return None
    groups = [match for match in _BRACKETED.finditer(label) if _CITES.search(match[0])]
    groups = [match for match in groups if not _POINTER.match(match[0])]
    if not groups:
        trailing = _TRAILING.search(label)
        return trailing[0] if trailing else None
    # Arithmetic can go on after the bracket, as in `(Line 11 / Line 12) / 12`.
    whole = without_notes(label[groups[0].start() :])
    return whole if parse(whole) else groups[0][0].replace("(=", "(")
