"""How many of a PDF's figures OCR finds in a picture of it, with its own text layer as the answer.

    python benchmarks/pdf_scans.py [PDF] [--pages 6,7,8] [--dpi 300] [--keep SCAN.pdf]

A figure is right if it has the same value on the same page and line. Needs Tesseract.
"""

import argparse
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import pypdfium2 as pdfium
from pdf_speed import PRINTED

from tieout.extract.grid import Block
from tieout.extract.pdf.reader import read_pdf
from tieout.model.figures import read_figure


def figures(grid, pages):
    """The figures that can be trusted, and how many entries cannot."""
    rows = [row for item in grid.items if isinstance(item, Block) for row in item.rows]
    found = Counter(
        (pages.index(entry.source.page), row.entries[0].text if row.entries[0].text.isdigit() else "", figure.value)
        for row in rows
        for entry in row.entries[1:]
        if not entry.unreadable and (figure := read_figure(entry.text))
    )
    return found, sum(entry.unreadable for row in rows for entry in row.entries)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("pdf", nargs="?", type=Path, default=PRINTED)
    parser.add_argument("--pages")
    parser.add_argument("--dpi", type=int, default=300)
    parser.add_argument("--keep", type=Path, help="where to leave the picture, as a PDF")
    parser.add_argument("-v", action="store_true", help="list the figures that differ")
    options = parser.parse_args()
    if not options.pdf.is_file():
        sys.exit(f"{options.pdf} is absent: name a PDF")
    document = pdfium.PdfDocument(options.pdf)
    pages = sorted(map(int, options.pages.split(","))) if options.pages else list(range(1, len(document) + 1))
    first, *rest = (document[page - 1].render(scale=options.dpi / 72, grayscale=True).to_pil() for page in pages)
    with tempfile.TemporaryDirectory() as folder:
        scan = options.keep or Path(folder, "scan.pdf")
        first.save(scan, save_all=True, append_images=rest, resolution=options.dpi)
        started = time.perf_counter()
        found, doubted = figures(read_pdf(scan), range(1, len(pages) + 1))
        seconds = (time.perf_counter() - started) / len(pages)
    wanted, _ = figures(read_pdf(options.pdf, pages=pages), pages)
    print(
        f"{(wanted & found).total()} of {wanted.total()} right, {(found - wanted).total()} wrong, "
        f"{doubted} marked unreadable; {seconds:.1f} s a page"
    )
    if options.v:
        for name, differing in (("missed", wanted - found), ("wrong", found - wanted)):
            print(name, *(f"{pages[page]}:{line}:{value}" for page, line, value in differing))


if __name__ == "__main__":
    main()
