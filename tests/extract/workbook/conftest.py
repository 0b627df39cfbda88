"""Made-up workbooks for the tests, written with openpyxl and calculated by LibreOffice."""

import subprocess

import openpyxl
import pytest


@pytest.fixture
def workbook(tmp_path):
    """workbook(Sheet=rows) gives a path. A cell is a value, or a value and its number format."""

    def write(adjust=None, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name.replace("_", " "))
            for row, cells in enumerate(rows, 1):
                for column, cell in enumerate(cells, 1):
                    value, code = cell if isinstance(cell, tuple) else (cell, "General")
                    sheet.cell(row, column, value).number_format = code
        if adjust:
            adjust(book)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return write


@pytest.fixture
def calculated(program, tmp_path_factory):
    """calculated(path) gives the workbook as LibreOffice saves it, in that format or another."""
    profile = (tmp_path_factory.getbasetemp() / "libreoffice").as_uri()

    def convert(path, form="xlsx"):
        folder = path.parent / "calculated"
        options = [f"-env:UserInstallation={profile}", "--headless", "--convert-to", form, "--outdir", folder]
        subprocess.run([program("soffice", "libreoffice"), *options, path], check=True, capture_output=True)
        return folder / f"{path.stem}.{form.partition(':')[0]}"

    return convert
