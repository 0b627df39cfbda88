"""The commands, each in a process of its own."""

import csv
import json
import os
import signal
import subprocess
import sys
from decimal import Decimal

import pandas as pd
import pytest
from openpyxl import load_workbook

from tieout.cli import commands

SOUND = (
    "EXHIBIT 1\n\nLine|Description|a|Reference\n1|=cmd()|1,201|\n2|[bold]Poles \x1b[2J|2,303|\n3|Total|3,504|1a + 2a"
)
CELL = {"exhibit", "table", "row", "line", "column", "label", "printed", "value", "source"}


def test_extract_prints_one_json_object(run, text_file):
    document = json.loads(run("extract", text_file(SOUND), "--json").stdout)
    assert document["schema"] == 1
    assert set(document["filing"]) >= {"utility", "tariff", "rate_year", "data_year", "basis", "dockets", "sha256"}
    assert set(document["cells"][0]) >= CELL
    assert (document["cells"][0]["value"], document["cells"][0]["source"]) == ("1201", {"text_line": 4})


def test_extract_writes_by_suffix_and_keeps_text_as_text(run, text_file, tmp_path):
    for suffix in ("csv", "xlsx", "parquet"):
        assert run("extract", text_file(SOUND), "-o", tmp_path / f"é out.{suffix}").returncode == 0
    with (tmp_path / "é out.csv").open(encoding="utf-8-sig", newline="") as file:
        assert next(csv.DictReader(file))["label"] == "'=cmd()"
    label = next(cell for cell in load_workbook(tmp_path / "é out.xlsx").worksheets[0][2] if cell.value == "=cmd()")
    assert label.data_type == "s"
    assert pd.read_parquet(tmp_path / "é out.parquet")["value"].tolist() == [Decimal(n) for n in (1201, 2303, 3504)]


def test_check_exits_with_one_only_if_something_differs(run, text_file):
    assert run("check", text_file(SOUND)).returncode == 0
    done = run("check", text_file(SOUND.replace("3,504", "3,604")), "--json")
    (finding,) = json.loads(done.stdout)["findings"]
    assert done.returncode == 1
    assert [finding[key] for key in ("address", "filed", "expected", "gap", "formula")] == [
        "Exhibit 1 at 3a", "3604", "3504", "100", "1a + 2a",
    ]  # fmt: skip


def test_check_gives_each_tie_its_cell_and_evidence(run, samples):
    ties = json.loads(run("check", samples / "mpd-2022.txt", "--json").stdout)["ties"]
    (tie,) = (tie for tie in ties if tie["status"] == "differs")
    assert (tie["cell"]["source"], tie["evidence"], tie["form1_value"]) == ({"text_line": 482}, "workpaper", "46554709")
    assert set(tie["cell"]) >= CELL | {"status", "formula", "origin", "recomputed", "reason"}


def test_compare(run, samples, tmp_path):
    done = run("compare", samples / "bhd-2023.txt", samples / "bhd-2024.txt", "--json", "-o", tmp_path / "changes.csv")
    pairs = json.loads(done.stdout)["pairs"]
    assert {type(pair["sign_flipped"]) for pair in pairs} == {bool}
    assert "341467,230567,-110900,-32.48" in (tmp_path / "changes.csv").read_text(encoding="utf-8-sig")


def test_a_model_file_stands_in_for_its_filing(run, samples, tmp_path):
    assert run("model", samples / "mpd-2022.txt", "-o", tmp_path / "model.txt").returncode == 0
    cells = json.loads(run("whatif", tmp_path / "model.txt", "--set", "Exhibit 3 at 41d=9%", "--json").stdout)["cells"]
    assert {cell["address"]: cell["recomputed"] for cell in cells}["Exhibit 2 at 39a"] == "12009746"
    assert "Exhibit 3 at 41d" in run("explain", tmp_path / "model.txt", "Exhibit 3 at 42d").stdout
    assert "model file" in run("check", tmp_path / "model.txt").stderr


def test_form1_looks_up_and_writes_a_blank_sheet(run, samples):
    document = json.loads(run("form1", samples / "form1-example.csv", "207:58g", "--json").stdout)
    assert [(value["citation"], value["value"]) for value in document["values"]] == [("207:58g", "2549435033")]
    assert "\n207,58,g," in run("form1", "--blank", samples / "form1-example.txt").stdout


def test_the_terminal_shows_a_filings_text_as_text(run, text_file):
    shown = run("explain", text_file(SOUND), "Exhibit 1 at 3a").stdout
    assert "[bold]Poles" in shown
    assert "\x1b" not in shown


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["explain", "Exhibit 1 at 4a"], "Nearest: Exhibit 1 at"),
        (["explain", "Total"], "Exhibit 1 at 3a (Total)"),
        (["whatif", "--set", "Exhibit 1 at 1a"], "has no value"),
        (["whatif", "--set", "Exhibit 1 at 1a=lots"], "not a figure"),
        (["extract", "-o", "out.doc"], ".csv, .xlsx or .parquet"),
        (["extract", "--pages", "1"], "only in a PDF"),
        (["whatif", "--set", "Exhibit", "1", "at", "1a=5"], "double quotes"),
        (["check", "--respondent", "Example"], "without --form1"),
        (["review", "--prior-pages", "1", "-o", "out"], "without --prior"),
        (["model", "-o", "."], "is a folder"),
        (["model", "-o", "filing.txt/model.txt"], "cannot be made"),
        (["check", "--refund-rates", "filing"], "Did you mean filing.txt?"),
        (["check", "--target", "nothing"], "no figure at"),
    ],
)
def test_misuse_gets_one_line_and_status_two(run, text_file, tmp_path, arguments, words):
    done = run(arguments[0], text_file(SOUND), *arguments[1:], cwd=tmp_path)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert words in done.stderr


@pytest.mark.parametrize(
    "arguments",
    [
        "extract in.csv -o ./in.csv",
        "model in.csv -o in.csv",
        "model filing.txt --notes in.csv -o in.csv",
        "compare in.csv filing.txt -o in.csv",
        "history Total --db in.csv -o in.csv",
        "export --db in.csv -o in.csv",
        "form1 --blank filing.txt -o in.csv",
    ],
)
def test_no_command_overwrites_an_input_or_a_typed_sheet(run, text_file, tmp_path, arguments):
    text_file(SOUND)
    before = text_file(SOUND, "in.csv").read_bytes()
    done = run(*arguments.split(), cwd=tmp_path)
    assert (done.returncode, "another name" in done.stderr) == (2, True)
    assert (tmp_path / "in.csv").read_bytes() == before


def test_paths_and_addresses_as_the_windows_shells_pass_them(run, text_file, tmp_path):
    text_file(SOUND)
    home = os.environ | dict.fromkeys(("HOME", "USERPROFILE"), str(tmp_path))
    assert run("review", "~/filing.txt", "-o", 'my folder"', cwd=tmp_path, env=home).returncode == 0
    assert (tmp_path / "my folder" / "report.html").is_file()
    assert "3,504" in run("explain", "filing.txt", "'Exhibit", "1", "at", "3a'", cwd=tmp_path).stdout


@pytest.mark.parametrize("command", [["whatif"], ["model"], ["explain", "Exhibit 1 at 3a"]])
def test_a_correction_that_does_not_apply_is_never_passed_over(run, text_file, command):
    notes = text_file("figure Exhibit 1 at 1a: 1,207 -> 1,200", "notes.txt")
    assert "does not apply" in run(command[0], text_file(SOUND), *command[1:], "--notes", notes).stderr


def test_a_file_with_nothing_to_check_is_not_called_free_of_differences(run, text_file):
    shown = run("check", text_file("Line|Description|a\n1|Land|1,201\n2|Poles|2,303")).stdout
    assert "Nothing could be checked" in shown
    assert "No differences" not in shown


def test_a_list_that_is_cut_short_says_so(run, samples):
    shown = " ".join(run("whatif", samples / "mpd-2022.txt", "--set", "Exhibit 3 at 41d=9%").stdout.split())
    assert "33 figures changed" in shown
    assert "And 16 more" in shown


def test_a_table_is_named_in_any_letter_case(run, text_file, tmp_path):
    assert run("load", text_file(SOUND), "--db", "a.sqlite", cwd=tmp_path).returncode == 0
    done = run("export", "--db", "a.sqlite", "--table", "Cells", "-o", "cells.csv", "--json", cwd=tmp_path)
    assert json.loads(done.stdout)["rows"] == 3


def test_a_narrow_terminal_cuts_no_figure(run, samples):
    done = run("whatif", samples / "mpd-2022.txt", "--set", "Exhibit 3 at 41d=9%", env=os.environ | {"COLUMNS": "40"})
    assert "12,009,746" in done.stdout
    assert max(map(len, done.stdout.splitlines())) <= 40


def test_a_windows_code_page_does_not_stop_the_output(run, text_file):
    done = run(
        "extract", text_file(SOUND.replace("Total", "Total ≥ 0")), env=os.environ | {"PYTHONIOENCODING": "cp1252"}
    )
    assert (done.returncode, "≥" in done.stdout) == (0, True)


def start(*arguments):
    line = [sys.executable, "-m", "tieout.cli", *map(str, arguments)]
    return subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE)


@pytest.mark.parametrize("command", [["extract"], ["extract", "--json"], ["explain", "Exhibit 2 at 39a"]])
def test_a_closed_pipe_is_no_error(samples, command):
    with start(command[0], samples / "mpd-2022.txt", *command[1:]) as child:
        child.stdout.close()
        assert (child.stderr.read(), child.wait()) == (b"", 0)


def test_an_interrupt_leaves_no_traceback(samples):
    with start("extract", samples / "mpd-2022.txt", "--json") as child:
        child.stdout.read(1)  # It is now running, and blocked on the full pipe.
        child.send_signal(signal.SIGINT)
        _, errors = child.communicate()
    assert (child.returncode, errors.strip()) == (130, b"tieout: interrupted.")


@pytest.mark.parametrize("name", commands.commands)
def test_help_has_an_example(name):
    assert f"tieout {name} " in commands.commands[name].epilog
