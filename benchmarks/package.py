"""Time to write a review's four files, and how quick report.html is with 20,000 figures.

    python benchmarks/package.py [FILING]

The default is mpd-2022.txt in ../shared. The command runs in a process of its own, start-up included. The
long filing is made up. Needs a Unix system, and Chromium on the PATH for the page.
"""

import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

DEFAULT = Path(__file__).resolve().parents[2] / "shared" / "filings" / "mpd-2022.txt"
RUNS = 3
OFF_THE_NETWORK = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
UNTIL_PAINTED = """async action => {
    const $ = selector => document.querySelector(selector), start = performance.now();
    await new Function("$", action)($);
    await new Promise(done => requestAnimationFrame(() => setTimeout(done)));
    return performance.now() - start;
}"""
ACTIONS = {
    "follow a link to a far figure": 'location.hash = "#c15002"; '
    'return new Promise(done => addEventListener("hashchange", done, {once: true}))',
    "click a figure": '$("#c15007").click()',
    "filter by status": '$("[value=differs]").click()',
    "clear the filter": '$("#controls button").click()',
    "search": '$("#search").value = "item 77"; $("#controls").requestSubmit()',
    "clear the search": '$("#controls button").click()',
}


def review(filing, folder):
    """Seconds on the clock, CPU seconds and peak megabytes."""
    start = time.perf_counter()
    command = [sys.executable, "-m", "tieout.cli", "review", filing, "-o", folder]
    _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
    assert status == 0
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def long_filing():
    """Forty exhibits of a hundred lines and five columns, with one wrong figure in each."""
    draw, lines = random.Random(1), []
    for exhibit in range(1, 41):
        lines += ["", f"EXHIBIT {exhibit}", "", "Made-up schedule", ""]
        lines.append("Line\tDescription\ta Gross\tb Additions\tc = a + b Net\td Share\te = c * d Allocated\tReference")
        for line in range(1, 101):
            a, b, share = draw.randrange(10**5, 10**7), draw.randrange(10**5), draw.randrange(10, 90)
            e = round((a + b) * share / 100) + 50_000 * (line == 50)
            figures = f"$ {a:,}\t$ {b:,}\t$ {a + b:,}\t{share}.00%\t$ {e:,}"
            lines.append(f"{line}\tItem {line}\t{figures}\tCompany Records")
    return "\n".join(lines)


def time_page(path):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=OFF_THE_NETWORK)
        # The timing code is a string, which the page's own policy would not let run.
        page = browser.new_page(viewport={"width": 1366, "height": 768}, bypass_csp=True)
        meter = page.context.new_cdp_session(page)
        meter.send("Performance.enable", {"timeDomain": "threadTicks"})

        def busy():
            metrics = meter.send("Performance.getMetrics")["metrics"]
            return 1000 * next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration")

        page.goto(path.as_uri())
        loaded = page.evaluate("performance.getEntriesByType('navigation')[0].loadEventEnd")
        line = "  {:32}{:6.0f} ms on the clock{:6.0f} ms of the page's CPU"
        print(line.format("load", loaded, busy()))
        for name, action in ACTIONS.items():
            before = busy()
            print(line.format(name, page.evaluate(UNTIL_PAINTED, action), busy() - before))
        print(f"  {page.locator('td.mark').count():,} figures in {path.stat().st_size / 1e6:.1f} MB")
        browser.close()


def main():
    filing = Path(sys.argv[1]) if len(sys.argv) > 1 else DEFAULT
    line = "{}: {:.2f} s on the clock, {:.2f} s of CPU, {:.0f} MB"
    with tempfile.TemporaryDirectory() as folder:
        print(line.format(filing.name, *min(review(filing, folder) for _ in range(RUNS))))
        made_up = Path(folder, "made-up.txt")
        made_up.write_text(long_filing(), encoding="utf-8")
        print(line.format(made_up.name, *review(made_up, folder)))
        time_page(Path(folder, "report.html"))


if __name__ == "__main__":
    main()
