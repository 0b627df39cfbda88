import io
import random
import zipfile

import docx
import pytest
import xlwt

from tieout.extract.reading import read_filing
from tieout.extract.workbook import package, sheets
from tieout.model.errors import UnreadableFile

ROWS = [["Item", "Cost"], ["Poles", 150], ["Wire", 250]]
SHEET = "xl/worksheets/sheet1.xml"


def rewritten(path, change, part=SHEET):
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as old, zipfile.ZipFile(path, "w", 8) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return path


def refusal(path):
    with pytest.raises(UnreadableFile) as caught:
        read_filing(path)
    assert caught.value.remedy and "\n" not in str(caught.value)
    return caught.value.cause


@pytest.fixture
def old_workbook(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Costs")
    for row, cells in enumerate(ROWS):
        for column, value in enumerate(cells):
            sheet.write(row, column, value)
    book.save(tmp_path / "old.xls")
    return tmp_path / "old.xls"


def test_a_workbook_cut_short(workbook, old_workbook):
    for path in (workbook(Costs=ROWS), old_workbook):
        path.write_bytes(path.read_bytes()[:1500])
        assert refusal(path) == "the workbook is damaged or cut short"


def test_a_sheet_cut_short_inside_a_sound_zip(workbook):
    path = rewritten(workbook(Costs=ROWS), lambda xml: xml[: xml.index(b'<row r="3"')])
    assert refusal(path) == "the workbook is damaged or cut short"


def test_a_password_on_an_xlsx(old_workbook):
    """Such a file is the old container, with the encrypted zip as a stream. Only the name is made up here."""
    data, name = old_workbook.read_bytes(), "EncryptedPackage\0".encode("utf-16-le")
    start = data.index("Workbook".encode("utf-16-le"))
    entry = name.ljust(64, b"\0") + len(name).to_bytes(2, "little")
    old_workbook.write_bytes(data[:start] + entry + data[start + 66 :])
    assert refusal(old_workbook) == "the file is password-protected"


def test_a_password_on_an_xls(old_workbook):
    """The record that follows the first is made a FILEPASS record, as in an encrypted file."""
    data = old_workbook.read_bytes()
    second = data.index(b"\x09\x08\x10\x00") + 20
    old_workbook.write_bytes(data[:second] + b"\x2f\x00" + data[second + 2 :])
    assert refusal(old_workbook) == "the file is password-protected"


def test_other_zips_are_named_for_what_they_are(tmp_path):
    docx.Document().save(tmp_path / "letter.xlsx")
    with zipfile.ZipFile(tmp_path / "filing.zip", "w") as archive:
        archive.writestr("../filing.txt", "Poles\t150")
    assert refusal(tmp_path / "letter.xlsx") == "this is a Word document"
    assert refusal(tmp_path / "filing.zip") == "this is a zip archive, not a workbook"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_entities_are_never_expanded(workbook, encoding):
    def declare(xml):
        doctype = '<!DOCTYPE worksheet [<!ENTITY cost "999">]>'
        return (doctype + xml.decode().replace("150", "&cost;")).encode(encoding)

    assert "DOCTYPE" in refusal(rewritten(workbook(Costs=ROWS), declare))


def test_a_part_that_unpacks_a_thousandfold(workbook):
    path = rewritten(workbook(Costs=ROWS), lambda xml: xml + b" " * 40_000_000)
    assert "unpacks to far more" in refusal(path)


def test_the_limits_on_unpacked_size_and_cells(workbook, monkeypatch):
    path = workbook(Costs=ROWS * 50)
    monkeypatch.setattr(sheets, "MAX_CELLS", 100)
    assert refusal(path) == "the workbook has over 100 filled cells"
    monkeypatch.setattr(package, "MAX_UNPACKED_BYTES", 1000)
    assert "unpacks to far more" in refusal(path)


def test_too_many_columns(workbook):
    assert "filled columns" in refusal(workbook(Costs=[["Poles", *range(600)]]))


def test_a_huge_used_range_costs_only_its_filled_cells(workbook):
    far = (
        b'<row r="1048576"><c r="XFD1048576" t="str"><v>end</v></c></row></sheetData>'
        b'<mergeCells><mergeCell ref="D9:XFC1048575"/></mergeCells>'
    )
    path = rewritten(workbook(Costs=ROWS), lambda xml: xml.replace(b"</sheetData>", far))
    assert [cell.value for cell in read_filing(path).cells.values()] == [150, 250]


def test_a_workbook_with_no_table(workbook):
    assert refusal(workbook(Cover=[["Annual Update"]])).startswith("no table of figures")


def test_random_damage_is_read_or_refused(workbook, old_workbook):
    chance = random.Random(1)

    def spoil(data):
        spoilt = bytearray(data)
        for _ in range(2):
            spoilt[chance.randrange(8, len(data))] = chance.choice(b'019AZ"<-. \xff')
        return bytes(spoilt)

    path = workbook(Costs=ROWS)
    new, old, refused = path.read_bytes(), old_workbook.read_bytes(), 0
    for turn in range(300):
        path.write_bytes([new, spoil(new), spoil(old)][turn % 3])
        if turn % 3 == 0:
            rewritten(path, spoil, chance.choice([SHEET, "xl/styles.xml", "xl/workbook.xml"]))
        try:
            assert read_filing(path).cells
        except UnreadableFile:
            refused += 1
    assert 0 < refused < 300
