import csv
import gzip
import io
import json
import zipfile

from tieout.reconcile.form1.linemap import MAP_FILE, schedule_at, schedules
from tieout.reconcile.form1.rebuild import build


def test_the_shipped_map_is_what_the_taxonomy_gives(shared):
    with zipfile.ZipFile(shared / "form1" / "taxonomies.zip") as both:
        built = build(zipfile.ZipFile(io.BytesIO(both.read("form-1-2023-11-01.zip"))))
    assert json.loads(json.dumps(built)) == json.loads(gzip.decompress(MAP_FILE.read_bytes()))


def test_it_agrees_with_a_map_made_separately(shared):
    ours = {(s.page, *slot[:3], slot.years_back, slot.dimensions) for s in schedules(2022) for slot in s.slots}
    with (shared / "form1" / "line_map.csv").open(encoding="utf-8") as file:
        theirs = {
            (
                *(row[name] for name in ("page", "line", "column", "concept")),
                int(row["period"].partition("-")[2] or 0),
                ";".join(sorted(row["dimensions"].split(";"))),
            )
            for row in csv.DictReader(file)
        }
    # Two footnote figures with no column, and the filer's list within line 52.
    assert {place[:2] for place in theirs - ours} == {("300", "1"), ("118", "52")}


def test_the_form_changes_with_the_year():
    assert schedule_at("263", 2020).columns["i"].startswith("Electric")
    assert schedule_at("263", 2021).columns["i"] == "Adjustments"
    assert schedule_at("207", 2024).accounts("94") == ("397",)
    assert schedule_at("207", 2025).accounts("94") == ("397.1",)
    assert "93.1" in schedule_at("321", 2024).lines
    assert "93.1" not in schedule_at("321", 2025).lines


def test_lines_are_in_printed_order_and_not_numbers():
    lines = list(schedule_at("204", 2025).lines)
    assert lines.index("35.1") < lines.index("35.9") < lines.index("35.10") < lines.index("36")
