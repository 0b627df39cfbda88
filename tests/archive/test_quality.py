import json
import re
from pathlib import Path

import pytest

from tieout.archive.loading import load
from tieout.archive.quality import validate, write_suite
from tieout.model.errors import UnreadableFile

OFFLINE = """
import os, sys
sys.addaudithook(lambda event, _: event in ("socket.connect", "socket.getaddrinfo") and os._exit(99))
from tieout.cli import main
main()
"""


@pytest.fixture(scope="module")
def faulty(made_up, tmp_path_factory):
    place = tmp_path_factory.mktemp("faulty")
    unchecked = re.sub(r"\t(\da [*+] \da|Exhibit 2.*|Sum.*)", "\tExhibit 99 at 1a", made_up.filing(2016))
    files = {
        "unchecked": unchecked,
        "jump": made_up.filing(2017, general=300_000_000),
        "late": made_up.filing(2020, general=320_000_000),
        "rates": made_up.filing(2020, who="Example Light Company", roe=105, wages=125),
    }
    for name, text in files.items():
        (place / name).write_text(text.replace("General Plant", "General Plant <img src=x>"), encoding="utf-8")
    load(place, place / "archive.sqlite")
    return place / "archive.sqlite"


def test_a_sound_archive_passes_with_no_network_and_no_noise(corpus, start, tmp_path):
    process = start("-c", OFFLINE, "validate", "--db", corpus.archive, "--json", "--docs", tmp_path)
    said, complained = process.communicate()
    assert (process.returncode, complained) == (0, "")
    assert all(outcome["passed"] and outcome["checked"] != 0 for outcome in json.loads(said)["outcomes"])


def test_failures_name_filings_and_cells(faulty):
    failed = {
        outcome.description: [(Path(breach.path).name, breach.address) for breach in outcome.breaches]
        for outcome in validate(faulty).outcomes
        if not outcome.passed
    }
    assert failed == {
        "No year is missing from a tariff": [("late", None)],
        "Enough of each filing's figures were recomputed": [("unchecked", None)],
        "Allocators are plausible": [("rates", "Exhibit 1 at 5a")],
        "Rates of return are plausible": [("rates", "Exhibit 1 at 2a")],
        "No sizeable figure jumps from one filing to the next": [("jump", "Exhibit 2 at 2a")],
    }


def test_the_command_fails_and_data_docs_fetch_nothing(faulty, run, tmp_path):
    done = run("validate", "--db", faulty, "--docs", tmp_path)
    assert done.returncode == 1 and "Exhibit 1 at 5a" in " ".join(done.stdout.split())
    pages = "".join(page.read_text(encoding="utf-8") for page in tmp_path.rglob("*.html"))
    assert "<b>failed" in (tmp_path / "index.html").read_text(encoding="utf-8") and "Exhibit 2 at 2a" in pages
    assert not re.search(r"<(script|link|img|iframe)|url\(", pages)


def test_an_exported_suite_can_be_edited_and_passed_back(faulty, tmp_path):
    path = tmp_path / "suite.json"
    write_suite(path)
    suite = json.loads(path.read_text(encoding="utf-8"))
    jump = suite["expectations"][-1]
    jump["kwargs"]["max_value"] = 50
    condition = {"row_condition": 'label == "Prepayments"', "condition_parser": "pandas"}
    own = {"type": "expect_column_values_to_be_between", "kwargs": {"column": "value", "max_value": 1.5e6, **condition}}
    path.write_text(json.dumps({"expectations": [jump, own]}), encoding="utf-16")
    assert [(o.passed, o.failed) for o in validate(faulty, suite=path).outcomes] == [(True, 0), (False, 2)]
    with pytest.raises(UnreadableFile, match="another file"):
        write_suite(path)


def one(kind="expect_column_values_to_be_between", table="cells", **kwargs):
    return json.dumps({"expectations": [{"type": kind, "kwargs": kwargs, "meta": {"table": table}}]})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"expectations": [', "not valid JSON"),
        ("[" * 100_000, "no list"),
        ('{"expectations": []}', "no list"),
        ('{"expectations": [3]}', "lacks a type"),
        (one(table="rates"), "unknown table"),
        (one(column="size", max_value=1), "no column of cells"),
        (one("expect_miracles", column="value"), "cannot be run"),
        (one(column="value", largest=1), "cannot be run"),
        (one(column="label", max_value=1), "cannot be run"),
    ],
    ids=range(9),
)
def test_a_faulty_suite_is_refused_and_never_passes(faulty, tmp_path, text, cause):
    (tmp_path / "suite.json").write_text(text, encoding="utf-8")
    with pytest.raises(UnreadableFile, match=cause):
        validate(faulty, suite=tmp_path / "suite.json")


def test_an_archive_with_no_filings_fails(folder, db):
    load(folder({"letter.txt": "Dear Secretary"}), db)
    assert [o.description for o in validate(db).outcomes if not o.passed] == ["The archive holds at least one filing"]
