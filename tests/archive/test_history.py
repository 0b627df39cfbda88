import csv
import random
from decimal import Decimal

import pytest

from tieout.archive.loading import load
from tieout.archive.reading import Archive
from tieout.model.errors import TieoutError
from tieout.report.trends import write_trends

YEARS = range(2015, 2025)


def values(archive, label, utility=None):
    return [{p.year: p.value for p in series.points} for series in archive.series(label, utility).series]


def test_ten_drifting_years_in_shuffled_order_give_the_right_series(made_up, folder, db, tmp_path, contents):
    paths = sorted(folder({f"{year}.txt": made_up.filing(year) for year in YEARS}).iterdir())
    load(paths, tmp_path / "in order")
    random.Random(8).shuffle(paths)
    for start in range(0, 10, 2):
        load(paths[start : start + 2], db, workers=1)
    archive = Archive(db)
    for key in made_up.lines:
        labels = {year: made_up.label(key, year) for year in YEARS if made_up.label(key, year)}
        for label in set(labels.values()):
            assert values(archive, label) == [{year: made_up.amount(key, year) for year in labels}], label
    assert archive.table("history").series.nunique() == len(made_up.lines) + 8
    assert contents(db) == contents(tmp_path / "in order")


@pytest.mark.parametrize("typed", ["transmission plant", "Transmision Plant", "PLANT, transmission", "transm plant"])
def test_an_approximate_label_finds_each_districts_series(corpus, typed):
    found = Archive(corpus.archive).series(typed).series
    assert [(s.tariff, s.label, len(s.points)) for s in found] == [
        (f"{district} District", "Trans. Plant in Service", 10) for district in ("East", "North", "South")
    ]


def test_a_point_has_its_source_and_a_series_its_id(corpus, made_up):
    archive = Archive(corpus.archive)
    (series,) = archive.series("Transmission Plant", "example power co. north").series
    point = series.points[3]
    with open(point.path, encoding="utf-8") as file:  # noqa: PTH123
        assert f"{made_up.amount('plant', 2018):,}" in file.readlines()[point.place.text_line - 1]
    assert archive.series(series.id).series == (series,)


@pytest.mark.parametrize(
    ("label", "utility", "nearest"),
    [("Distribution Plant", None, "Plant"), ("Prepayments", "Sample", "Example Power"), ("%';--", None, "")],
)
def test_what_is_not_there_suggests_the_nearest(corpus, label, utility, nearest):
    with pytest.raises(TieoutError, match=f"Nearest: .*{nearest}"):
        Archive(corpus.archive).series(label, utility)


def test_a_former_name_in_any_filing_joins_the_years(made_up, folder, db):
    names = ["Old Light Company", "Example Power Company (f/k/a Old Light Company)", "EXAMPLE POWER CO."]
    place = folder({f"{n}.txt": made_up.filing(2020 + n, who=name) for n, name in enumerate(names)})
    load([place / "0.txt", place / "2.txt"], db)
    assert len(values(Archive(db), "Prepayments")) == 2
    load(place, db)
    assert [list(series) for series in values(Archive(db), "Prepayments", "Old Light")] == [[2020, 2021, 2022]]


def test_a_change_of_sign_convention_is_evened_out(made_up, folder, db):
    old = made_up.filing(2015).replace(
        "Accumulated Depreciation\t$ (120,000,000)", "Less: Accumulated Depreciation\t$ 120,000,000"
    )
    load(folder({"old.txt": old, "new.txt": made_up.filing(2016)}), db)
    before, after = Archive(db).series("Accumulated Depreciation").series[0].points
    assert (before.value, before.printed, after.value) == (-120_000_000, "$ 120,000,000", -124_800_000)
    assert "sign convention" in after.note


def test_the_two_bangor_years(shared, db):
    load([shared / "filings" / f"{name}.txt" for name in ("bhd-2024", "mpd-2022", "bhd-2023")], db)
    linked = Archive(db).query(
        "SELECT DISTINCT a.text_line AS old, b.text_line AS new, a.tariff, b.tariff AS later FROM history a "
        "JOIN history b ON b.series = a.series AND b.step = a.step + 1"
    )
    assert set(linked.tariff) == set(linked.later) == {"Bangor Hydro District"}
    with (shared / "answers" / "pairs.csv").open(encoding="utf-8") as file:
        key = list(csv.DictReader(file))
    chained = set(zip(map(str, linked.old), map(str, linked.new), strict=True))
    pairs = {(row["old_text_lines"], row["new_text_lines"]) for row in key}
    one_to_one = {pair for pair in pairs if all(map(str.isdigit, pair))}
    olds, news = ({line for pair in pairs for line in pair[side].split()} for side in (0, 1))
    wrong = {(old, new) for old, new in chained - pairs if old in olds or new in news}
    assert len(one_to_one & chained) >= 0.95 * len(one_to_one) and not wrong


def test_the_commands(corpus, printed, run, tmp_path, made_up):
    db = ("--db", corpus.archive)
    status, listed = printed("list", *db)
    assert status == 0 and [file["status"] for file in listed["filings"]] == ["loaded"] * 31 + ["failed"]
    assert "broken.pdf" in run("list", *db).stdout
    point = printed("history", "Prepayments", "--utility", "North", *db)[1]["series"][0]["points"][0]
    assert (point["rate_year"], point["value"], list(point["source"])) == (2015, "1400000", ["text_line"])
    shown = run("history", "Prepayments", *db, "-o", tmp_path / "trends.html").stdout
    assert f"{made_up.amount('prepayments', 2024):,}" in shown and "North-2024.txt" in shown
    assert (tmp_path / "trends.html").read_text(encoding="utf-8").count("<circle") == 27


def test_export_keeps_amounts_exact(corpus, run, tmp_path):
    import pandas

    assert run("export", "--db", corpus.archive, "-o", tmp_path / "cells.parquet").returncode == 0
    exported = pandas.read_parquet(tmp_path / "cells.parquet")
    assert list(exported.value) == list(Archive(corpus.archive).table("cells").value)
    assert Decimal("0.1050") in set(exported.value)


def test_a_filings_text_stays_text_on_the_page_of_trends(made_up, folder, db, tmp_path):
    label = 'Prepayments <svg onload="x()"> & {{ 7 * 7 }}'
    load(folder({f"{y}.txt": made_up.filing(y).replace("Prepayments", label) for y in (2019, 2021)}), db)
    write_trends(Archive(db).series("Prepayments").document(), tmp_path / "trends.html")
    page = (tmp_path / "trends.html").read_text(encoding="utf-8")
    assert "{{ 7 * 7 }}" in page and "<svg onload" not in page and "http" not in page.replace("http-equiv", "")
    assert "+8.2%" in page and 'class="gap"' in page
