"""The four files are written together or not at all."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tieout.model.errors import TieoutError
from tieout.reconcile.review import review
from tieout.report.originals import originals
from tieout.report.package import NAMES, write_package


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_writes_the_four_files_and_nothing_else(made_up, tmp_path):
    folder = tmp_path / "new" / "out"
    for _ in range(2):
        paths = write_package(made_up(), folder)
    assert [path.name for path in paths] == list(NAMES) and set(contents(folder)) == set(NAMES)
    assert json.loads(paths[1].read_text(encoding="utf-8"))["findings"][0]["gap"] == "250000"


def test_the_same_inputs_give_the_same_bytes(made_up, tmp_path, run):
    reviewed = made_up(prior=True)
    for seed in "12":
        arguments = reviewed.filing.path, "--prior", reviewed.comparison.old.path, "-o", tmp_path / seed
        zone = {"1": "UTC0", "2": "EST5"}[seed]
        assert run("review", *arguments, env=os.environ | {"PYTHONHASHSEED": seed, "TZ": zone}).returncode == 0
    assert contents(tmp_path / "1") == contents(tmp_path / "2")


def test_a_file_that_cannot_be_replaced_leaves_the_earlier_reports(made_up, package):
    folder = package(made_up())
    (folder / "review.xlsx").unlink()
    (folder / "review.xlsx").mkdir()
    before = contents(folder)
    with pytest.raises(TieoutError, match=r"review\.xlsx: cannot be written .* No report was changed"):
        package(made_up(prior=True))
    assert contents(folder) == before


def test_a_file_opened_in_excel_midway_has_the_others_put_back(made_up, package, monkeypatch):
    """Only Windows locks an open file, so its refusal is stood in for."""
    folder = package(made_up())
    (folder / "review.json").unlink()
    before, replace = contents(folder), Path.replace

    def refusing(source, target):
        if target.name == "review.xlsx":
            raise PermissionError(13, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refusing)
    with pytest.raises(TieoutError, match=r"review\.xlsx.* open in Excel or Word, close it"):
        package(made_up(prior=True))
    assert contents(folder) == before


def test_running_out_of_room_leaves_the_earlier_reports(made_up, package):
    pytest.importorskip("resource")
    reviewed = made_up()
    folder = package(reviewed)
    before = contents(folder)
    limited = (
        "import resource; from tieout.cli import main;"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, 10_000)); main()"
    )
    command = [sys.executable, "-B", "-c", limited, "review", reviewed.filing.path, "-o", folder]
    result = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert result.returncode == 2 and "report.html: cannot be written" in result.stderr
    assert contents(folder) == before


def test_a_folder_that_cannot_be_made(made_up, tmp_path):
    with pytest.raises(TieoutError, match=r"filing\.txt: the folder cannot be made \(it is a file\)"):
        write_package(made_up(), tmp_path / "filing.txt")


def test_an_input_is_never_overwritten(made_up, tmp_path):
    path = Path(made_up().filing.path).rename(tmp_path / "review.xlsx")
    with pytest.raises(TieoutError, match="would overwrite this input"):
        write_package(review(path), tmp_path)
    assert path.read_text(encoding="utf-8").startswith("EXAMPLE")


def test_a_file_changed_or_removed_since_it_was_read_is_not_quoted(made_up):
    filing = made_up().filing
    source, path = filing.cells["Exhibit 2 at 3a"].source, Path(filing.path)
    assert originals(filing, [source])[source].text == "3\tNet Plant\t$ 10,462,300\t1a + 2a"
    path.write_text("another text\n" * 30, encoding="utf-8")
    assert "has changed" in originals(filing, [source])[source].missing
    path.unlink()
    assert "could not be opened" in originals(filing, [source])[source].missing
