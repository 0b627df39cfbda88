import pytest

from tieout.reconcile.form1.tieout import tie_out

FILING = """
    BASED ON ACTUAL CY 2022 VALUES

    EXHIBIT 1

    Line|Description|a Amount|Reference(s)
    1|Transmission Plant|$ 300,000|FF1 at 207:58g
    2|General Plant|$ {general}|FF1 at 207:99g

    WP FF1 RECONCILIATION

    Line|Description|a North|b South|c = a + b Total|d FF1 Value|Reference(s)
    1|Transmission Plant|$ 700,000|$ 300,000|$ 1,000,000|$ 1,000,000|FF1 at 207:58g
    2|General Plant|$ 40,000|$ 15,000|$ 55,000|$ {stated}|FF1 at 207:99g
"""


@pytest.fixture
def made_up(model_of):
    return lambda general="55,000", stated="55,000": model_of(FILING.format(general=general, stated=stated))


def test_the_published_workpaper(checked):
    ties, findings = tie_out(checked("mpd-2022"))
    assert sum(tie.status == "ties" for tie in ties) >= 48
    assert {tie.evidence for tie in ties if tie.status != "unresolved"} == {"workpaper"}
    assert [tie.cell.source.text_line for tie in ties if tie.status == "differs"] == [482]
    (finding,) = (finding for finding in findings if finding.code == "workpaper-differs")
    assert (finding.source.text_line, finding.gap) == (482, 11_960)
    assert "the filing's own Form 1 workpaper" in finding.message
    assert (finding.corrections, finding.effect.amount) == ((), None)


@pytest.mark.parametrize(
    ("text_line", "status", "words"),
    [
        (178, "unresolved", "lost in conversion"),
        (232, "part", "the 3,513 between them"),
        (234, "part", "MPD Value"),
        (244, "ties", "sum of 2"),
        (249, "part", "6,919,698"),
        (449, "part", "sum of the workpaper's MPD Value"),
    ],
)
def test_published_exhibit_figures_are_followed_through_it(checked, text_line, status, words):
    (tie,) = (tie for tie in tie_out(checked("mpd-2022"))[0] if tie.cell.source.text_line == text_line)
    assert tie.status == status
    assert words in tie.reason


def test_a_districts_figure_is_followed_to_form1(made_up, typed):
    ties, findings = tie_out(made_up(), typed("207:58g=1000000", "207:99g=55000"))
    assert (ties[0].status, str(ties[0].share), ties[0].evidence) == ("part", "0.300000", "form1")
    assert [address.rpartition(" ")[2] for address in ties[0].through] == ["1b", "1c", "1d"]
    assert ({(tie.status, tie.evidence) for tie in ties[1:]}, findings) == ({("ties", "form1")}, ())


def test_a_workpaper_gap_is_carried_to_the_exhibit_figure_that_is_the_same_total(made_up):
    _, (finding,) = tie_out(made_up(stated="56,200"))
    assert (finding.code, finding.corrections) == ("workpaper-differs", (("Exhibit 1 at 2a", 56_200),))


def test_an_exhibit_figure_that_the_workpaper_does_not_bear_out(made_up):
    _, (finding,) = tie_out(made_up(general="58,000"))
    assert (finding.address, finding.gap) == ("Exhibit 1 at 2a", 3000)


def test_a_workpaper_that_misquotes_form1_is_one_finding(made_up, typed):
    ties, (finding,) = tie_out(made_up(), typed("207:58g=1000000", "207:99g=57500"))
    assert sum(tie.status == "differs" for tie in ties) == 3
    assert (finding.code, len(finding.related)) == ("form1-differs", 2)


@pytest.mark.parametrize("title", ["Adjusted Plant", "Form 1 Reconciliation"])
def test_a_table_of_adjustments_to_form1_does_not_differ(tied, title):
    rows = """
        1|Transmission Plant|$ 100,000|$ -|$ 100,000|207.58.g
        2|General Plant|$ 200,000|$ -|$ 200,000|207.99.g
        3|Intangible Plant|$ 300,000|$ -|$ 300,000|205.5.g
        4|Prepayments|$ 400,000|$ (50,000)|$ 350,000|111.57.c
    """
    ties, findings = tied(rows, columns="a Per Form 1|b Adjustments|c = a + b Adjusted", above=title)
    assert ({tie.status for tie in ties}, findings) == ({"unresolved"}, ())


def test_a_gap_that_the_workpaper_shows_is_a_part(model_of):
    model = model_of("""
        WP FORM 1 RECONCILIATION

        Line|Description|a Per Books|b Per Form 1|c Difference|Reference(s)
        1|Transmission Plant|$ 100,000|$ 100,000|$ -|207.58.g
        2|Prepayments|$ 350,000|$ 400,000|$ (50,000)|111.57.c
    """)
    assert [tie.status for tie in tie_out(model)[0]] == ["ties", "part"]
