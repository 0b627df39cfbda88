"""Peak memory of `tieout extract --json`, with its workers, on a very long PDF.

python benchmarks/pdf_memory.py [PDF] [--pages 2000]
"""

import argparse
import contextlib
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
from pdf_speed import PRINTED, repeat


def peak_megabytes(command):
    """The most that the process and its children held at once, sampled every 20 ms."""
    process, peak = psutil.Popen(command, stdout=subprocess.DEVNULL), 0
    while process.poll() is None:
        with contextlib.suppress(psutil.Error):
            peak = max(peak, sum(each.memory_info().rss for each in [process, *process.children(recursive=True)]))
        time.sleep(0.02)
    if process.returncode:
        sys.exit(f"tieout exited with {process.returncode}")
    return peak / 1e6


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("pdf", nargs="?", type=Path, default=PRINTED)
    parser.add_argument("--pages", type=int, default=2000)
    options = parser.parse_args()
    if not options.pdf.is_file():
        sys.exit(f"{options.pdf} is absent: name a PDF to repeat")
    with tempfile.TemporaryDirectory() as folder:
        long = str(Path(folder, "long.pdf"))
        repeat(options.pdf, options.pages, long)
        started = time.perf_counter()
        peak = peak_megabytes([sys.executable, "-m", "tieout.cli", "extract", long, "--json"])
    print(f"{options.pages} pages: {peak:.0f} MB at the peak, {time.perf_counter() - started:.1f} s")


if __name__ == "__main__":
    main()
