import pytest

from tieout.extract.text.markup import plain_cell, plain_line, without_long_bold


@pytest.mark.parametrize(
    ("marked", "plain"),
    [
        (r"\$ (1,234)", "$ (1,234)"),
        ("<u>Total</u> <i>Plant</i> &amp; Land", "Total Plant & Land"),
        ("<ul><li>One</li><li>Two</li></ul>", "One Two"),
        ("**Total** of *net* plant", "Total of net plant"),
        ("1,234<sup>1</sup>", "1,234¹"),
        ("1,234<sup>a</sup>", "1,234 (a)"),
        ("<del>100</del>120", "120"),
        (r"$(A+[(B+C)/D]) \times FT$", "(A+[(B+C)/D]) × FT"),
        (r"$$\frac{\text{A + B}}{1 - FT}$$", "(A + B) / (1 - FT)"),
        ("$$(A'*FT)/(1-FT)*B$$", "(A'*FT)/(1-FT)*B"),
    ],
)
def test_markup_becomes_the_text_that_the_page_showed(marked, plain):
    assert plain_cell(marked) == plain


@pytest.mark.parametrize(
    "text",
    [
        "2a * 3a * 4a",
        "2a*3a*4a",
        "(a)*(b)*(c)",
        "Allocators*",
        "[] **",
        "from $5 to $7",
        "$/kW or $/kWh",
        "a < b and c > d",
        "<script>",
        "R&D; O&M",
    ],
)
def test_what_only_looks_like_markup_stays(text):
    assert plain_cell(text) == text


def test_headings_and_bullets_go_but_a_note_mark_stays():
    lines = ["#### **Notes**", " - (a) Rounded.", r"\* May be repeated.", r"\*\* Add rows.", "```csv"]
    assert list(map(plain_line, lines)) == ["Notes", "(a) Rounded.", "* May be repeated.", "** Add rows.", ""]


def test_bold_may_run_over_several_lines():
    assert without_long_bold("**Workpaper *\nExhibit 8**\n") == "Workpaper *\nExhibit 8\n"
