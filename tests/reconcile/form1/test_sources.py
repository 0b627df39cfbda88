import zipfile

import pytest

from tieout.model.errors import UnreadableFile
from tieout.reconcile.form1 import feeds
from tieout.reconcile.form1.sources import open_form1


@pytest.fixture
def zipped(tmp_path):
    def write(files, name="feed.zip"):
        with zipfile.ZipFile(tmp_path / name, "w", zipfile.ZIP_DEFLATED) as archive:
            for entry, data in files.items():
                archive.writestr(entry, data)
        return tmp_path / name

    return write


def plant(value):
    return "TransmissionPlant", value, "end"


def test_the_latest_submission_is_used(feed):
    form1 = feed("2021-b", "GridLiance High Plains")
    assert form1.path.endswith("1686976423.xbrl")
    assert [other.published[:10] for other in form1.others] == ["2022-04-19"]
    assert form1.others[0].figures != form1.figures


def test_an_empty_file_is_listed_and_the_rest_are_read(feed):
    (warning,) = feed("2021-b", "Gulf Power").warnings
    assert "Southwestern_Electric_Power" in warning
    assert "empty" in warning


def test_a_like_name_is_not_taken_for_the_one_whose_file_is_empty(shared):
    with pytest.raises(UnreadableFile, match=r"no Form 1 of Southwestern Electric Power Co\..*is empty"):
        open_form1(shared / "form1" / "xbrl-2021-b.zip", utility="Southwestern Electric Power Co.")


@pytest.fixture
def two_companies(zipped, xbrl):
    return zipped(
        {
            "a_form1_Q4_1680000000.xbrl": xbrl(plant(1), name="North Power Company", company="C1"),
            "b_form1_Q4_1680000000.xbrl": xbrl(plant(2), name="North Power & Light, Inc.", company="C2"),
            "b_form1_Q3_1690000000.xbrl": xbrl(plant(3), name="North Power & Light", company="C2", period="Q3"),
            "rssfeed": b"{}",
        }
    )


@pytest.mark.parametrize(
    ("choice", "value"),
    [
        ({"utility": "NORTH POWER"}, 1),
        ({"utility": "North Power and Light - Coast District"}, 2),
        ({"respondent": "light"}, 2),
        ({"respondent": "c2", "utility": "North Power & Light"}, 2),
    ],
)
def test_choosing_the_respondent(two_companies, choice, value):
    form1 = open_form1(two_companies, **choice)
    assert (form1.look_up("207:58g").value, form1.warnings) == (value, ())


@pytest.mark.parametrize("choice", [{}, {"respondent": "North"}, {"utility": "South Power"}])
def test_no_respondent_is_guessed(two_companies, choice):
    with pytest.raises(UnreadableFile, match=r"--respondent: .*North Power Company \(C1\)"):
        open_form1(two_companies, **choice)


def test_another_year_is_refused_and_another_name_warned_of(tmp_path, xbrl, two_companies):
    path = tmp_path / "no suffix é"
    path.write_bytes(xbrl(plant(1)))
    for source in (path, two_companies):
        with pytest.raises(UnreadableFile, match="is for 2022, but the data are for 2021"):
            open_form1(source, year=2021, utility="South Power")
    (warning,) = open_form1(path, year=2022, utility="South Power").warnings
    assert "Example Power Company" in warning
    assert "South Power" in warning


def test_a_folder_gives_the_years_own_filing_and_not_a_restatement(tmp_path, xbrl, zipped):
    zipped({"a.xbrl": xbrl(plant(100), year=2021)}, "2021.zip")
    (tmp_path / "later").mkdir()
    (tmp_path / "later" / "b.xml").write_bytes(xbrl(plant(130), ("TransmissionPlant", 105, "start")))
    (tmp_path / "later" / "._b.xbrl").write_bytes(b"\0")
    (tmp_path / "notes.txt").write_text("not a filing")
    form1 = open_form1(tmp_path, year=2021)
    assert (form1.look_up("207:58g").value, form1.warnings) == (100, ())
    assert "the Form 1 for 2022 was used" in open_form1(tmp_path).warnings[0]


def test_submissions_that_cannot_be_ordered_draw_a_warning(zipped, xbrl):
    (warning,) = open_form1(zipped({"a.xbrl": xbrl(plant(1)), "b.xbrl": xbrl(plant(2))})).warnings
    assert "nothing shows which was published last" in warning


def test_broken_entries_are_listed_and_none_is_written_anywhere(zipped, xbrl, tmp_path):
    source = zipped({"../../out.xbrl": xbrl(plant(1)), "cut.xbrl": xbrl(plant(2))[:-30], "/page.xbrl": b"<html>"})
    form1 = open_form1(source)
    assert form1.look_up("207:58g").value == 1
    assert ["cut short" in form1.warnings[0], "not an XBRL" in form1.warnings[1]] == [True, True]
    assert list(tmp_path.iterdir()) == [source]
    assert not (tmp_path.parent.parent / "out.xbrl").exists()


def test_a_zip_that_unpacks_too_large_is_refused_unread(zipped, monkeypatch):
    monkeypatch.setattr(feeds, "MAX_UNPACKED_BYTES", 2**20)
    with pytest.raises(UnreadableFile, match="holds over 1 MB"):
        open_form1(zipped({"a.xbrl": b" " * 2**21}))


def test_an_encrypted_entry(zipped, xbrl):
    source = zipped({"a.xbrl": xbrl(plant(1))})
    data = bytearray(source.read_bytes())
    data[data.index(b"PK\x01\x02") + 8] |= 1
    source.write_bytes(data)
    with pytest.raises(UnreadableFile, match="password-protected"):
        open_form1(source)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"<!DOCTYPE html><html><body>404</body></html>", "web page"),
        (b"PK\x03\x04 cut", "cut short"),
        (b"%PDF-1.4 cut", "cut short"),
        (b"Dear reader,\nno table here.\n", "no row is headed"),
        (b'<?xml version="1.0"?><xbrl xmlns="http://www.xbrl.org/2003/instance"><a>', "cut short"),
        (b'<xbrl xmlns="http://www.xbrl.org/2003/instance"/>', "no Form 1 report year"),
        (b"<xbrl/>", "not an XBRL filing"),
    ],
)
def test_bad_files_get_one_line_that_names_them(tmp_path, data, cause):
    path = tmp_path / "bad.xbrl"
    path.write_bytes(data)
    with pytest.raises(UnreadableFile, match=rf"^.*bad\.xbrl: .*{cause}.*$"):
        open_form1(path)


def test_nothing_there(tmp_path):
    with pytest.raises(UnreadableFile, match="no such file"):
        open_form1(tmp_path / "absent")
    with pytest.raises(UnreadableFile, match="no readable Form 1"):
        open_form1(tmp_path)
