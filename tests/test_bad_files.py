"""Bad files are refused in one line, quickly and in little memory, whatever the command."""

import io
import zipfile

import pytest
from openpyxl import Workbook
from reportlab.pdfgen.canvas import Canvas

from tieout.model import limits

resource = pytest.importorskip("resource", reason="needs POSIX limits on memory and time")


def pdf(pages=1, **options):
    data = io.BytesIO()
    canvas = Canvas(data, **options)
    for _ in range(pages):
        canvas.drawString(72, 720, "Dear Secretary, please find the filing enclosed.")
        canvas.showPage()
    canvas.save()
    return data.getvalue()


def zip_bomb():
    book, data = io.BytesIO(), io.BytesIO()
    Workbook().save(book)
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        with zipfile.ZipFile(book) as parts:
            for name in set(parts.namelist()) - {"xl/worksheets/sheet1.xml"}:
                archive.writestr(name, parts.read(name))
        with archive.open("xl/worksheets/sheet1.xml", "w") as sheet:
            for _ in range(limits.MAX_UNPACKED_BYTES // 2**24 + 1):
                sheet.write(bytes(2**24))
    return data.getvalue()


def capped():
    resource.setrlimit(resource.RLIMIT_DATA, (800 * 2**20,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (30, 30))


BAD = {
    "empty": (lambda: b"", "empty"),
    "prose": (lambda: b"Dear Secretary,\n\nThe rate is 9.6% in 2022.\n", "no table"),
    "prose in a pdf": (pdf, "no table"),
    "error page": (lambda: b"<!DOCTYPE html><html><body>403 Forbidden</body></html>", "web page"),
    "cut short": (lambda: pdf()[:300], "cut short"),
    "password": (lambda: pdf(encrypt="secret"), "password"),
    "too many pages": (lambda: pdf(limits.MAX_PAGES + 1), "pages"),
    "too much text": (lambda: b"1\tLand\t1,000\n" * (limits.MAX_TEXT_BYTES // 13 + 1), "MB"),
    "too many cells": (lambda: (b"Land" + b"\t1" * 200 + b"\n") * (limits.MAX_CELLS // 200 + 1), "cells"),
    "too many columns": (lambda: b"Land" + b"\t1,000" * (limits.MAX_COLUMNS + 1), "columns"),
    "zip bomb": (zip_bomb, "MB"),
}


def refused(done, name, cause):
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1), done.stderr
    assert name in done.stderr
    assert cause in done.stderr


@pytest.mark.parametrize("kind", BAD)
def test_a_bad_file_is_refused_under_a_cap_on_memory_and_time(run, tmp_path, kind):
    make, cause = BAD[kind]
    (tmp_path / "filing.pdf").write_bytes(make())
    refused(run("review", "filing.pdf", "-o", "out", cwd=tmp_path, preexec_fn=capped), "filing.pdf", cause)
    assert [path.name for path in tmp_path.iterdir()] == ["filing.pdf"]


def test_a_file_over_the_size_limit_is_not_read(run, tmp_path):
    with (tmp_path / "huge.pdf").open("wb") as file:
        file.truncate(4 * limits.MAX_FILE_BYTES)
    refused(run("check", tmp_path / "huge.pdf", preexec_fn=capped), "huge.pdf", "MB")


@pytest.mark.parametrize(
    "arguments",
    [
        "extract BAD", "check BAD", "compare BAD GOOD", "compare GOOD BAD", "explain BAD 1a", "whatif BAD", "model BAD",
        "form1 BAD 207:58g", "form1 --blank BAD", "check GOOD --form1 BAD", "check GOOD --refund-rates BAD",
        "review GOOD --prior BAD -o out",
    ],
)  # fmt: skip
@pytest.mark.parametrize(("exists", "cause"), [(True, "empty"), (False, "no such file")])
def test_every_command_names_the_bad_file(run, samples, tmp_path, arguments, exists, cause):
    if exists:
        (tmp_path / "bad file.txt").touch()
    names = {"BAD": "bad file.txt", "GOOD": samples / "form1-example.txt"}
    refused(run(*(names.get(word, word) for word in arguments.split()), cwd=tmp_path), "bad file.txt", cause)
