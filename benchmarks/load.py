"""Loads made-up text and PDF filings, and measures speed-up, growth, memory, a re-run and `history`.

    python benchmarks/load.py [--filings 1000] [--exhibits 4]

Run it on a quiet machine with two cores or more. An exhibit has 46 figures, and a whole formula rate 1,500.
"""

import argparse
import json
import random
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil
from reportlab.lib.pagesizes import landscape, letter
from reportlab.pdfgen.canvas import Canvas

YEARS = range(2015, 2025)
FUNCTIONS = ["Transmission", "General", "Intangible", "Common", "Substation", "Regional", "Storage", "Metering"]
ITEMS = [
    *("Plant", "Depreciation Reserve", "Deferred Taxes", "Prepayments", "Materials and Supplies", "Land Rights"),
    *("Working Capital", "Regulatory Assets", "Pension Liability", "Insurance", "Property Taxes", "Wages"),
    *("Rents", "Maintenance", "Amortization"),
]
HEADER = ["Line", "Description", "a Company Total", "b Allocator", "c = a * b Allocated", "Reference(s)"]
EDGES = [40, 75, 400, 490, 610, 630]


def company(number):
    syllables = ["ba", "de", "fi", "go", "lu", "ma", "ne", "pi", "ro", "tu"]
    return "".join(syllables[int(digit)] for digit in f"{number:03}").title() + " Power Company"


def exhibits(number, year, count):
    """Each exhibit's headings and rows. Now and then a label is reworded or a line is absent."""
    top = ["MADE-UP EXAMPLE, NOT A FILING", company(number), f"RATE YEAR JUNE 1, {year} TO MAY 31, {year + 1}"]
    top.append(f"BASED ON ACTUAL CY {year - 1} VALUES")
    lasting, yearly, totals = random.Random(number), random.Random(number * 10_000 + year), []
    for exhibit in range(count):
        function = f"{FUNCTIONS[exhibit % 8]}{f' Area {exhibit // 8}' if exhibit > 7 else ''}"
        rows, total = [HEADER], 0
        for item in ITEMS:
            size, reworded = lasting.randrange(10**5, 10**8), lasting.randrange(2016, 2060)
            amount, share = round(size * 1.04 ** (year - 2015)), yearly.randrange(5500, 6500)
            if item == "Plant" or yearly.random() > 0.02:
                allocated = (amount * share + 5000) // 10_000
                label = f"{function} {item}{' Balance' if year >= reworded else ''}"
                figures = f"{amount:,}", f"{share / 100:.2f}%", f"{allocated:,}"
                rows.append([str(len(rows)), label, *figures, "Company Records"])
                total += allocated
        totals.append((function, total, f"Exhibit {exhibit + 1} at {len(rows)}c"))
        rows.append([str(len(rows)), f"Total {function}", "", "", f"{total:,}", f"Sum [1c:{len(rows) - 1}c]"])
        yield [*top, f"EXHIBIT {exhibit + 1}", f"{function} Costs"], rows
    totals.append(("Revenue Requirement", sum(total for _, total, _ in totals), f"Sum [1a:{count}a]"))
    rows = [[str(n), label, f"{total:,}", reference] for n, (label, total, reference) in enumerate(totals, 1)]
    yield ([*top, f"EXHIBIT {count + 1}", "Summary"], [["Line", "Description", "a Amount", "Reference(s)"], *rows])


def write_text(path, pages):
    blocks = ("\n".join([*headings, "", *map("\t".join, rows)]) for headings, rows in pages)
    path.write_text("\n\n".join(blocks), encoding="utf-8")


def write_pdf(path, pages):
    canvas = Canvas(str(path), landscape(letter), invariant=True)
    for headings, rows in pages:
        canvas.setFont("Helvetica", 8)
        for n, heading in enumerate(headings):
            canvas.drawString(40, 580 - 12 * n, heading)
        for n, row in enumerate(rows):
            for column, text in enumerate(row):
                last = column == len(row) - 1
                draw = canvas.drawString if column < 2 or last else canvas.drawRightString
                draw(EDGES[-1 if last else column], 490 - 12 * n, text)
        canvas.showPage()
    canvas.save()


def make(folder, filings, count):
    """One in four is a PDF."""
    folder.mkdir()
    for n in range(filings):
        number, year = n // len(YEARS), YEARS[n % len(YEARS)]
        write, suffix = (write_pdf, "pdf") if n % 4 == 0 else (write_text, "txt")
        write(folder / f"{number:03}-{year}.{suffix}", exhibits(number, year, count))
    return folder


@dataclass
class Run:
    seconds: float
    own_cpu: float
    all_cpu: float
    megabytes: float
    """The most that any one process held."""
    result: dict

    def __str__(self):
        cpu = f"CPU {self.all_cpu:6.1f} s, of which the writer {self.own_cpu:4.1f} s"
        return f"{self.seconds:6.1f} s   {cpu}   largest process {self.megabytes:3.0f} MB"


def tieout(*arguments):
    line = [sys.executable, "-m", "tieout.cli", *map(str, arguments), "--json"]
    with tempfile.TemporaryFile() as output:
        started, cpu, most = time.perf_counter(), {}, 0
        process = psutil.Popen(line, stdout=output)
        while process.poll() is None:
            with suppress(psutil.Error):
                for one in (process, *process.children()):
                    cpu[one.pid] = sum(one.cpu_times()[:2])
                    most = max(most, one.memory_info().rss)
            with suppress(psutil.TimeoutExpired):
                process.wait(0.5)
        seconds = time.perf_counter() - started
        output.seek(0)
        return Run(seconds, cpu.get(process.pid, 0), sum(cpu.values()), most / 2**20, json.load(output))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--filings", type=int, default=1000)
    parser.add_argument("--exhibits", type=int, default=4)
    options = parser.parse_args()
    many, few = options.filings, options.filings // 10
    with tempfile.TemporaryDirectory() as scratch:
        folders = {n: make(Path(scratch, str(n)), n, options.exhibits) for n in (few, many)}
        runs = {}
        for count, workers in (few, 2), (many, 2), (many, 1):
            db = Path(scratch, f"{count}-{workers}.sqlite")
            run = runs[count, workers] = tieout("load", folders[count], "--db", db, "--workers", workers)
            assert (run.result["loaded"], run.result["failed"], run.result["warnings"]) == (count, [], [])
            print(f"{count:5,} filings, {workers} worker(s): {run}", flush=True)
        again = tieout("load", folders[many], "--db", db)
        history = tieout("history", "Transmission Plant", "--db", db)
        cells = sum(file["cells"] for file in tieout("list", "--db", db).result["filings"])
        size = db.stat().st_size / 2**20
    series = history.result["series"]
    assert again.result["skipped"] == many
    print(f"{cells:,} cells in an archive of {size:,.0f} MB")
    print(f"two workers against one: {runs[many, 1].seconds / runs[many, 2].seconds:.2f} times as fast")
    print(f"ten times the filings: {runs[many, 2].seconds / runs[few, 2].seconds:.1f} times as long")
    print(f"re-run with nothing new: {again.seconds:.2f} s")
    whole = sum(len(one["points"]) == len(YEARS) for one in series)
    print(f"history: {history.seconds:.2f} s for {len(series)} series, of which {whole} have all ten years")


if __name__ == "__main__":
    main()
