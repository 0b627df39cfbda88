"""Made-up tables, set in hundreds of ways by a seeded generator, must come back cell for cell."""

import random

import pytest
from reportlab.lib.utils import simpleSplit
from reportlab.pdfgen.canvas import Canvas

from tieout.extract.grid import Block
from tieout.extract.pdf.reader import read_pdf

LABELS = [
    "Production",
    "Transmission Plant",
    "General and Intangible",
    "Account No. 281 (enter negative)",
    "Less Account 565",
    "Materials & Supplies",
    "13 Month Average Balance",
    "Prepayments (Account 165)",
    "Land Held for Future Use",
    "Amortization of Excess Deferred Income Taxes Recorded in Account 254",
    "Transmission Related Regulatory Commission Expenses and Safety Advertising",
    "Payroll",
]
REFERENCES = ["207.58.g", "(line 2 - line 8)", "Company Records", "321.112.b", "Note A", "Attachment 5, line 14"]
HEADINGS = ["Company Total", "Allocated Amount", "Balance", "Adjustment", "Prior Year", "Rate", "2021", "Net"]
PROSE = (
    "The company recorded 1,250 such entries in 2021 and expects that the balance of each account will be "
    "trued up in the next annual update, as the protocols require and as is shown in the table that follows."
)
FONTS = {"Helvetica": "Helvetica-Bold", "Times-Roman": "Times-Bold", "Courier": "Courier-Bold"}


class MadeUp:
    """One table's style and contents, and the rows that a reader should find."""

    def __init__(self, seed):
        self.random = pick = random.Random(seed)
        self.font, self.size = pick.choice(list(FONTS)), pick.choice([3.5, 5, 7, 8, 9])
        self.numbers = pick.choice(["left", "left", "both", None])
        self.align = pick.choice(["right", "right", "centre", "accounting"])
        self.heading_align = pick.choice(["centre", "centre", "right"])
        self.anchor = pick.choice(["top", "bottom", "middle"])
        self.rules = pick.choice([None, None, "grid", "across"])
        self.order = pick.choice(["rows", "rows", "lines", "columns"])
        self.references = pick.choice([None, "before", "after"])
        self.padding, self.leading = pick.choice([0.35, 0.6, 1.5]), pick.choice([0.15, 0.3, 0.7])
        self.turn, self.prose = pick.choice([0, 0, 0, 90, 270]), pick.random() < 0.4
        self.blanks = pick.choice([0, 0, 0.3])
        self.kinds = [pick.choice(["money", "money", "percent", "small"]) for _ in range(pick.randint(1, 5))]
        self.header = self.arranged("Line", "Description", "Source", pick.sample(HEADINGS, len(self.kinds)))
        self.rows = [self.row(number) for number in range(1, pick.choice([5, 9, 14, 18]))]

    def arranged(self, number, label, reference, figures):
        cells = [("number", number)] if self.numbers else []
        cells += [("label", label)] + [("reference", reference)] * (self.references == "before")
        cells += [("figure", figure) for figure in figures]
        cells += [("reference", reference)] * (self.references == "after")
        return cells + [("number", number)] * (self.numbers == "both")

    def row(self, number):
        pick = self.random
        if number > 2 and number % 5 == 1 and pick.random() < 0.5:
            return self.arranged(str(number), "OTHER TAXES:", "", [""] * len(self.kinds))
        figures = [
            "" if index and number > 1 and pick.random() < self.blanks else self.figure(kind)
            for index, kind in enumerate(self.kinds)
        ]
        return self.arranged(str(number), pick.choice(LABELS), pick.choice(REFERENCES), figures)

    def figure(self, kind):
        pick = self.random
        if kind == "percent":
            return f"{pick.uniform(0, 100):.2f}%"
        size = pick.randint(0, 90) if kind == "small" else int(10 ** pick.uniform(1, 9))
        text = pick.choice([f"{size:,}"] * 5 + [f"({size:,})", f"-{size:,}", "-"])
        return f"$ {text}" if self.align == "accounting" and kind == "money" else text

    def draw(self, path):
        canvas, em = Canvas(str(path), pagesize=(1100, 1100)), self.size
        canvas.translate(550, 550)
        canvas.rotate(self.turn)
        canvas.translate(-550, -550)
        unit = em * (1.2 if self.font == "Courier" else 1)
        widths = {"number": 2.4 * unit, "label": 21 * unit, "reference": 11 * unit, "figure": 8 * unit}
        edges = [40]
        for kind, _ in self.header:
            edges.append(edges[-1] + widths[kind] + 2 * self.padding * em)
        y = self.paragraph(canvas, 1040, edges) if self.prose else 1040
        canvas.setFont(FONTS[self.font], em)
        canvas.drawCentredString((edges[0] + edges[-1]) / 2, y, "Made-Up Power Company")
        pieces, lines = [], [y - 2.5 * em]
        for row in [self.header, *self.rows]:
            lines.append(self.set_row(row, lines[-1], edges, pieces))
        keys = {"rows": lambda p: 0, "lines": lambda p: (-round(p[2], 1), p[1]), "columns": lambda p: p[0]}
        for _, x, y, font, text in sorted(pieces, key=keys[self.order]):
            canvas.setFont(font, em)
            canvas.drawString(x, y, text)
        canvas.setLineWidth(0.05 * em)
        for y in lines if self.rules else lines[1:2]:
            canvas.line(edges[0], y, edges[-1], y)
        for x in edges if self.rules == "grid" else ():
            canvas.line(x, lines[0], x, lines[-1])
        if self.prose:
            self.paragraph(canvas, lines[-1] - 2.5 * em, edges)
        canvas.save()

    def paragraph(self, canvas, y, edges):
        canvas.setFont(self.font, self.size)
        for line in simpleSplit(PROSE, self.font, self.size, edges[-1] - edges[0]):
            canvas.drawString(edges[0], y, line)
            y -= 1.2 * self.size
        return y - self.size

    def set_row(self, row, top, edges, pieces):
        from reportlab.pdfbase.pdfmetrics import stringWidth

        em, heads = self.size, row is self.header
        font, pad = FONTS[self.font] if heads else self.font, self.padding * em
        cells = [simpleSplit(text, font, em, edges[i + 1] - edges[i] - 2 * pad) for i, (_, text) in enumerate(row)]
        tallest = max(map(len, cells))
        for column, ((kind, _), texts) in enumerate(zip(row, cells, strict=True)):
            left, right = edges[column] + pad, edges[column + 1] - pad
            spare = (tallest - len(texts)) * {"top": 0, "middle": 0.5, "bottom": 1}["bottom" if heads else self.anchor]
            align = self.heading_align if heads else self.align
            for index, text in enumerate(texts):
                y = top - em * (self.leading / 2 + 0.88 + 1.15 * (spare + index))
                if text.startswith("$ "):
                    pieces.append((column, left, y, font, "$"))
                    text = text[2:]
                room = right - left - stringWidth(text, font, em)
                share = 0.5 if kind == "number" else 0 if kind != "figure" else 0.5 if align == "centre" else 1
                pieces.append((column, left + share * room, y, font, text))
        return top - em * (1.15 * tallest + self.leading)


def found_and_wanted(seed, path):
    table = MadeUp(seed)
    table.draw(path)
    blocks = [item for item in read_pdf(path, workers=1).items if isinstance(item, Block)]
    rows = [{entry.column: entry.text for entry in row.entries} for block in blocks for row in block.rows]
    depth = max(len(rows) - len(table.rows), 0)
    header = {}
    for row in rows[:depth]:
        for column, text in row.items():
            header[column] = f"{header.get(column, '')} {text}".strip()
    wanted = [{column: text for column, (_, text) in enumerate(row) if text} for row in [table.header, *table.rows]]
    return [header, *rows[depth:]], wanted


@pytest.mark.parametrize("seed", range(120))
def test_a_made_up_table_comes_back_cell_for_cell(seed, tmp_path):
    found, wanted = found_and_wanted(seed, tmp_path / "made-up.pdf")
    assert found == wanted
