"""A model file taken apart line by line. Its formulas are still text."""

import re
from dataclasses import dataclass, field, replace
from decimal import Decimal

from .errors import UnreadableFile
from .expressions import Address
from .figures import Figure, Form, read_figure, write_figure
from .filing import Identity
from .formulas.exact import unquoted
from .intervals import round_to
from .limits import MAX_CELLS, MAX_DIGITS, MAX_MODEL_LINE
from .textsyntax import BRACES, FACTS, FIRST_WORDS, VERSION, Spot, Tag, spot_at

_FIRST_LINE = re.compile(rf"{FIRST_WORDS}\s+([1-9][0-9]{{0,5}})\s*(?:#.*)?", re.IGNORECASE)
_FACT = re.compile(r"([A-Za-z_]++)\s*+:(.*)")
_DECLARATION = re.compile(rf"(exhibit|column)\b\s*+(?:({BRACES})(.*)|.*)", re.IGNORECASE)
_DEFINITION = re.compile(rf"({BRACES}|[^=#{{]++)\s*+=((?:{BRACES}|[^#{{])*+)(?:#(.*))?")
# Only the last `as` or arrow can be the mark, and only if it is not inside braces.
_STYLED = re.compile(r"(?>(.*)\sas\s)([^{}]*)", re.IGNORECASE)
_ARROW = re.compile(r"(?>(.*)->)([^{}]*)")
_STYLE = re.compile(rf"\$?0(?:\.0{{1,{MAX_DIGITS - 1}}})?%?")
_UNKNOWN = Figure("?", None, 0, Form.UNREADABLE)


class Mistake(Exception):
    """What is wrong with one line, and how to mend it."""

    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(cause, remedy)
        self.cause, self.remedy = cause, remedy

    def at(self, path: str, number: int) -> UnreadableFile:
        return UnreadableFile(path, f"line {number}: {self.cause}", self.remedy)


@dataclass(frozen=True, slots=True)
class Definition:
    number: int
    """Which line of the file, from 1."""
    spot: Spot
    label: str
    formula: str | None = None
    figure: Figure | None = None
    """None for a formula with no filed figure beside it."""
    style: Figure | None = None
    """What follows `as`: a zero with the places and signs to show."""
    stored: Decimal | None = None
    """The figure with all its digits, where the style shows fewer."""
    tag: Tag | None = None


@dataclass(slots=True)
class Block:
    """A table: its `column` lines, and the definitions under them."""

    headings: dict[str, str] = field(default_factory=dict)
    definitions: list[Definition] = field(default_factory=list)


@dataclass(slots=True)
class Outline:
    identity: Identity = field(default_factory=Identity)
    titles: dict[str, str] = field(default_factory=dict)
    blocks: dict[str, list[Block]] = field(default_factory=dict)
    """By exhibit."""
    definitions: dict[Address, Definition] = field(default_factory=dict)


def read_outline(text: str, path: str) -> Outline:
    lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    outline = Outline()
    for count, (number, line) in enumerate(lines or [(1, "")]):
        try:
            if count == 0:
                _check_version(line)
            elif not line.startswith("#"):
                _add_line(outline, number, line)
        except Mistake as mistake:
            raise mistake.at(path, number) from None
    if not outline.definitions:
        remedy = "Under a line like `exhibit {Exhibit 1}`, add some like `1a = 1,250`."
        raise UnreadableFile(path, "the model has no figures", remedy)
    return outline


def in_style(value: Decimal, style: Figure) -> Figure:
    printed = "$" * style.currency + write_figure(value, style.places, percent=style.percent)
    return Figure(printed, round_to(value, style.places), style.places)


def excerpt(text: str) -> str:
    text = text.strip()
    return f"`{text}`" if len(text) <= 80 else f"`{text[:77]}...`"


def _check_version(line: str) -> None:
    match = _FIRST_LINE.fullmatch(line)
    if match is None:
        raise Mistake("the format's version is not given", f"Begin the file with `{FIRST_WORDS} {VERSION}`.")
    if int(match[1]) > VERSION:
        raise Mistake(f"the model is of version {match[1]}, and this tieout reads up to {VERSION}", "Upgrade tieout.")


def _add_line(outline: Outline, number: int, line: str) -> None:
    if len(line) > MAX_MODEL_LINE:
        raise Mistake(f"it is over {MAX_MODEL_LINE:,} characters long", "Split the formula.")
    if (fact := _FACT.fullmatch(line)) and (fact[1].lower() in FACTS or "=" not in line):
        outline.identity = _with_fact(outline.identity, fact[1].lower(), fact[2].strip())
    elif declared := _DECLARATION.fullmatch(line):
        kind = declared[1].lower()
        if declared[2] is None:
            example = "exhibit {Exhibit 2} Rate base" if kind == "exhibit" else "column {a} Total"
            raise Mistake(f"the {kind}'s name is not in braces", f"Write it like `{example}`.")
        (_add_exhibit if kind == "exhibit" else _add_column)(outline, unquoted(declared[2]), declared[3].strip())
    else:
        _add_definition(outline, number, line)


def _with_fact(identity: Identity, key: str, value: str) -> Identity:
    match key:
        case "utility":
            return replace(identity, utility=value)
        case "tariff":
            return replace(identity, tariff=value)
        case "basis":
            return replace(identity, basis=value)
        case "rate_year":
            return replace(identity, rate_year=_year(value))
        case "data_year":
            return replace(identity, data_year=_year(value))
    raise Mistake(f"{excerpt(key)} is not one of {', '.join(FACTS)}", "Begin a comment with #.")


def _year(text: str) -> int:
    if not re.fullmatch(r"[0-9]{4}", text):
        raise Mistake(f"{excerpt(text)} is not a year", "Write its four digits and nothing else.")
    return int(text)


def _add_exhibit(outline: Outline, name: str, title: str) -> None:
    if name in outline.titles:
        raise Mistake(f"{excerpt(name)} is declared twice", "Keep an exhibit's lines together.")
    outline.titles[name], outline.blocks[name] = title, [Block()]


def _open_exhibit(outline: Outline) -> str:
    if not outline.titles:
        raise Mistake("it comes before any exhibit", "Put a line like `exhibit {Exhibit 1}` above it.")
    return next(reversed(outline.titles))


def _add_column(outline: Outline, name: str, heading: str) -> None:
    blocks = outline.blocks[_open_exhibit(outline)]
    if blocks[-1].definitions:
        blocks.append(Block())
    blocks[-1].headings[name] = heading


def _add_definition(outline: Outline, number: int, line: str) -> None:
    match = _DEFINITION.fullmatch(line)
    if match is None and "{" in line.partition("#")[0]:
        raise Mistake("a brace is not closed, or there is no =", "Write it like `{3(Total)} = {1(Total)} * 2`.")
    if match is None:
        raise Mistake("it was not understood", "Write it like `3a = 1a + 2a`, or begin a comment with #.")
    exhibit = _open_exhibit(outline)
    spot = spot_at(exhibit, unquoted(match[1].strip()))
    if spot is None:
        raise Mistake(f"{excerpt(match[1])} is not a line and a column", "Write it like `3a` or `{3(Total)}`.")
    if earlier := outline.definitions.get(spot.address):
        raise Mistake(f"{excerpt(spot.place)} is already defined on line {earlier.number}", "Renumber one of them.")
    if len(outline.definitions) >= MAX_CELLS:
        raise Mistake(f"the model has over {MAX_CELLS:,} figures", "Split it.")
    definition = _filled(Definition(number, spot, (match[3] or "").strip()), match[2])
    outline.definitions[spot.address] = definition
    outline.blocks[exhibit][-1].definitions.append(definition)


def _filled(blank: Definition, text: str) -> Definition:
    """`text` is what follows the equals sign. It is taken apart from its end: tag, style, figure, formula."""
    text, tag = _without_tag(text)
    text, style = _without_style(text)
    formula, figure = _formula_and_figure(text)
    if tag and (figure is None or (formula is None and tag is not Tag.HELD)):
        needs = "a filed figure" if tag is Tag.HELD else "a formula and a filed figure"
        raise Mistake(f"`{tag}` needs {needs}", f"Write it like `3a = 1a + 2a -> 1,250 {tag}`.")
    if style and figure and figure.value is not None:
        return replace(blank, formula=formula, figure=in_style(figure.value, style), stored=figure.value, tag=tag)
    return replace(blank, formula=formula, figure=figure, style=style, tag=tag)


def _without_tag(text: str) -> tuple[str, Tag | None]:
    *rest, last = text.rsplit(maxsplit=1) or [""]
    tag = next((tag for tag in Tag if tag == last.lower()), None)
    return ("".join(rest), tag) if tag else (text, None)


def _without_style(text: str) -> tuple[str, Figure | None]:
    if not (match := _STYLED.fullmatch(text)):
        return text, None
    style = read_figure(match[2]) if _STYLE.fullmatch(match[2].strip()) else None
    if style is None:
        raise Mistake(f"{excerpt(match[2])} is not a style", "After `as`, write one like 0, $0.00 or 0.0000%.")
    return match[1], style


def _formula_and_figure(text: str) -> tuple[str | None, Figure | None]:
    arrow = _ARROW.fullmatch(text)
    formula = (arrow[1] if arrow else text).strip()
    if not formula:
        raise Mistake("nothing follows the =", "Give a figure or a formula, or ? for a figure that is not known.")
    if arrow is None:
        figure = _UNKNOWN if formula == "?" else read_figure(formula)
        return (None, figure) if figure else (formula, None)
    if (figure := read_figure(arrow[2])) is None:
        remedy = "After ->, write the filed figure, like (1,250) or 8.71%. With none, leave out the ->."
        raise Mistake(f"{excerpt(arrow[2])} is not a figure", remedy)
    return formula, figure
