import pytest


def test_lost_names_are_worked_out_and_said_to_be(published):
    exhibits = published("mpd-2022").exhibits
    assert [exhibit.name.removeprefix("Exhibit ") for exhibit in exhibits[:10]] == ["1a", *map(str, range(2, 11))]
    assert [exhibit.name for exhibit in exhibits[:10] if exhibit.name_basis] == [
        "Exhibit 1a", "Exhibit 4", "Exhibit 5", "Exhibit 10",
    ]  # fmt: skip


def test_a_name_from_page_order_alone(published):
    (exhibit,) = (exhibit for exhibit in published("bhd-2024").exhibits if exhibit.name_basis)
    assert exhibit.name == "Worksheet 10"
    assert "between Worksheet 9 and Worksheet 11" in exhibit.name_basis


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("mpd-2022", ("Versant Power", "Maine Public District", 2022, 2021, "estimate")),
        ("mpd-2018", ("Emera Maine", "Maine Public District", 2018, 2017, "estimate")),
        ("bhd-2024", ("Versant Power", "Bangor Hydro District", 2024, 2022, "estimate")),
        ("bhd-2023", ("Versant Power", "Bangor Hydro District", 2023, 2021, "actual")),
    ],
)
def test_identity(published, name, expected):
    identity = published(name).identity
    assert (identity.utility, identity.tariff, identity.rate_year, identity.data_year, identity.basis) == expected


def test_a_cover_letter_gives_dockets_and_dates(published):
    identity = published("clp-2021").identity
    assert identity.dockets[:3] == ("ER20-2572", "ER21-1130", "ER21-1295")
    assert (identity.filed_on, identity.effective_on) == ("2021-04-09", "2020-01-01")


@pytest.mark.parametrize("name", ["mpd-2022", "mpd-2018", "bhd-2024", "bhd-2023", "clp-2021"])
def test_every_figure_has_an_address_of_its_own(published, name):
    filing = published(name)
    assert len(filing.cells) == sum(len(row.cells) for exhibit in filing.exhibits for row in exhibit.rows)
