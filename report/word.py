"""data-requests.docx. Word does the numbering, so that a request can be struck out or added."""

import re
from collections.abc import Sequence
from datetime import datetime
from io import BytesIO
from itertools import groupby
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_COLOR_INDEX
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Inches, Length, Pt, RGBColor
from docx.table import Table
from docx.text.paragraph import Paragraph

from ..model.filing import Filing
from ..reconcile.review import Review
from .phrases import storable
from .questions import Question
from .requests import Drafts

_W = nsdecls("w")
_LIST = 90
"""The id of our numbering, clear of those in the library's blank document."""
_INDENT, _TABLE_WIDTH = 0.5, 6.0
_INSTRUCTIONS = (
    "Please answer each request separately, and name the person responsible for the answer. Provide "
    "workpapers in native format, with formulas intact. Line and column references are to the filing named "
    "above. These requests seek information, and take no position on any figure."
)


def requests_document(review: Review, drafts: Drafts) -> bytes:
    document = docx.Document()
    _set_up(document)
    _caption(document, review.filing)
    # All goes in before this paragraph: the library looks through the whole document to find its end.
    end = document.add_paragraph()
    for part, requests in groupby(drafts.requests, key=lambda request: request.part):
        _styled(end.insert_paragraph_before(), "Heading 1", part.value)
        for request in requests:
            _request(document, end, request.question)
    if not drafts.requests:
        end.add_run("[No request was drafted. See report.html for what was and was not checked.]")
    file = BytesIO()
    document.save(file)
    return _undated(file)


def _set_up(document: Document) -> None:
    section, properties = document.sections[0], document.core_properties
    section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Inches(1)
    properties.title, properties.author, properties.comments = "Information requests", "", ""
    properties.created = properties.modified = datetime(2000, 1, 1)
    for name in ("Request", "Request Text", "Request Part", "Table Text"):
        document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = document.styles["Normal"]
    for name, size, bold, before, after in (
        ("Normal", 11, False, 0, 6),
        ("Title", 15, True, 0, 10),
        ("Heading 1", 12.5, True, 18, 2),
        ("Request", 11, True, 10, 3),
        ("Request Part", 11, False, 0, 3),
        ("Table Text", 9.5, False, 2, 2),
    ):
        style = document.styles[name]
        # The blank document's headings name a theme font, which would win over ours.
        for themed in style.element.xpath("w:rPr/w:rFonts | w:pPr/w:pBdr"):
            themed.getparent().remove(themed)
        style.font.name, style.font.size, style.font.bold = "Times New Roman", Pt(size), bold
        style.font.color.rgb = RGBColor(0, 0, 0)
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1
    document.styles["Request Text"].paragraph_format.left_indent = Inches(_INDENT)
    for name in ("Request", "Request Text"):
        document.styles[name].paragraph_format.keep_with_next = True
    _number(document)
    footer = section.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    footer.add_run("Draft – page ")
    footer._p.append(parse_xml(f'<w:fldSimple {_W} w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>'))


def _number(document: Document) -> None:
    levels = ""
    for level, (name, form, text) in enumerate(
        [("Request", "decimal", "%1."), ("Request Part", "lowerLetter", "(%2)")]
    ):
        style = document.styles[name]
        levels += (
            f'<w:lvl w:ilvl="{level}"><w:start w:val="1"/><w:numFmt w:val="{form}"/>'
            f'<w:pStyle w:val="{style.style_id}"/><w:lvlText w:val="{text}"/><w:lvlJc w:val="left"/>'
            f'<w:pPr><w:ind w:left="{720 + 480 * level}" w:hanging="{720 - 240 * level}"/></w:pPr></w:lvl>'
        )
        numbered = style.element.get_or_add_pPr().get_or_add_numPr()
        numbered.get_or_add_ilvl().val, numbered.get_or_add_numId().val = level, _LIST
    numbering = document.part.numbering_part.element
    kind = '<w:multiLevelType w:val="multilevel"/>'
    numbering.insert(0, parse_xml(f'<w:abstractNum {_W} w:abstractNumId="{_LIST}">{kind}{levels}</w:abstractNum>'))
    numbering.append(parse_xml(f'<w:num {_W} w:numId="{_LIST}"><w:abstractNumId w:val="{_LIST}"/></w:num>'))


def _caption(document: Document, filing: Filing) -> None:
    """What the sender must fill in or confirm is in brackets, and highlighted."""
    identity = filing.identity
    document.add_paragraph("Information Requests", "Title")
    year = f" for rate year {identity.rate_year}" if identity.rate_year else ""
    data = f" ({identity.data_year} data)" if identity.data_year else ""
    # A transmittal letter names other dockets than its own.
    docket = identity.dockets[0] if len(identity.dockets) == 1 else "[docket number]"
    for name, text in (
        ("To", identity.utility or "[utility]"),
        ("From", "[requesting party]"),
        ("Date", "[date]"),
        ("Docket", docket),
        ("Filing", ", ".join(filter(None, [f"Formula rate filing{year}{data}", identity.tariff]))),
        ("Due", "[date, under the formula rate protocols]"),
    ):
        line = document.add_paragraph()
        line.paragraph_format.space_after = Pt(2)
        line.paragraph_format.left_indent, line.paragraph_format.first_line_indent = Inches(0.8), Inches(-0.8)
        line.add_run(f"{name}:\t").bold = True
        run = line.add_run(storable(text))
        if text.startswith("["):
            run.font.highlight_color = WD_COLOR_INDEX.YELLOW
    document.add_paragraph(_INSTRUCTIONS).paragraph_format.space_before = Pt(10)


def _styled(paragraph: Paragraph, style: str, text: str) -> Paragraph:
    """By the style's id: the library's look-up by name takes a millisecond each time."""
    paragraph._p.style = style.replace(" ", "")
    paragraph.add_run(storable(text))
    return paragraph


def _request(document: Document, end: Paragraph, question: Question) -> None:
    _styled(end.insert_paragraph_before(), "Request", question.subject)
    _styled(end.insert_paragraph_before(), "Request Text", question.statement)
    for number, ask in enumerate(question.asks, 1):
        part = _styled(end.insert_paragraph_before(), "Request Part", ask)
        part.paragraph_format.keep_with_next = number < len(question.asks) or bool(question.table)
    if question.table:
        end._p.addprevious(_table(document, question.table)._tbl)


def _table(document: Document, rows: Sequence[Sequence[str]]) -> Table:
    table: Table = document.add_table(len(rows), len(rows[0]), "Table Grid")
    table.autofit = False
    indent = parse_xml(f'<w:tblInd {_W} w:w="{int(_INDENT * 1440) + 108}" w:type="dxa"/>')
    table._tbl.tblPr.xpath("w:tblLayout")[0].addprevious(indent)
    widths = _widths(rows)
    for column, width in zip(table.columns, widths, strict=True):
        column.width = width
    for number, (row, texts) in enumerate(zip(table.rows, rows, strict=True)):
        for rule in ("cantSplit", "tblHeader") if number == 0 else ("cantSplit",):
            row._tr.get_or_add_trPr().append(parse_xml(f"<w:{rule} {_W}/>"))
        for cell, text, width in zip(row.cells, texts, widths, strict=True):
            cell.width = width
            paragraph = _styled(cell.paragraphs[0], "Table Text", text)
            if number == 0:
                paragraph.runs[0].bold = True
            # A short table stays on one page, and a long one keeps its headings with its first row.
            paragraph.paragraph_format.keep_with_next = number < (len(rows) - 1 if len(rows) < 8 else 1)
            if text == "Figure" or re.fullmatch(r"[$(]*[\d,.]+%?\)?", text):
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    return table


def _widths(rows: Sequence[Sequence[str]]) -> list[Length]:
    """Each column has room for its longest word, so that no figure is broken. The rest goes by need."""
    columns = list(zip(*rows, strict=True))
    least = [0.2 + 0.07 * min(max(len(w) for t in column for w in t.split()), 18) for column in columns]
    least[0] = max(least[0], 1.25)  # Room for "Line 35, column (a)".
    wanted = [0.2 + 0.06 * min(max(map(len, column)), 60) for column in columns]
    more = [max(want - have, 0.01) for want, have in zip(wanted, least, strict=True)]
    spare = (_TABLE_WIDTH - sum(least)) / sum(more)
    return [Inches(have + spare * extra) for have, extra in zip(least, more, strict=True)]


def _undated(file: BytesIO) -> bytes:
    """The library stamps each part with the time, which would make every run's file differ."""
    undated = BytesIO()
    with ZipFile(file) as source, ZipFile(undated, "w") as copy:
        for name in source.namelist():
            copy.writestr(ZipInfo(name), source.read(name), ZIP_DEFLATED)
    return undated.getvalue()
