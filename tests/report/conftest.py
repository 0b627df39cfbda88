"""Reviews to report on: a small made-up filing, and the published ones."""

import functools
import subprocess
import textwrap

import pytest

from tieout.reconcile.review import review
from tieout.report.package import write_package

# Made up. Line 3 of Exhibit 2 is 250,000 more than its formula gives.
MADE_UP = """
    EXAMPLE POWER COMPANY
    RATE YEAR JANUARY 1, 2024 TO DECEMBER 31, 2024
    EXHIBIT 1

    Transmission Revenue Requirement

    Line|Description|a Amount|Reference(s)
    1|Rate Base|$ 10,462,300|Exhibit 2 at 3a
    2|Return on Equity|10.0000%|Docket No. ER00-1
    3|Return|$ 1,046,230|1a * 2a
    4|Operating Expense|$ 412,345|Company Records
    5|Revenue Credits (neg.)|$ (20,117)|Exhibit 9 at 4a
    6|Total Revenue Requirement|$ 1,438,458|Sum [3a:5a]

    EXAMPLE POWER COMPANY
    RATE YEAR JANUARY 1, 2024 TO DECEMBER 31, 2024
    EXHIBIT 2

    Rate Base

    Line|Description|a Amount|Reference(s)
    1|Plant in Service|$ 14,318,700|FF1 at 207:58g
    2|Accumulated Depreciation (neg.)|$ (4,106,400)|Company Records
    3|Net Plant|$ 10,462,300|1a + 2a
"""
# The year before, also made up, and with no slip.
PRIOR = {
    "2024": "2023",
    "14,318,700": "13,001,900",
    "10,462,300": "8,895,500",
    "1,046,230": "889,550",
    "412,345": "433,180",
    "1,438,458": "1,302,613",
}


@pytest.fixture
def made_up(text_file):
    """made_up({"old text": "new text"}, prior=True, notes="...") reviews the made-up filing."""

    def written(edits, name):
        text = textwrap.dedent(MADE_UP)
        for old, new in edits.items():
            assert old in text
            text = text.replace(old, new)
        return text_file(text, name)

    def make(edits=None, *, prior=False, notes=None, **options):
        return review(
            written(edits or {}, "filing.txt"),
            prior=written(PRIOR, "prior.txt") if prior else None,
            notes=notes and text_file(notes, "notes.txt"),
            **options,
        )

    return make


@pytest.fixture
def package(tmp_path):
    """package(review) writes the reports and gives their folder."""
    return lambda reviewed: write_package(reviewed, tmp_path / "out")[0].parent


@pytest.fixture(scope="session")
def published_package(published, tmp_path_factory):
    """published_package("bhd-2024", "bhd-2023") gives the review and the folder of its reports."""

    @functools.cache
    def make(name, prior=None):
        reviewed = review(published(name), prior=prior and published(prior))
        return reviewed, write_package(reviewed, tmp_path_factory.mktemp(name))[0].parent

    return make


@pytest.fixture(scope="session")
def libreoffice(program, tmp_path_factory):
    """libreoffice("xlsx", *paths) converts the files, and gives the new ones."""
    profile = tmp_path_factory.mktemp("profile")

    def convert(suffix, *paths):
        folder = tmp_path_factory.mktemp("converted")
        command = [program("soffice", "libreoffice"), f"-env:UserInstallation={profile.as_uri()}", "--headless"]
        command += ["--convert-to", suffix, "--outdir", folder, *paths]
        subprocess.run(command, check=True, capture_output=True, timeout=300)
        return [folder / f"{path.stem}.{suffix}" for path in paths]

    return convert
