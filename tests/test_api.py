import re
from decimal import Decimal

import pytest

import tieout


@pytest.fixture(scope="module")
def review(samples):
    return tieout.review(samples / "bhd-2024.txt", prior=tieout.read(samples / "bhd-2023.txt"))


def test_a_filing_as_a_frame(samples):
    cells = tieout.frame(tieout.read(str(samples / "mpd-2022.txt"))).set_index("address")
    assert cells.loc["Exhibit 3 at 41d", ["value", "text_line"]].tolist() == [Decimal("0.096"), 141]


def test_a_review_as_frames(review):
    assert (tieout.frame(review)["status"] == "differs").sum() == 2
    assert tieout.frame(review, "findings")["effect_amount"][0] == review.findings[0].effect.amount
    assert set(tieout.frame(review, "ties")["evidence"]) == {"none"}
    changes = tieout.frame(review, "changes").set_index("address")
    assert changes.loc["Worksheet 5 at 3a", ["old", "new", "amount"]].tolist() == [341467, 230567, -110900]
    with pytest.raises(tieout.TieoutError, match="cells, findings, ties, changes"):
        tieout.frame(review, "rates")


def test_the_manuals_example_runs_and_names_all_that_is_public(root, tmp_path, monkeypatch):
    manual = (root / "docs" / "python.md").read_text(encoding="utf-8")
    assert set(re.findall(r"^\| `(\w+)[(`]", manual, re.MULTILINE)) >= set(tieout.__all__)
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(
        re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1].replace('"samples/', f'"{root.as_posix()}/samples/'),
        names,
    )
    assert names["scenario"].target.after == 12_009_746
    assert (tmp_path / "out" / "report.html").exists()
