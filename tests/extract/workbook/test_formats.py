from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tieout.extract.workbook.formats import BUILT_IN, shown
from tieout.model.figures import read_figure
from tieout.model.intervals import Interval

ACCOUNTING = '_("$"* #,##0_);_("$"* \\(#,##0\\);_("$"* "-"??_);_(@_)'
NUMERIC = [
    *(BUILT_IN[number] for number in (1, 2, 3, 4, 5, 8, 9, 10, 37, 40, 41, 42, 43, 44)),
    ACCOUNTING,
    "#,##0,",
    "#,##0.0,,",
    "0.0000%;(0.0000%)",
    "[$$-409]#,##0.00",
    '0.00"%"',
    "#,##0.0##",
    '[>=1000]#,##0;[<0]"-"0.0;0.00',
]


@pytest.mark.parametrize(
    ("value", "code", "text"),
    [
        ("-17097389.4", ACCOUNTING, "$ (17,097,389)"),
        ("0", ACCOUNTING, "$ -"),
        ("0.3", ACCOUNTING, "$ 0"),
        ("2.5", "0", "3"),
        ("0.087105", "0.00%", "8.71%"),
        ("1234567", "#,##0,", "1,235"),
        ("0.333333333333333", "General", "0.333333333"),
        ("0.00000012", "General", "0.00000012"),
        ("1234", "@", "1234"),
        ("1234.5", "0.00E+00", "1234.5"),
        ("0.5", "# ?/?", "0.5"),
        ("257", '0 "MW"', "257"),
        ("3", '"Line "0', "Line 3"),
        ("3", "\\(0\\)", "(3)"),
        ("56110", "000-00", "561-10"),
        ("-12", "0.00;[Red]0.00", "-12.00"),
        ("12", ";;;", ""),
        ("44348", "mmm-yy", "Jun-21"),
        ("44348", "[$-409]mmmm\\ d\\,\\ yyyy;@", "June 1, 2021"),
        ("44348.75", "m/d/yyyy h:mm AM/PM", "6/1/2021 6:00 PM"),
    ],
)
def test_a_number_is_shown_under_its_format(value, code, text):
    assert shown(Decimal(value), code).text == text


def test_dates_can_count_from_1904():
    assert shown(Decimal(42886), "mmm-yy", from_1904=True).text == "Jun-21"


@given(st.decimals(-(10**11), 10**11, places=6), st.sampled_from([*NUMERIC, "General", "(#,##0);#,##0"]))
def test_the_figure_shown_covers_the_stored_value(value, code):
    display = shown(value, code)
    figure = read_figure(display.text)
    assert value * display.scale in Interval.shown_as(figure.value, figure.places)


@given(st.floats(allow_nan=False, allow_infinity=False), st.text('0#?,.%;"[]<>=$\\_*-()@Ee+ymdhs/1', max_size=14))
def test_any_format_gives_text_and_a_scale(number, code):
    display = shown(Decimal(f"{number:.15g}"), code)
    assert isinstance(display.text, str)
    assert display.scale


def test_libreoffice_shows_the_same_figures(workbook, calculated):
    cases = [(value, code) for code in NUMERIC for value in (0, 0.126, -7.5, 1234567.891, -98765.4321)]
    path = calculated(workbook(Formats=[[case] for case in cases]), "csv:Text - txt - csv (StarCalc):9,,76")
    for (value, code), line in zip(cases, path.read_text(encoding="utf-8").splitlines(), strict=True):
        ours, theirs = read_figure(shown(Decimal(str(value)), code).text), read_figure(line.strip('"'))
        assert (ours.value, ours.places, ours.form) == (theirs.value, theirs.places, theirs.form), code
