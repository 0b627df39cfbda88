"""The archive as a file: its version, and files that are not one.

version-1.sqlite was loaded from made-up filings by the first release, and must never be made again. It holds
Example Power Company's 2019 (with one figure that differs), 2020 (and a correction of it) and 2021
(a workbook with formulas), a Form 1 for 2019, and one file that failed.
"""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tieout.archive.loading import load
from tieout.archive.reading import TABLES, Archive
from tieout.archive.snapshots import dump_filing, load_filing
from tieout.archive.store import SCHEMA_VERSION
from tieout.extract.reading import read_filing
from tieout.model.errors import TieoutError, UnreadableFile


@pytest.fixture
def version_1(db):
    db.write_bytes(Path(__file__).with_name("version-1.sqlite").read_bytes())
    return db


def test_an_archive_of_version_1_opens_whole(version_1):
    archive = Archive(version_1)
    assert {name: len(archive.table(name)) for name in TABLES} == {
        "cells": 60,
        "filings": 4,
        "findings": 3,
        "ties": 4,
        "history": 45,
        "form1s": 1,
        "failures": 1,
    }
    assert list(archive.history("Transmission Plant").value) == [467_943_424, 486_661_161, 506_127_607]
    assert list(archive.filings().current).count(0) == 1


def test_an_archive_of_version_1_takes_more(version_1, made_up, folder):
    """Its stored filings and Form 1 are all read back, to be matched and tied out."""
    forms = {f"{year}.xbrl": made_up.form1(year, made_up.amount("plant", year + 1)) for year in (2018, 2020)}
    assert not load(folder({"2022.txt": made_up.filing(2022), **forms}), version_1).failed
    archive = Archive(version_1)
    assert list(archive.history("Transmission Plant").rate_year) == [2019, 2020, 2021, 2022]
    assert list(archive.query("SELECT status FROM ties WHERE current AND rate_year < 2022").status) == ["ties"] * 3
    (book,) = archive.query(
        "SELECT data FROM stored_snapshots JOIN stored_files ON id = file WHERE format = 'workbook'"
    ).data
    assert [formula.function for formula in load_filing(book).native.values()] == ["round"]


def test_no_view_loses_a_column_and_each_is_documented(version_1, corpus, root):
    manual = (root / "docs" / "archive.md").read_text(encoding="utf-8")
    for view in TABLES:
        with closing(sqlite3.connect(version_1)) as connection:
            promised = {column[0] for column in connection.execute(f"SELECT * FROM {view}").description}
        present = set(Archive(corpus.archive).table(view))
        assert promised <= present and [name for name in present if f"`{name}`" not in manual] == []


def test_a_stored_filing_reads_back_equal(shared, published):
    pdfs = shared / "pdfs"
    for filing in (
        published("bhd-2024"),
        read_filing(pdfs / "printed.pdf", pages="1"),
        read_filing(pdfs / "printed.xlsx"),
    ):
        assert load_filing(dump_filing(filing)) == filing


def newer(path):
    with closing(sqlite3.connect(path)) as connection:
        connection.execute(f"PRAGMA user_version = {SCHEMA_VERSION + 1}")


def foreign(path):
    path.unlink()
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("CREATE TABLE customers (name)")


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (newer, "a newer tieout"),
        (foreign, "another program's"),
        (lambda path: path.write_text("Line,Amount"), "not a tieout archive"),
        (lambda path: path.write_bytes(path.read_bytes()[:20_000]), "damaged"),
    ],
)
def test_what_cannot_be_used_is_refused_untouched(version_1, corpus, spoil, cause):
    spoil(version_1)
    before = version_1.read_bytes()
    for use in (lambda: load(corpus.folder, version_1), lambda: Archive(version_1).files()):
        with pytest.raises(UnreadableFile, match=cause):
            use()
    assert version_1.read_bytes() == before and list(version_1.parent.iterdir()) == [version_1]


def test_reading_makes_no_archive_and_changes_none(version_1, tmp_path):
    with pytest.raises(UnreadableFile, match="no such archive"):
        Archive(tmp_path / "absent")
    with pytest.raises(TieoutError, match="readonly"):
        Archive(version_1).query("DELETE FROM stored_cells")
    assert list(tmp_path.iterdir()) == [version_1]
