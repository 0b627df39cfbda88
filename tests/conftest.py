"""Fixtures for the whole suite."""

import functools
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).resolve().parent.parent

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile("long", settings.get_profile("seeded"), derandomize=False, max_examples=20_000)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--fail-on-skip", action="store_true", help="fail the run if any test is skipped")


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if session.config.getoption("--fail-on-skip") and reporter.stats.get("skipped"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def samples():
    return ROOT / "samples"


@pytest.fixture(scope="session")
def shared():
    folder = ROOT.parent / "shared"
    if not (folder / "filings").is_dir():
        pytest.skip("needs the outside test files in ../shared")
    return folder


@pytest.fixture(scope="session")
def program():
    """program("tesseract") gives the path of the first of these system programs that is installed."""

    def find(*names):
        return next(filter(None, map(shutil.which, names)), None) or pytest.skip(f"needs {names[0]}")

    return find


@pytest.fixture(scope="session")
def published(shared):
    """published("mpd-2022") gives that filing from ../shared/filings."""
    from tieout.extract.reading import read_filing

    return functools.cache(lambda name: read_filing(shared / "filings" / f"{name}.txt"))


@pytest.fixture(scope="session")
def checked(published):
    """checked("mpd-2022") gives that filing's model."""
    from tieout.model.checking import check_filing

    return functools.cache(lambda name: check_filing(published(name)))


@pytest.fixture
def text_file(tmp_path):
    """Writes a made-up filing, with `|` standing for the tab between cells, and gives its path."""

    def write(text, name="filing.txt"):
        path = tmp_path / name
        path.write_text(textwrap.dedent(text).strip("\n").replace("|", "\t") + "\n", encoding="utf-8")
        return path

    return write


@pytest.fixture
def filing_of(text_file):
    from tieout.extract.reading import read_filing

    return lambda text, name="filing.txt": read_filing(text_file(text, name))


@pytest.fixture
def model_of(filing_of):
    from tieout.model.checking import check_filing

    return lambda text, name="filing.txt": check_filing(filing_of(text, name))


@pytest.fixture(scope="session")
def run():
    """Runs the real command in a process of its own."""

    def command(*arguments, **options):
        line = [sys.executable, "-m", "tieout.cli", *map(str, arguments)]
        return subprocess.run(line, capture_output=True, encoding="utf-8", timeout=300, **options)

    return command
