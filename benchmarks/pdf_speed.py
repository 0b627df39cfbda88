"""CPU time of whole processes that read one long PDF: tieout, camelot, pdfplumber and bare pypdfium2.

    python benchmarks/pdf_speed.py [PDF] [--pages 210] [--runs 3]

The PDF, ../shared/pdfs/printed.pdf unless another is named, is repeated to that many pages.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pypdfium2 as pdfium

PRINTED = Path(__file__).resolve().parents[2] / "shared" / "pdfs" / "printed.pdf"

CAMELOT = """
import sys, camelot
camelot.read_pdf(sys.argv[1], pages="all", flavor="network", layout_kwargs={"char_margin": 0.2})
"""
PDFPLUMBER = """
import sys, pdfplumber
with pdfplumber.open(sys.argv[1]) as document:
    for page in document.pages:
        page.extract_table({"vertical_strategy": "text", "horizontal_strategy": "text"})
        page.close()
"""
FLOOR = """
import sys, pypdfium2
for page in pypdfium2.PdfDocument(sys.argv[1]):
    page.get_textpage().get_text_range()
    page.close()
"""
GRID = """
import sys, pathlib
from tieout.extract.pdf.reader import read_pdf
read_pdf(pathlib.Path(sys.argv[1]), workers=1)
"""


def repeat(source, pages, target):
    original, long = pdfium.PdfDocument(source), pdfium.PdfDocument.new()
    while len(long) < pages:
        long.import_pages(original, list(range(min(len(original), pages - len(long)))))
    long.save(target)


def measure(arguments):
    """CPU seconds, with those of any workers, and seconds on the clock. Windows does not count the first."""
    before, started = os.times(), time.perf_counter()
    subprocess.run([sys.executable, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
    after = os.times()
    used = after.children_user + after.children_system - before.children_user - before.children_system
    return used, time.perf_counter() - started


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("pdf", nargs="?", type=Path, default=PRINTED)
    parser.add_argument("--pages", type=int, default=210)
    parser.add_argument("--runs", type=int, default=3, help="the least of this many runs is shown")
    options = parser.parse_args()
    if not options.pdf.is_file():
        sys.exit(f"{options.pdf} is absent: name a PDF to repeat")
    with tempfile.TemporaryDirectory() as folder:
        long = str(Path(folder, "long.pdf"))
        repeat(options.pdf, options.pages, long)
        commands = {
            "camelot, network": ["-c", CAMELOT, long],
            "pdfplumber, text strategy": ["-c", PDFPLUMBER, long],
            "tieout extract --json": ["-m", "tieout.cli", "extract", long, "--json"],
            "tieout, grid only, one core": ["-c", GRID, long],
            "pypdfium2, text only": ["-c", FLOOR, long],
        }
        rounds = [{name: measure(command) for name, command in commands.items()} for _ in range(options.runs)]
    best = {name: min(each[name] for each in rounds) for name in commands}
    peer = best["camelot, network"][0]
    print(f"{options.pages} pages{'':20}CPU s   ms a page   clock s   share of camelot's CPU")
    for name, (used, clock) in best.items():
        print(f"{name:28}{used:7.2f}{1000 * used / options.pages:12.1f}{clock:10.2f}{used / (peer or 1):12.3f}")


if __name__ == "__main__":
    main()
