"""Folders and zips, ordinary and bad."""

import io
import os
import sys
import zipfile
from pathlib import Path

import pytest

from tieout.archive.entries import Entry, entries_of
from tieout.archive.loading import load
from tieout.archive.reading import Archive
from tieout.model.limits import MAX_UNPACKED_BYTES


def zipped(files, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def patched(data, offset, value):
    """With these bytes at an offset in the first entry of the zip's directory."""
    at = data.index(b"PK\x01\x02") + offset
    return data[:at] + value + data[at + len(value) :]


def test_zips_are_read_whatever_their_names_and_write_nothing(made_up, folder, db, tmp_path):
    inner = zipped({"déjà vu/2021": made_up.filing(2021)})
    files = {"../../out.txt": made_up.filing(2019), f"{tmp_path}/out.txt": made_up.filing(2020), "in.dat": inner}
    place = folder({"no suffix": zipped({**files, "__MACOSX/._x": "x", "empty/": "", "bad.txt": "Dear Sir"})})
    summary = load(place, db)
    assert list(Archive(db).filings().rate_year) == [2019, 2020, 2021]
    assert [Path(failure.path) for failure in summary.failed] == [place / "no suffix" / "bad.txt"]
    assert {path.name for path in tmp_path.rglob("*")} == {"filings", "no suffix", db.name}
    assert not (tmp_path.parent / "out.txt").exists()


def test_a_pdf_and_a_workbook_in_a_zip_read_as_they_do_outside(shared, folder, db, tmp_path):
    files = {name: (shared / "pdfs" / name).read_bytes() for name in ("printed.pdf", "printed.xlsx")}
    load(folder({"both.zip": zipped(files)}), db)
    filings = Archive(db).filings()
    assert sorted(filings.format) == ["pdf", "workbook"] and filings.cells.min() > 1000


ONE = zipped({"a.txt": "figures " * 100})


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (ONE[:-30], "cut short"),
        (zipped({}), "holds no files"),
        (patched(ONE, 8, b"\x01"), "password-protected"),
        (patched(ONE, 16, b"\0\0\0\0"), "damaged"),
        (patched(ONE, 24, (MAX_UNPACKED_BYTES + 1).to_bytes(4, "little")), "unpacks to over"),
        (patched(ONE, 24, (10).to_bytes(4, "little")), "damaged"),
        (zipped({"a.txt": "x"}, zipfile.ZIP_BZIP2), "other than Deflate"),
        (zipped({"b": zipped({"c": zipped({"d": ONE})})}), "zips deep"),
    ],
    ids=range(8),
)
def test_a_bad_zip_is_recorded_with_its_cause(folder, db, data, cause):
    load(folder({"bad.zip": data}), db)
    (file,) = Archive(db).files()
    assert file["status"] == "failed" and cause in file["reason"]


def test_no_damage_to_a_zip_escapes_as_an_exception(folder):
    from tieout.model.errors import UnreadableFile

    sound = zipped({"é.txt": "figures " * 20, "in.zip": ONE})
    refused = 0
    for at in range(len(sound)):
        place = folder({"a.zip": sound[:at] + bytes([sound[at] ^ 0xFF]) + sound[at + 1 :]})
        for entry in entries_of(place / "a.zip"):
            try:
                refused += not (isinstance(entry, Entry) and entry.sha256())
            except UnreadableFile:
                refused += 1
    assert refused > 100


@pytest.mark.skipif(sys.platform != "linux", reason="needs links, pipes and names that are not text")
def test_oddities_in_a_folder(made_up, folder, db):
    place = folder({os.fsdecode(b"caf\xe9.txt"): made_up.filing(2020)})
    (place / "loop").symlink_to(place)
    (place / "dangling").symlink_to(place / "absent")
    os.mkfifo(place / "pipe")
    summary = load(place, db)
    assert (summary.loaded, [Path(failure.path).name for failure in summary.failed]) == (1, ["dangling", "pipe"])
