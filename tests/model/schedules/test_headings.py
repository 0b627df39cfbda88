"""The exhibits here are made up."""

from calendar import month_abbr

import pytest

from tieout.model.findings import Kind

USUAL = "Charges Based on 2022 Data"
MONTHS = "\n".join(f"{n}|{month_abbr[n]}-22|{n},500" for n in range(1, 13))


def stale(model_of, *headings, rows=MONTHS):
    others = [f"Exhibit {n}\n{USUAL}\nLine|Item|Cost\n1|Poles|{n},100\n2|Wire|{n},200\n" for n in (1, 2, 3)]
    model = model_of("\n".join([*others, "Exhibit 4", *headings, "Line|Item|Cost", rows]))
    return [finding.message for finding in model.findings if finding.kind is Kind.HEADING]


def test_a_running_heading_with_another_year(model_of):
    assert stale(model_of, "Charges Based on 2021 Data") == [
        f'Exhibit 4 is headed "Charges Based on 2021 Data", while 3 other exhibits have "{USUAL}".'
    ]


def test_a_title_that_its_own_months_contradict(model_of):
    (message,) = stale(model_of, USUAL, "Invoices for 2021")
    assert message.endswith("its table and the rest of the filing are for 2022.")


@pytest.mark.parametrize(
    "title",
    [
        "Tax Cut and Jobs Act of 2017",
        "Inflation Act of 2021",
        "Invoices for 2022",
        "Invoices for 2023 Rates",
        "Balances from December 31, 2021",
        "Corrections of the 2020 Revenue Requirement",
        "Rate Year 2021-2022",
    ],
)
def test_a_year_with_a_reason_to_be_there(model_of, title):
    assert stale(model_of, USUAL, title) == []


def test_an_exhibit_that_really_is_of_the_other_year(model_of):
    assert stale(model_of, "Charges Based on 2021 Data", rows=MONTHS.replace("-22", "-21")) == []
    assert stale(model_of, "Charges Based on 2021 Data", "True-Up", rows="1|Poles|1,100\n2|Wire|1,200") == []


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("bhd-2024", [177, 178, 357, 392, 440, 441]),
        ("mpd-2022", [1273]),
        ("mpd-2018", []),
        ("bhd-2023", []),
        ("clp-2021", []),
    ],
)
def test_the_published_filings(checked, name, lines):
    assert sorted(f.source.text_line for f in checked(name).findings if f.kind is Kind.HEADING) == lines
