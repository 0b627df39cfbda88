"""The reviewer's file, on a made-up filing."""

import pytest

import tieout

FILING = """
    EXHIBIT 2

    Line|Description|a|Reference
    1|Plant|{plant}|Company Records
    2|Stores|234,567|Company Records
    3|Rate Base|1,234,567|1a + 2a
    4|Return|123,457|
"""


@pytest.fixture
def review(text_file, tmp_path):
    def run(notes, plant="1,000,600", encoding="utf-8", **options):
        path = tmp_path / "notes.txt"
        path.write_bytes(notes.encode(encoding))
        return tieout.review(text_file(FILING.format(plant=plant)), notes=path, **options)

    return run


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_misread_figure_is_corrected_and_shown(review, encoding):
    result = review(
        "# Checked – page 2\r\n\r\nFigure exh. 2 at 1a: 1,000,600 -> 1,000,000  # the PDF\r\n", encoding=encoding
    )
    (note,) = result.notes
    assert (result.findings, note.applied, note.entry.remark) == ((), True, "the PDF")
    assert "1,000,600" in result.filing.cells["Exhibit 2 at 1a"].repair


def test_a_correction_does_not_overwrite_a_refiling(review):
    result = review("figure Exhibit 2 at 1a: 1,000,600 -> 1,000,000", plant="1,000,900")
    assert result.filing.cells["Exhibit 2 at 1a"].value == 1000900
    assert "now reads 1,000,900" in result.warnings[0]


def test_a_supplied_formula_is_checked_like_any_other(review):
    check = review("formula Exhibit 2 at 4a = 3a * 10%").model.checks["Exhibit 2 at 4a"]
    assert (check.status, check.origin) == ("agrees", "reviewer")
    assert review("formula Exhibit 2 at 4a = 3a * 11%").model.checks["Exhibit 2 at 4a"].status == "differs"


def test_an_accepted_finding_survives_a_refiling_and_says_when_it_is_gone(review):
    (finding,) = review("# nothing yet").findings
    notes = f"accept {finding.id}: Asked in set #2"
    assert review(notes, plant="1,000,900").findings[0].comment == "Asked in set #2"
    assert [note.applied for note in review(notes, plant="1,000,000").notes] == [False]


def test_matches_are_forced_and_forbidden(review, text_file):
    prior = text_file(FILING.format(plant="900,000").replace("Stores", "Inventory"), "prior.txt")

    def partner(notes, line):
        pairs = review(notes, prior=prior).comparison.pairs
        return next([old.line for old in pair.old] for pair in pairs if pair.new and pair.new[0].line == line)

    assert partner("match Exhibit 2 at 4a -> Exhibit 2 at 2a", "2") == ["4"]
    assert partner("nomatch Exhibit 2 at 1a -> Exhibit 2 at 1a", "1") != ["1"]


@pytest.mark.parametrize(
    ("entry", "why"),
    [
        ("figure Exhibit 9 at 1a: 5 -> 6", "no figure at"),
        ("figure Exhibit 2 at 1a: 1,000,600 -> lots", "not a figure"),
        ("formula Exhibit 2 at 4a = 77a", "no line 77"),
        ("match Exhibit 2 at 1a -> Exhibit 2 at 1a", "No prior filing"),
    ],
)
def test_entries_that_do_not_apply_are_listed(review, entry, why):
    (note,) = review(entry).notes
    assert (note.applied, why in note.message) == (False, True)


@pytest.mark.parametrize(
    ("text", "why"), [("fix it", "line 1 is not an entry"), ("figure 1a 5", "Write it as"), ("tieout notes 2", "newer")]
)
def test_a_line_that_is_not_understood_stops_the_run(review, text, why):
    with pytest.raises(tieout.UnreadableFile, match=why):
        review(text)


def test_the_sample_in_format_one_applies_whole(samples):
    result = tieout.review(samples / "mpd-2022.txt", notes=samples / "mpd-2022-notes.txt")
    assert [note.applied for note in result.notes] == [True] * 3


@pytest.mark.parametrize("arrow", ["–>", "-->", "→", "\uf0e0"])
def test_an_arrow_as_word_types_it(review, arrow):
    assert review(f"figure Exhibit 2 at 1a: 1,000,600 {arrow} 1,000,000").findings == ()


def test_of_two_entries_for_one_figure_only_the_later_is_shown_as_applied(review):
    result = review("formula Exhibit 2 at 4a = 3a / 20\nformula exh. 2 at 4a = 3a / 10")
    assert [note.applied for note in result.notes] == [False, True]


def test_a_percentage_is_not_corrected_to_a_hundred_times_itself(review):
    result = review("figure Exhibit 2 at 1a: 9.6% -> 9.8", plant="9.6%")
    assert "is a percentage" in result.warnings[0]
    assert result.filing.cells["Exhibit 2 at 1a"].printed == "9.6%"
