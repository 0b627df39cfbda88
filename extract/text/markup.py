"""Turning a PDF converter's HTML, Markdown and LaTeX into the text that the page showed."""

import html
import re

_TAGS = "a|b|big|br|center|code|del|div|em|font|i|ins|li|mark|math|ol|p|s|small|span|strike|strong|sub|sup|u|ul"
_TAG = re.compile(rf"</?({_TAGS})(?:\s+[\w-]+=[^<>]{{0,200}})?\s*/?>", re.IGNORECASE)
_SEPARATING_TAGS = {"br", "div", "li", "ol", "p", "ul"}
_RAISED = re.compile(r"<sup>([^<]{0,40})</sup>", re.IGNORECASE)
_STRUCK = re.compile(r"<(del|s|strike)>[^<]{0,2000}</\1>|~~[^~]{1,2000}~~", re.IGNORECASE)
_ENTITY = re.compile(r"&(?:amp|lt|gt|quot|apos|nbsp|[nm]dash|minus|#\d{1,6}|#x[0-9a-fA-F]{1,5});")
_ESCAPE = re.compile(r"\\([\\`*_{}\[\]()#+\-.!$|<>~%&])")
_HEADING = re.compile(r"#{1,6} +")
_CODE_FENCE = re.compile(r"```\w*|-{3,}|={3,}")
_BULLET = re.compile(r"[-–+•] +(?=\S)")
_LINK = re.compile(r"!?\[([^\[\]]{0,200})\]\((?:https?:|mailto:|#|_page_)[^()\s]{0,500}\)")
# Emphasis hugs its words and has none outside it, which `2a*3a*4a`, `a * b` and `Allocators*` do not.
_EMPHASIS = re.compile(r"(?<![\w*\\)\]%])(\*{1,3})(?=[^\s*])([^*]{0,2000}?[^\s*\\])\1(?![\w*(\[])")

_LONG_BOLD = re.compile(
    r"(?<![\w*\\])\*\*(?=\w)((?:[^*\n]|\\\*|(?<= )\*(?=\s)|\n(?!\n)){1,1000}?[^\s\\*])\*\*(?![\w*])"
)

_FENCED = re.compile(r"(?<!\\)(\$\$?)(?=\S)((?:[^$\\]|\\.){1,1000})\1")
_FORMULA = re.compile(r"\\(?:times|cdot|div|[dt]?frac|text|math|left|sum)|[\^_]\{|^\(?[A-Za-z][^,]*[=+*/]")
_GROUP = r"\{([^{}]*)\}"
_LATEX_STEPS = (
    (re.compile(rf"\\(?:text|math|operatorname)[a-z]*\s*{_GROUP}"), r"\1"),
    (re.compile(rf"\\[dt]?frac\s*{_GROUP}\s*{_GROUP}"), r"(\1) / (\2)"),
    (re.compile(rf"_{_GROUP}"), r"\1"),
    (re.compile(rf"\^{_GROUP}"), r"^(\1)"),
)
_LATEX_WORD = re.compile(r"\\(times|cdot|div|ast|left|right|q?quad|sum)(?![a-zA-Z])|\\[,;: ]")
_LATEX_SIGNS = {"times": " × ", "cdot": " · ", "div": " / ", "ast": " * ", "sum": "Sum ", "left": "", "right": ""}
_DEEPEST_NESTING = 8

_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_ANY_MARKUP = re.compile(r"[<\\*&~\[$]")


def plain_cell(text: str) -> str:
    """One cell's text without markup, trimmed, with single spaces."""
    if _ANY_MARKUP.search(text):
        text = _FENCED.sub(_unfenced, text)
        text = _RAISED.sub(_raised, _without_deletions(text))
        text = _TAG.sub(lambda tag: " " if tag[1].lower() in _SEPARATING_TAGS else "", text)
        text = _EMPHASIS.sub(r"\2", _EMPHASIS.sub(r"\2", _LINK.sub(r"\1", text)))
        text = _ENTITY.sub(lambda entity: html.unescape(entity[0]), _ESCAPE.sub(r"\1", text))
    return " ".join(text.split())


def plain_line(text: str) -> str:
    """A line outside any table, without its heading or list marker either."""
    text = "" if _CODE_FENCE.fullmatch(text.strip()) else text.strip()
    if marker := _HEADING.match(text) or _BULLET.match(text):
        text = text[marker.end() :]
    # A converter can lose the opening of a bold run: `- Notes:**`.
    return plain_cell(re.sub(r"(?<=:)\*\*$", "", text) if text.count("**") == 1 else text)


def without_long_bold(text: str) -> str:
    """Bold that opens on one line of a heading and closes on a later one."""
    return _LONG_BOLD.sub(r"\1", text) if "**" in text else text


def is_struck_out(text: str) -> bool:
    """Whether a redline deletes all of this cell."""
    return _STRUCK.search(text) is not None and not plain_cell(_STRUCK.sub("", text))


def _without_deletions(text: str) -> str:
    """A redline's `<del>100</del>120` is 120. Text struck out whole is kept, for the caller to judge."""
    rest = _STRUCK.sub(" ", text)
    return rest if _TAG.sub("", rest).strip() else text.replace("~~", "")


def _raised(match: re.Match[str]) -> str:
    """A raised note mark must never join the digits before it."""
    mark = match[1].strip()
    if mark.isdecimal():
        return mark.translate(_SUPERSCRIPTS)
    if mark in {"st", "nd", "rd", "th"}:
        return mark
    return f" ({mark})" if len(mark) == 1 and mark.isalpha() else f" {mark} "


def _unfenced(match: re.Match[str]) -> str:
    """The formula between dollar signs, unless they are two amounts' own, as in `$5 to $7`."""
    fence, formula = match.groups()
    if not (_FORMULA.search(formula) or (fence == "$$" and re.search("[A-Za-z]", formula))):
        return match[0]
    for _ in range(_DEEPEST_NESTING):
        for pattern, replacement in _LATEX_STEPS:
            formula = pattern.sub(replacement, formula)
    formula = _LATEX_WORD.sub(lambda word: _LATEX_SIGNS.get(word[1], " "), formula)
    return formula.replace("*", r"\*")
