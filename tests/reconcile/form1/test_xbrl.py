import pickle
import zipfile
from dataclasses import replace

import pytest

from tieout.model.errors import TieoutError, UnreadableFile
from tieout.reconcile.form1.citations import BadCitation
from tieout.reconcile.form1.form import dump_form1, load_form1
from tieout.reconcile.form1.instance import is_form1_xbrl
from tieout.reconcile.form1.xbrl import read_xbrl

SUMS = {
    "207:58g": "207:48g-57g",
    "207:104g": "207:100g + 101g - 102g + 103g",
    "321:112b": "321:99b, 111b",
    "323:197b": "323:194b + 196b",
    "112:24c": "112:18c-23c",
    "354:28b": "354:20b-27b",
    # These two add a test of account 922's sign, and of subtotals inside a range.
    "323:194b": "323:181b-193b",
    "p321.112.b": "321:83b-110b",
}


@pytest.mark.parametrize("name", ["2021-a", "2021-b", "2022-a", "2022-b"])
def test_the_forms_own_sums_hold_in_every_real_filing(shared, name):
    with zipfile.ZipFile(shared / "form1" / f"xbrl-{name}.zip") as archive:
        entries = [e for e in archive.infolist() if e.filename.endswith(".xbrl") and e.file_size]
        forms = [read_xbrl(archive.read(entry), entry.filename) for entry in entries]
    gaps = [
        abs(total - (form1.look_up(parts).value or 0))
        for form1 in forms
        for cited, parts in SUMS.items()
        if (total := form1.look_up(cited).value) is not None
    ]
    assert len(gaps) > 50
    assert max(gaps) <= 5


def test_central_maine_power(central_maine):
    expected = {
        "207:58g": 2_549_435_033,
        "206:58b": 2_491_232_690,
        "219:25c": 602_737_635,
        "323:197b": 67_249_036,
        "336:7f": 63_435_363,
        "354:21b": 6_899_725,
        "112:24c": 1_290_000_000,
    }
    assert {cited: central_maine.look_up(cited).value for cited in expected} == expected
    assert (central_maine.respondent, central_maine.year) == ("Central Maine Power Company", 2022)
    assert central_maine.look_up("207:58g").label == "TOTAL Transmission Plant: Balance at End of Year"


def test_a_list_gives_its_total_and_its_items(central_maine):
    assert central_maine.look_up("232:f").value == central_maine.look_up("111:72c").value
    assert central_maine.look_up("232").value == central_maine.look_up("232:f").value
    item = central_maine.look_up("232:2f")
    assert item.label.startswith("One Month Lag")
    assert "counted in the filer's order" in item.reason


def test_months_named_as_systems_are_one_system(feed):
    assert not feed("2022-b", "Vermont Transco").figures.systems


def test_it_survives_storing_and_pickling(central_maine):
    assert load_form1(dump_form1(central_maine)) == replace(central_maine, others=())
    assert pickle.loads(pickle.dumps(central_maine)) == central_maine
    with pytest.raises(TieoutError, match="damaged"):
        load_form1(dump_form1(central_maine)[:-20])


def test_repeated_facts_are_not_added_and_nil_is_blank(xbrl):
    data = xbrl(
        ("TransmissionPlant", 1_235_000, "end", 'decimals="-3"'),
        ("TransmissionPlant", 1_234_567, "end", 'decimals="0"'),
        ("TransmissionPlant", 1_234_567, "end"),
        ("TransmissionPlant", "", "start", 'xsi:nil="true"'),
    )
    form1 = read_xbrl(data, "made-up.xbrl")
    assert form1.look_up("207:58g").value == 1_234_567
    assert (form1.look_up("206:58b").value, form1.look_up("206:58b").reason) == (None, "Blank on the form.")


def test_a_range_takes_in_decimal_lines(xbrl):
    facts = [("LandAndLandRightsTransmissionPlant", 5, "end"), ("EnergyStorageEquipmentTransmissionPlant", 7, "end")]
    assert read_xbrl(xbrl(*facts), "made-up.xbrl").look_up("207:48-49g").value == 12


def test_absolute_value(xbrl):
    form1 = read_xbrl(xbrl(("TransmissionPlant", -9, "end")), "made-up.xbrl")
    assert form1.look_up("207:58g (abs value)").value == 9


def test_each_system_has_its_own_page(xbrl):
    form1 = read_xbrl(xbrl(("MonthlyPeakLoad", 271, "North"), ("MonthlyPeakLoad", 109, "South")), "made-up.xbrl")
    assert (form1.look_up("401b:29d").value, form1.look_up("401b.1:29d").value) == (271, 109)
    assert "401b.1 is South" in form1.look_up("401b:29d").reason


def test_a_line_whose_meaning_changed_in_2025_is_not_answered_from_the_old_concept(xbrl):
    facts = [
        ("CommunicationEquipment", 40, "end"),
        ("MaintenanceOfComputerHardwareAdministrativeAndGeneralExpenses", 8, "year"),
    ]
    assert read_xbrl(xbrl(*facts, year=2024), "made-up.xbrl").look_up("207:94g").value == 40
    later = read_xbrl(xbrl(*facts, year=2025), "made-up.xbrl")
    assert later.look_up("207:94g").value is None
    assert "2025 form" in later.look_up("207:94g").reason
    assert later.look_up("323:196.1b").value == 8


@pytest.mark.parametrize(
    ("cited", "reason"),
    [
        ("207:158g", "has no line 158"),
        ("207:58k", "Column k .* does not exist"),
        ("207:47g", "is a heading"),
        ("232:a", "not amounts"),
        ("199:1b", "has no page 199"),
        ("321:190b-199b", "has no line 199"),
    ],
)
def test_a_place_that_the_form_lacks(xbrl, cited, reason):
    with pytest.raises(BadCitation, match=reason):
        read_xbrl(xbrl(("TransmissionPlant", 1, "end")), "made-up.xbrl").look_up(cited)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_entities_are_never_expanded(xbrl, tmp_path, encoding):
    secret = tmp_path / "made-up.txt"
    secret.write_text("777")
    prolog = f'<!-- x --><!DOCTYPE xbrl [<!ENTITY a SYSTEM "{secret.as_uri()}"><!ENTITY b "1">]>'
    data = xbrl(("TransmissionPlant", "&a;&b;", "end"), prolog=prolog).decode().encode(encoding)
    with pytest.raises(UnreadableFile, match="declares a document type"):
        read_xbrl(data, "made-up.xbrl")


def test_telling_a_form1_filing_from_other_bytes(xbrl):
    assert is_form1_xbrl(xbrl())
    assert is_form1_xbrl(b"\xef\xbb\xbf" + xbrl())
    assert not is_form1_xbrl(xbrl().replace(b"form1", b"form2").replace(b"form-1", b"form-2"))
    assert not is_form1_xbrl(b"<html>form1/</html>")
    assert not is_form1_xbrl(b"")
