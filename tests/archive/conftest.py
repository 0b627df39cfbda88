"""Made-up filings of a made-up utility, and ways to load them."""

import json
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress
from types import SimpleNamespace

import psutil
import pytest

from tieout.archive.loading import load
from tieout.archive.reading import TABLES

# For each line, its figure in 2015 and its label from each year on. None is a year without the line.
LINES = {
    "plant": (
        400_000_000,
        {2015: "Transmission Plant", 2018: "Transmission Plant in Service", 2022: "Trans. Plant in Service"},
    ),
    "general": (30_000_000, {2015: "General Plant", 2020: "General Plant (Note 2)"}),
    "future": (2_100_000, {2015: None, 2019: "Plant Held for Future Use"}),
    "depreciation": (
        -120_000_000,
        {2015: "Accumulated Depreciation", 2017: "Accum. Depreciation", 2021: "Accum. Depreciation Reserve"},
    ),
    "gain": (-610_000, {2015: "Gain on Reacquired Debt", 2020: None}),
    "loss": (830_000, {2015: None, 2020: "Loss on Reacquired Debt"}),
    "prepayments": (1_400_000, {2015: "Prepayments", 2017: None, 2018: "Prepayments"}),
    "materials": (5_200_000, {2015: "Materials and Supplies", 2019: "Materials & Supplies"}),
}


def amount(key, year):
    return round(LINES[key][0] * 1.04 ** (year - 2015))


def label(key, year):
    return [text for since, text in LINES[key][1].items() if since <= year][-1]


def filing(year, *, who="Example Power Company - North District", basis="ACTUAL", roe=10.5, wages=12.5, **set_to):
    def dollars(value):
        return f"$ ({-value:,})" if value < 0 else f"$ {value:,}"

    amounts = {key: set_to.get(key, amount(key, year)) for key in LINES if label(key, year)}
    base, count = sum(amounts.values()), len(amounts)
    earned, expenses = round(base * roe / 100), 9_000_000 + 100_000 * (year - 2015)
    allocated = round(expenses * wages / 100)
    top = ["MADE-UP EXAMPLE, NOT A FILING", who, f"RATE YEAR JUNE 1, {year} TO MAY 31, {year + 1}"]
    top += [f"BASED ON {basis} CY {year - 1} VALUES", ""]
    header = "Line|Description|a Amount|Reference(s)"
    rows = [
        f"{n}|{label(key, year)}|{dollars(value)}|{'FF1 at 207:58g' if key == 'plant' else 'Company Records'}"
        for n, (key, value) in enumerate(amounts.items(), 1)
    ]
    lines = [
        *(*top, "EXHIBIT 1", "", "Revenue Requirement", "", header),
        f"1|Rate Base|{dollars(base)}|Exhibit 2 at {count + 1}a",
        f"2|Return on Equity|{roe:.2f}%|Company Records",
        f"3|Return|{dollars(earned)}|1a * 2a",
        f"4|Administrative Expenses|{dollars(expenses)}|Company Records",
        f"5|Wages Allocator|{wages:.2f}%|Company Records",
        f"6|Allocated Expenses|{dollars(allocated)}|4a * 5a",
        f"7|Annual Revenue Requirement|{dollars(earned + allocated)}|3a + 6a",
        *("", *top, "EXHIBIT 2", "", "Rate Base", "", header, *rows),
        f"{count + 1}|Total Rate Base|{dollars(base)}|Sum [1a:{count}a]",
    ]
    return "\n".join(lines).replace("|", "\t") + "\n"


def form1(year, plant, *, name="Example Power Company", period="Q4"):
    facts = {"RespondentLegalName": name, "ReportYear": year, "FormType": 1, "ReportPeriod": period}
    body = "".join(f'<f:{key} contextRef="end">{value}</f:{key}>' for key, value in facts.items())
    return (
        '<xbrl xmlns="http://www.xbrl.org/2003/instance" xmlns:f="http://ferc.gov/form/2022-01-01/ferc">'
        f'<context id="end"><period><instant>{year}-12-31</instant></period></context>{body}'
        f'<f:TransmissionPlant contextRef="end">{plant}</f:TransmissionPlant></xbrl>'
    )


@pytest.fixture(scope="session")
def made_up():
    return SimpleNamespace(filing=filing, form1=form1, amount=amount, label=label, lines=LINES)


@pytest.fixture
def folder(tmp_path):
    """folder({"a.txt": text}) adds those files to the test's one folder of filings, and gives the folder."""

    def write(files):
        for name, content in files.items():
            path = tmp_path / "filings" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / "filings"

    return write


@pytest.fixture
def db(tmp_path):
    return tmp_path / "archive.sqlite"


@pytest.fixture(scope="session")
def contents():
    """Every row of every view of an archive, once SQLite has found the file sound."""

    def read(path):
        with closing(sqlite3.connect(path)) as connection:
            assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
            assert connection.execute("PRAGMA foreign_key_check").fetchall() == []
            return {view: sorted(connection.execute(f"SELECT * FROM {view}"), key=repr) for view in TABLES}

    return read


@pytest.fixture(scope="session")
def corpus(tmp_path_factory, contents):
    """Three districts for ten years, a Form 1 and a broken file, with what an unbroken load makes of them."""
    place = tmp_path_factory.mktemp("corpus")
    for district in ("North", "South", "East"):
        for year in range(2015, 2025):
            text = filing(year, who=f"Example Power Company - {district} District")
            (place / f"{district}-{year}.txt").write_text(text, encoding="utf-8")
    (place / "form1.xbrl").write_text(form1(2022, amount("plant", 2023)), encoding="utf-8")
    (place / "broken.pdf").write_text("<html><body>Not found</body></html>", encoding="utf-8")
    archive = tmp_path_factory.mktemp("unbroken") / "archive.sqlite"
    load(place, archive)
    return SimpleNamespace(folder=place, archive=archive, contents=contents(archive))


@pytest.fixture
def start():
    """Starts Python on these arguments, and ends whatever is left of it after the test."""
    started = []

    def python(*arguments, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"} | options
        started.append(subprocess.Popen([sys.executable, *map(str, arguments)], **options))
        return started[-1]

    yield python
    for process in started:
        if process.poll() is None:
            with suppress(psutil.Error):
                for child in psutil.Process(process.pid).children(recursive=True):
                    child.kill()
            process.kill()
        process.communicate()


@pytest.fixture(scope="session")
def wait_for():
    def wait(condition):
        deadline = time.monotonic() + 60
        while not (value := condition()):
            assert time.monotonic() < deadline, "it never happened"
            time.sleep(0.02)
        return value

    return wait


@pytest.fixture(scope="session")
def printed(run):
    """printed("list", "--db", db) gives the exit status and the object that --json prints."""

    def command(*arguments):
        done = run(*arguments, "--json")
        assert "Traceback" not in done.stderr
        return done.returncode, json.loads(done.stdout or "null")

    return command
