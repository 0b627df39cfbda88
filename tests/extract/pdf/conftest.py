"""Made-up PDFs, drawn with reportlab, and a short way to write what a grid holds."""

import pypdfium2 as pdfium
import pytest
from reportlab.pdfgen.canvas import Canvas

from tieout.extract.grid import Block, Paragraph
from tieout.extract.pdf.reader import read_pdf


class Page(Canvas):
    """A canvas measured down from the top of the page, as a Source's box is."""

    def __init__(self, path, **options):
        super().__init__(str(path), pagesize=(612, 792), **options)
        self.path = path
        self.setFont("Helvetica", 9)

    def left(self, x, y, text, **options):
        self.drawString(x, 792 - y, text, **options)

    def right(self, x, y, text):
        self.drawRightString(x, 792 - y, text)

    def centre(self, x, y, text):
        self.drawCentredString(x, 792 - y, text)

    def rule(self, x0, y0, x1, y1):
        self.setLineWidth(0.5)
        self.line(x0, 792 - y0, x1, 792 - y1)

    def table(self, rows, top=100, pitch=13, **options):
        """Rows such as `1|Label|1,000|2,000`: line number, label, and figures flush right every 90 points."""
        for index, row in enumerate(rows):
            number, label, *figures = row.split("|")
            y = top + index * pitch
            self.left(50, y, number, **options)
            self.left(80, y, label, **options)
            for place, figure in enumerate(figures):
                self.left(360 + 90 * place - self.stringWidth(figure), y, figure, **options)

    def read(self, **options):
        self.save()
        return read_pdf(self.path, **options)


@pytest.fixture
def new_page(tmp_path):
    return lambda name="made-up.pdf", **options: Page(tmp_path / name, **options)


@pytest.fixture
def page(new_page):
    return new_page()


@pytest.fixture(scope="session")
def plant():
    return [
        "Line|Description|Gross|Net",
        "1|Land and Land Rights|1,204,517|1,204,517",
        "2|Station Equipment|48,330,906|31,872,440",
        "3|Towers and Fixtures|9,615,283|(412,078)",
        "4|Poles and Fixtures|27,046,159|-",
        "5|Total|86,196,865|32,664,879",
    ]


@pytest.fixture(scope="session")
def tables():
    """Each block of a grid as rows like `1|Label|1,000`. A `?` follows an entry that is unreadable."""

    def row_text(row):
        texts = {entry.column: entry.text + "?" * entry.unreadable for entry in row.entries}
        return "|".join(texts.get(column, "") for column in range(max(texts) + 1))

    return lambda grid: [list(map(row_text, item.rows)) for item in grid.items if isinstance(item, Block)]


@pytest.fixture(scope="session")
def paragraphs():
    return lambda grid: [item.text for item in grid.items if isinstance(item, Paragraph)]


@pytest.fixture(scope="session")
def entries():
    return lambda grid: [e for b in grid.items if isinstance(b, Block) for row in b.rows for e in row.entries]


@pytest.fixture(scope="session")
def picture_of():
    """A page of a PDF as a grey picture at 300 dpi."""

    def render(path, number=1):
        with pdfium.PdfDocument(path) as document:
            return document[number - 1].render(scale=300 / 72, grayscale=True).to_pil().convert("L")

    return render
