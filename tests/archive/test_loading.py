import io
import os
import sqlite3
from contextlib import closing
from decimal import Decimal
from pathlib import Path

import pytest

from tieout.archive.loading import load
from tieout.archive.reading import Archive
from tieout.extract.reading import read_filing
from tieout.model.errors import TieoutError
from tieout.reconcile.review import review_filing


def by_name(db):
    return {Path(file["path"]).name: file for file in Archive(db).files()}


def change(db, sql):
    with closing(sqlite3.connect(db)) as connection, connection:
        connection.execute(sql)


def test_the_archive_holds_what_a_review_finds(made_up, folder, db):
    text = made_up.filing(2020).replace("$ 1,187,500", "$ 1,287,500")
    place = folder({"año 2020.txt": text})
    load(place, db)
    review = review_filing(read_filing(place / "año 2020.txt"))
    archive = Archive(db)
    cells = archive.table("cells")
    assert list(zip(cells.address, cells.value, cells.status, cells.text_line, strict=True)) == [
        (address, check.cell.value, check.status, check.cell.source.text_line)
        for address, check in review.model.checks.items()
    ]
    assert list(archive.table("findings").id) == [finding.id for finding in review.findings] != []
    assert len(archive.table("ties")) == len(review.ties) == 1
    filing = archive.filings().iloc[0]
    assert (filing.utility, filing.tariff) == ("Example Power Company", "North District")
    assert (filing.rate_year, filing.data_year, filing.basis) == (2020, 2019, "actual")


def test_amounts_beyond_a_floats_precision_stay_exact(made_up, folder, db):
    load(folder({"a.txt": made_up.filing(2020, plant=12345678901234567891)}), db)
    assert Archive(db).history("Transmission Plant").value[0] == Decimal("12345678901234567891")


def test_content_is_loaded_once_under_whatever_name(made_up, folder, db):
    text, steps = made_up.filing(2020), []
    first = load(folder({"a.txt": text, "b.txt": text}), db, progress=lambda *step: steps.append(step))
    assert (first.loaded, first.skipped, steps[-1]) == (1, 1, (2, 2))
    before = db.read_bytes()
    again = load(folder({"later/c": text}), db)
    assert (again.loaded, again.skipped, db.read_bytes()) == (0, 3, before)


def test_bad_files_are_recorded_and_forgotten_once_mended(made_up, folder, db):
    bad = {"empty.txt": "", "void.txt": "", "error.pdf": "<html>404</html>", "letter.txt": "Dear Secretary"}
    place = folder({"good.txt": made_up.filing(2020), "cut.pdf": b"%PDF-1.4\n1 0 obj", **bad})
    first = load(place, db)
    files = by_name(db)
    assert (first.loaded, len(first.failed), files["good.txt"]["cells"]) == (1, 5, 15)
    assert "empty" in files["void.txt"]["reason"] and "cut short" in files["cut.pdf"]["reason"]
    assert load(place, db).failed == first.failed
    folder({"empty.txt": made_up.filing(2021)})
    (place / "letter.txt").unlink()
    load(place, db)
    assert {name for name, file in by_name(db).items() if file["reason"]} == {"void.txt", "error.pdf", "cut.pdf"}


def test_a_newer_release_can_read_again(corpus, db, contents):
    db.write_bytes(corpus.archive.read_bytes())
    change(db, "UPDATE stored_files SET read_by = '0.0.1'")
    change(db, "UPDATE stored_cells SET value = '1'")
    assert "--reread" in load(corpus.folder, db).warnings[0]
    summary = load(corpus.folder, db, reread=True)
    assert (summary.loaded, summary.warnings, contents(db)) == (31, (), corpus.contents)


def test_a_reading_again_that_fails_keeps_the_first(made_up, folder, db):
    place = folder({"a.txt": made_up.filing(2020)})
    load(place, db)
    assert load(place, db, reread=True, timeout=1e-6).failed
    assert list(Archive(db).filings().cells) == [15]


@pytest.mark.parametrize(
    ("later", "times", "because"),
    [("a corrected.txt", (2e9, 1e9), "it is called a correction"), ("a.txt", (1e9, 2e9), "its file is newer")],
)
def test_a_refiling_supersedes_the_first_in_either_order(made_up, folder, tmp_path, later, times, because):
    place = folder({"b.txt": made_up.filing(2020), later: made_up.filing(2020, plant=500_000_000)})
    paths = [place / "b.txt", place / later]
    for path, time in zip(paths, times, strict=True):
        os.utime(path, (time, time))
    for name, order in ("one", paths), ("two", paths[::-1]):
        warnings = [load(path, tmp_path / name).warnings for path in order][-1]
        archive, files = Archive(tmp_path / name), by_name(tmp_path / name)
        assert (files["b.txt"]["superseded_by"], files["b.txt"]["cells"]) == (files[later]["sha256"], 15)
        assert list(archive.filings().superseded_because.dropna()) == [because]
        assert list(archive.history("Transmission Plant").value) == [500_000_000]
        assert bool(warnings) == (because == "its file is newer")


def test_estimates_districts_and_workpapers_are_not_refilings(made_up, folder, db):
    top = made_up.filing(2020).split("EXHIBIT 1")[0]
    files = {
        "actual.txt": made_up.filing(2020),
        "estimate.txt": made_up.filing(2020, basis="ESTIMATED"),
        "south.txt": made_up.filing(2020, who="Example Power Company - South District"),
        "loads.txt": f"{top}EXHIBIT 9\n\nLine\tMonth\ta Peak\n1\tWinter\t1,250\n2\tSummer\t1,410\n",
    }
    summary = load(folder(files), db)
    assert list(Archive(db).filings().current) == [1, 1, 1, 1]
    assert "too unlike to be refilings" in summary.warnings[0]


def test_filings_that_name_no_utility_stand_alone(made_up, folder, db):
    summary = load(folder({f"{n}.txt": made_up.filing(2020, who="", plant=n) for n in (1000, 2000)}), db)
    assert "for want of a utility" in summary.warnings[0]
    assert sorted(s.points[0].value for s in Archive(db).series("Transmission Plant").series) == [1000, 2000]


def test_a_form1_ties_out_its_respondents_year_whenever_it_comes(made_up, folder, db, tmp_path, contents):
    plant = made_up.amount("plant", 2023)
    other = made_up.filing(2023, who="Example Light Company")
    place = folder({"2023.txt": made_up.filing(2023), "2024.txt": made_up.filing(2024), "other.txt": other})
    load(place, db)
    feed = {
        "f/x_1680000000.xbrl": made_up.form1(2022, plant + 5000),
        "f/a_1690000000.xbrl": made_up.form1(2022, plant),
        "f/quarter.xbrl": made_up.form1(2022, 1, period="Q2"),
    }
    summary = load(folder(feed), db)
    assert (summary.loaded, summary.failed, len(summary.ignored)) == (2, (), 1)
    ties = Archive(db).table("ties")
    assert {Path(path).name: status for path, status in zip(ties.path, ties.status, strict=True)} == {
        "2023.txt": "ties",
        "2024.txt": "unresolved",
        "other.txt": "unresolved",
    }
    load(place / "f", tmp_path / "reversed")
    load(place, tmp_path / "reversed")
    assert contents(tmp_path / "reversed") == contents(db)


def test_a_workbook_is_tied_out_to_a_typed_sheet_after_its_file_is_gone(made_up, folder, db):
    import openpyxl

    book, data = openpyxl.Workbook(), io.BytesIO()
    for line in made_up.filing(2023).splitlines():
        book.active.append(line.split("\t"))
    book.save(data)
    place = folder({"book": data.getvalue()})
    load(place, db)
    (place / "book").unlink()
    sheet = "Respondent,Example Power Co.\nYear,2022\npage,line,column,value\n207,58,g,500000000\n"
    load(folder({"typed.csv": sheet}), db)
    tie = Archive(db).table("ties").iloc[0]
    assert (tie.status, tie.evidence, tie.form1_value) == ("differs", "form1", 500_000_000)


def test_a_real_feed_ties_out_the_example(shared, samples, db, tmp_path):
    (tmp_path / "m.csv").write_text("file,utility\nform1-example.txt,Central Maine Power\n", encoding="utf-8")
    paths = [samples / "form1-example.txt", shared / "form1" / "xbrl-2022-b.zip"]
    assert not load(paths, db, manifest=tmp_path / "m.csv").failed
    ties = Archive(db).table("ties")
    assert len(ties) > 20 and set(zip(ties.evidence, ties.status, strict=True)) == {("form1", "ties")}


def test_a_form1_pdf_is_not_taken_for_a_filing(shared, db):
    assert "blank Form 1" in load(shared / "form1" / "blank-form-2014.pdf", db).failed[0].reason


@pytest.mark.parametrize(
    ("options", "message"), [({}, "no such file"), ({"workers": 0}, "--workers"), ({"timeout": 0}, "--timeout")]
)
def test_misuse_makes_no_archive(tmp_path, db, options, message):
    with pytest.raises(TieoutError, match=message):
        load(tmp_path / "absent", db, **options)
    assert not list(tmp_path.iterdir())


def test_the_archive_may_lie_in_the_folder_that_it_loads(made_up, folder):
    place = folder({"a.txt": made_up.filing(2020), ".DS_Store": "x", "~$book.xlsx": "x", "Thumbs.db": "x"})
    load(place, place / "archive.sqlite")
    assert load(place, place / "archive.sqlite").sentence() == "0 loaded, 1 already there, 0 failed."
