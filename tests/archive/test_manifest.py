from pathlib import Path

import pytest

from tieout.archive.loading import load
from tieout.archive.manifest import read_manifest
from tieout.archive.reading import Archive
from tieout.model.errors import UnreadableFile

PLAIN = "file,utility,tariff,rate_year,basis,filed_on\ncafé.txt,Example Power,,2020,estimate,2020-06-15\n"
MEANT = {"utility": "Example Power", "rate_year": 2020, "basis": "estimate", "filed_on": "2020-06-15"}
VARIANTS = {
    "bom": PLAIN.encode("utf-8-sig"),
    "utf-16 with tabs": PLAIN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "windows": PLAIN.replace(",", ";").replace(" ", "\xa0").replace("\n", "\r").encode("cp1252"),
    "titled": f"Our filings, by year\n,,\n{PLAIN}\n,,,\n".encode(),
    "worded": "File Name,UTILITY,District,Rate Year,Estimate or Actual,Date Filed\n"
    'café.txt,Example Power,–,2020-21,Projected,"June 15, 2020"'.encode(),
    "markdown": "# Files\n\n|file|utility|tariff|year|basis|filed|\n|-|-|-|-|-|-|\n"
    "| café.txt | Example Power | | 2020 | Est. | 6/15/2020 |".encode(),
    "aligned": "file       utility         tariff   rate year   basis      filed on\n"
    "café.txt   Example Power                 2020   estimate   15-Jun-20".encode(),
    **{
        day: PLAIN.replace("2020-06-15", day).encode()
        for day in (
            "6/15/20",
            "6-15-2020",
            "2020-6-15",
            "2020/6/15",
            "15 June 2020",
            "15.06.2020",
            "2020-06-15 00:00:00",
        )
    },
}


@pytest.fixture
def manifest(tmp_path):
    def write(content):
        path = tmp_path / "manifest"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.mark.parametrize("variant", VARIANTS)
def test_manifests_as_people_save_them(manifest, variant):
    (row,) = read_manifest(manifest(VARIANTS[variant])).instructions
    assert (row.file, row.fields) == ("café.txt", MEANT)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        (b"PK\x03\x04", "must be a CSV"),
        ("name,amount\na,1", "no row is headed"),
        ("file,year,rate year\na,2020,2021", "two columns"),
        ("file,rate_year\na,20", "line 2, “20” is not a year"),
        ("file,basis\na,maybe", "not a basis"),
        ("file,filed_on\na,2020-13-45", "not a date"),
        ("file,filed_on\na,43619", "not a date"),
        ("file,filed_on\na,last June", "not a date"),
        ("file,utility\na,Example Power, Inc.", "more cells"),
        ("file,rate_year\n,2020", "names no file"),
    ],
)
def test_a_bad_manifest_is_refused_before_anything_is_written(manifest, folder, db, content, cause):
    with pytest.raises(UnreadableFile, match=cause):
        load(folder({"a": "x"}), db, manifest=manifest(content))
    assert not db.exists()


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("B.TXT", {"2"}),
        ("north\\a.txt", {"1"}),
        ("in/south/a.txt", {"3"}),
        ("north/", {"1", "2"}),
        ("*/a.t?t", {"1", "3"}),
        ("2", {"2"}),
        ("c.txt", set()),
    ],
)
def test_ways_to_name_files(manifest, tmp_path, typed, meant):
    names = ("north/a.txt", "north/b.txt", "south/a.txt")
    files = [(str(tmp_path / "in" / name), str(n)) for n, name in enumerate(names, 1)]
    corrections, warnings = read_manifest(manifest(f"file,tariff\n{typed},X")).corrections(files)
    assert (set(corrections), bool(warnings)) == (meant, not meant)


def test_a_name_that_fits_two_files_is_refused(manifest):
    with pytest.raises(UnreadableFile, match="several folders"):
        read_manifest(manifest("file,tariff\na.txt,X")).corrections([("/n/a.txt", "1"), ("/s/a.txt", "2")])


def test_a_manifest_corrects_what_is_loaded_and_is_remembered(made_up, manifest, folder, db, tmp_path, contents):
    place = folder(
        {
            "old.txt": made_up.filing(2019, who="Old Light Company - North District"),
            "misdated.txt": made_up.filing(2020).replace(
                "JUNE 1, 2020 TO MAY 31, 2021", "JUNE 1, 2010 TO MAY 31, 2011"
            ),
            "first corrected.txt": made_up.filing(2021, prepayments=1000),
            "second.txt": made_up.filing(2021),
            "form1.xbrl": made_up.form1(2018, made_up.amount("plant", 2019)),
        }
    )
    corrections = manifest(
        "file,utility,rate_year,filed_on,former_names,remarks\nmisdated.txt,,2020\n"
        "first corrected.txt,,,2021-06-01\nsecond.txt,,,2021-08-01\n,Example Power Company,,,Old Light Co.\n"
    )
    load(place, db)
    assert "remarks" in load(place / "old.txt", db, manifest=corrections).warnings[0]
    (series,) = Archive(db).series("Prepayments").series
    assert [(p.year, Path(p.path).stem) for p in series.points] == [(2019, "old"), (2020, "misdated"), (2021, "second")]
    assert list(Archive(db).query("SELECT rate_year FROM ties WHERE status = 'ties'").rate_year) == [2019]
    assert "form1-other-respondent" not in set(Archive(db).table("findings").code)
    load(place, db, reread=True)
    load(place, tmp_path / "at once", manifest=corrections)
    assert contents(db) == contents(tmp_path / "at once")
