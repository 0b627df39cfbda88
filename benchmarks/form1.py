"""Time and memory to read a Form 1 XBRL filing, beside parsing the same file whole with lxml.

    python benchmarks/form1.py [ZIP [PART_OF_NAME]]

Each case runs in a process of its own, start-up and imports included. The default is PacifiCorp's 20 MB
filing for 2022 in ../shared. Needs a Unix system.
"""

import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

DEFAULT_ZIP = Path(__file__).resolve().parents[2] / "shared" / "form1" / "xbrl-2022-a.zip"
OPEN = """
import sys
from tieout.reconcile.form1.sources import open_form1
assert open_form1(sys.argv[1], respondent=sys.argv[2]).look_up("207:58g").value
"""
PARSE = "import sys; from lxml import etree; etree.parse(sys.argv[1])"
RUNS = 3


def measure(code, *arguments):
    """CPU seconds and peak megabytes, the best of a few runs."""
    results = []
    for _ in range(RUNS):
        process = subprocess.Popen([sys.executable, "-c", code, *map(str, arguments)])
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit("the run failed")
        megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        results.append((usage.ru_utime + usage.ru_stime, megabytes))
    return min(results)


def main(source=DEFAULT_ZIP, name="PacifiCorp"):
    if not Path(source).exists():
        sys.exit(f"skipped: needs {source}")
    with zipfile.ZipFile(source) as archive, tempfile.TemporaryDirectory() as folder:
        entry = next(entry for entry in archive.infolist() if name in entry.filename)
        path = archive.extract(entry, folder)
        print(f"{entry.filename}, {entry.file_size / 1e6:.1f} MB")
        peer = measure(PARSE, path)
        for case, (seconds, megabytes) in {
            "lxml, parse only": peer,
            "tieout, the file": measure(OPEN, path, name),
            "tieout, chosen from the zip": measure(OPEN, source, name),
        }.items():
            ratios = f"{seconds / peer[0]:.1f}x the time, {megabytes / peer[1]:.1f}x the memory"
            print(f"{case:28} {seconds:5.2f} s CPU {megabytes:5.0f} MB  ({ratios})")


if __name__ == "__main__":
    main(*sys.argv[1:])
