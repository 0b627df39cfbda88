import pytest
from hypothesis import given
from hypothesis import strategies as st

from tieout.reconcile.form1.amounts import Figures
from tieout.reconcile.form1.citations import BadCitation, find_citation, parse_citation, write_terms
from tieout.reconcile.form1.form import Form1
from tieout.reconcile.form1.linemap import schedules

STYLES = {
    "FF1 at 117:70c": "117:70c",
    "FF1 at 321:83b-95b": "321:83-95b",
    "FF1 at 321:85b to 92b": "321:85-92b",
    "FF1 at 330:n": "330:n",
    "FF1 at 214": "214",
    "FF1 at 401b:29d": "401b:29d",
    "FF1 at 263i": "263:i",
    "FF1 at 263l": "263:l",
    "FF1 at 400 Sum [1b:16b]": "400:1-16b",
    "FF1:p.207:104g": "207:104g",
    "FF1 304.1 43b": "304.1:43b",
    "FF1 at 114.12c": "114:12c",
    "FF1Page 232": "232",
    "FF1 Page 278.1.5f FN": "278.1:5f",
    "FF1 at 232.1-f": "232.1:f",
    "FF1 at 232, 278": "232 + 278",
    "FF1 at 304-304.1:Col. b": "304:b",
    "FF1 at 304:43b & c": "304:43b + 304:43c",
    "FF1 at 112:29": "112:29",
    "FF1 at 112:24с": "112:24c",
    "FF1 at 205:5g + 207:99g": "205:5g + 207:99g",
    "FF1 at 219:28b, FF1 at 200:21c": "219:28b + 200:21c",
    "See FF1 at 321:83b, 89b–92b & 101b-110b.": "321:83b + 321:89-92b + 321:101-110b",
    "p207.58.g": "207:58g",
    "112.16.c": "112:16c",
    "p227.6.c & 16.c": "227:6c + 227:16c",
    "227.8.c & .16.c": "227:8c + 227:16c",
    "p336.7.b&c&d": "336:7b + 336:7c + 336:7d",
    "p336.7.b-d": "336:7b + 336:7c + 336:7d",
    "p117.62-67.c": "117:62-67c",
    "p219.28.c (footnote)": "219:28c",
    "p207.48.1.g": "207:48.1g",
    "336.1.f": "336:1f",
    "214.x.d": "214:d",
    "263.i": "263:i",
    "354.23,24,25.b": "354:23b + 354:24b + 354:25b",
    "(117, sum of 62.c through 67.c)": "117:62-67c",
    "321.112.b - 321.96.b": "321:112b - 321:96b",
    "p207.58.g less p207.57.g": "207:58g - 207:57g",
    "207:100g + 101g - 102g + 103g": "207:100g + 207:101g - 207:102g + 207:103g",
    "FERC Form No. 1, Page 207, Line 58, Column (g)": "207:58g",
    "FF1 Page 207, Col. g, Line 58": "207:58g",
    "FF1 204-207, L. 58, col g": "204:58g",
    "FERC Form 1 p. 111, l. 57, c. d": "111:57d",
    "Form 1: 207/58/g": "207:58g",
    "Pg. 321 Lns. 85-92 Col. b": "321:85-92b",
}


@pytest.mark.parametrize(("printed", "meaning"), STYLES.items())
def test_styles(printed, meaning):
    assert write_terms(find_citation(printed).terms) == meaning


@pytest.mark.parametrize(
    "text",
    [
        *("Sum [110:120b]", "Exhibit 4 at 112.1c", "Account No. 407.3", "Line 112 - Line 114", "2,207.58"),
        *("Order No. 864", "page 3, line 31", "WP ADIT at 113p", "161a + 165a", "FERC Form 1 2021"),
        *("FF1 Account 282", "Accounts 301-303, 389-399.1", "Order 679 at p. 219"),
    ],
)
def test_other_references_are_not_citations(text):
    assert find_citation(text) is None


def test_an_exhibits_own_line_is_not_a_page():
    assert find_citation("112:116c")
    assert find_citation("112:116c", frozenset({"112", "116"})) is None


@pytest.mark.parametrize(
    ("printed", "rest"),
    [
        ("FF1 at 207:58g, Company Records", ", Company Records"),
        ("FF1 at 207:58g, 13-month average", ", 13-month average"),
        ("p207.58.g - Line 5", "- Line 5"),
        ("FF1 207.58.g Attachment 5", "Attachment 5"),
    ],
)
def test_what_follows_a_citation_is_kept_apart(printed, rest):
    citation = find_citation(printed)
    assert (write_terms(citation.terms), citation.rest) == ("207:58g", rest)


def test_a_second_place_and_a_doubtful_hyphen_are_alternatives():
    assert list(map(write_terms, find_citation("FF1 at 304:42b (FF1 at 304:78b)").alternatives)) == ["304:78b"]
    assert list(map(write_terms, find_citation("FF1 at 321:83b - 95b").alternatives)) == ["321:83b - 321:95b"]


@pytest.mark.parametrize("typed", ["", "plant", "207:58z", "207:58g please", "58g", "207:58g," * 500])
def test_a_typed_citation_must_be_nothing_else(typed):
    with pytest.raises(BadCitation, match="as in 207:58g"):
        parse_citation(typed)


PLACES = [(s.page, line, column) for s in schedules(2022) for line, column in s.fixed]
SHAPES = ["FF1 at {}:{}{}", "p{}.{}.{}", "{}.{}.{}", "Form 1, page {}, line {}, column ({})"]


@given(st.sampled_from(PLACES), st.sampled_from(SHAPES))
def test_every_place_on_the_form_reads_back(place, shape):
    (term,) = parse_citation(shape.format(*place)).terms
    assert (term.page, term.line, term.column) == place


PIECES = [
    *("FF1", " at ", "p", "Page ", "207", "321", "232", "401", "263", "400", "256", "999", "58", "0", "1"),
    *("93.1", "g", "b", "l", "x", ":", ".", ",", "-", " - ", " ", "&", "+", "(", ")", "[", "]", "Sum ", " to "),
    *(" less ", "col ", "line ", "²", "٣", "İ"),
]


@given(
    st.one_of(st.text(max_size=30), st.lists(st.sampled_from(PIECES), max_size=14).map("".join)),
    st.sampled_from(["", "207:", "FF1 at 321:83b", "232.1:", "p401.", "256:3"]),
    st.sampled_from([None, 2015, 2022, 2025]),
)
def test_any_text_is_answered_or_refused(text, start, year):
    find_citation(start + text)
    try:
        answer = Form1("none", "xbrl", Figures({}, whole=True), year=year).look_up(start + text)
    except BadCitation as error:
        assert str(error).endswith(".")
    else:
        assert answer.value is None
        assert answer.reason
