"""`tieout check` as a whole process, and how its time grows with the size of a filing.

python benchmarks/checking.py
"""

import gc
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tieout.reconcile.review import review

ROOT = Path(__file__).resolve().parent.parent
PUBLISHED = ROOT.parent / "shared" / "filings" / "mpd-2022.txt"
FILING = PUBLISHED if PUBLISHED.exists() else ROOT / "samples" / "mpd-2022.txt"


def process(*arguments: str) -> tuple[float, float]:
    """The median wall seconds and the peak megabytes of five runs."""
    runs = []
    for _ in range(5):
        start = time.perf_counter()
        child = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL)
        usage = os.wait4(child.pid, 0)[2]
        runs.append((time.perf_counter() - start, usage.ru_maxrss / 1024))
    return statistics.median(seconds for seconds, _ in runs), max(memory for _, memory in runs)


def copies(text: str, count: int) -> str:
    """The filing over and over, each copy with exhibit and workpaper names of its own."""

    def copy(number: int) -> str:
        renumbered = re.sub(r"(?i)\b(exhibit|exh?\.) (\d+)", lambda m: f"{m[1]} {int(m[2]) + 100 * number}", text)
        return re.sub(r"\b(WP|Workpaper -) ", rf"\1 Set{'XYZQJKVWUH'[number % 10] * 3} ", renumbered)

    return "\n\n".join(map(copy, range(count)))


def long_table(lines: int) -> str:
    """A made-up table with no printed formula, whose totals across and down must be inferred."""
    chance = random.Random(1)
    rows = [[chance.randrange(1_000_000) for _ in range(8)] for _ in range(lines)]
    rows.append([sum(column) for column in zip(*rows, strict=True)])
    labels = [*(f"Project {n}" for n in range(lines)), "Total"]
    body = ("\t".join([label, *(f"{v:,}" for v in (*row, sum(row)))]) for label, row in zip(labels, rows, strict=True))
    return "\n".join(["\t".join(["Description", *(f"Area {c}" for c in "ABCDEFGH"), "Total"]), *body])


def seconds_for(text: str) -> tuple[float, int]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "filing.txt")
        path.write_text(text, encoding="utf-8")
        times = []
        for _ in range(3):
            start = time.process_time()
            figures = len(review(path).filing.cells)
            times.append(time.process_time() - start)
        return min(times), figures


def main() -> None:
    gc.set_threshold(200_000, 50, 100)  # As the command does.
    floor, _ = process("-c", "pass")
    seconds, memory = process("-m", "tieout.cli", "check", str(FILING))
    print(f"check {FILING.name}: {seconds:.2f} s and {memory:.0f} MB; Python alone starts in {floor:.2f} s")
    text = FILING.read_text(encoding="utf-8")
    for name, small, large in (
        ("ten copies of the filing", copies(text, 1), copies(text, 10)),
        ("one table ten times as long", long_table(500), long_table(5000)),
    ):
        (one, few), (ten, many) = seconds_for(small), seconds_for(large)
        print(f"{name}: {few:,} figures in {one:.2f} s, {many:,} in {ten:.2f} s, {ten / one:.1f} times as long")


if __name__ == "__main__":
    main()
