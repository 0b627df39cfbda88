"""Files, pages and workers."""

import multiprocessing
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import psutil
import pypdfium2 as pdfium
import pytest

from tieout.extract.grid import Break
from tieout.extract.pdf.reader import read_pdf
from tieout.model.errors import TieoutError, UnreadableFile
from tieout.model.limits import MAX_PAGES


@pytest.fixture
def long_pdf(new_page, plant):
    def write(count):
        page = new_page("long é.pdf")
        for number in range(1, count + 1):
            page.setFont("Helvetica", 9)
            page.left(50, 60, f"Sheet {number}")
            page.table(plant)
            page.showPage()
        page.save()
        return page.path

    return write


def test_chosen_pages_come_once_each_and_in_order(long_pdf, paragraphs, entries):
    grid = read_pdf(long_pdf(5), pages=[4, 2, 4])
    assert paragraphs(grid) == ["Sheet 2", "Sheet 4"]
    assert {entry.source.page for entry in entries(grid)} == {2, 4}
    assert sum(isinstance(item, Break) for item in grid.items) == 2


@pytest.mark.parametrize("number", [0, -1, 4])
def test_a_page_out_of_range(long_pdf, number):
    with pytest.raises(TieoutError, match=f"there is no page {number}. The file has pages 1 to 3"):
        read_pdf(long_pdf(3), pages=[1, number])


def test_progress_counts_every_page(long_pdf):
    calls = []
    read_pdf(long_pdf(3), progress=lambda *counts: calls.append(counts))
    assert calls == [(1, 3), (2, 3), (3, 3)]


def test_a_password(new_page, plant):
    page = new_page(encrypt="secret")
    page.table(plant)
    with pytest.raises(UnreadableFile, match="password-protected"):
        page.read()


@pytest.mark.parametrize(
    "damage, cause",
    [
        (lambda data: data[: len(data) * 3 // 4], "cut short"),
        (lambda data: b"", "empty"),
        (lambda data: b"<html>Not found</html>", "not a PDF"),
        (lambda data: b"%PDF-1.4\nnothing here\n%%EOF", "damaged"),
    ],
)
def test_a_broken_file(long_pdf, damage, cause):
    path = long_pdf(3)
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(UnreadableFile, match=cause):
        read_pdf(path)


def test_a_missing_file(tmp_path):
    with pytest.raises(UnreadableFile, match="no such file"):
        read_pdf(tmp_path / "absent.pdf")


def test_too_many_pages(tmp_path):
    with pdfium.PdfDocument.new() as document:
        for _ in range(MAX_PAGES + 1):
            document.new_page(612, 792).close()
        document.save(tmp_path / "huge.pdf")
    with pytest.raises(UnreadableFile, match="5,001 pages"):
        read_pdf(tmp_path / "huge.pdf")


def test_a_page_that_will_not_load_is_listed_and_the_rest_are_read(long_pdf, tables):
    path = long_pdf(3)
    path.write_bytes(path.read_bytes().replace(b"/Count 3", b"/Count 4"))
    grid = read_pdf(path)
    (finding,) = grid.findings
    assert (len(tables(grid)), finding.code, finding.source.page) == (3, "page-unreadable", 4)


def test_a_page_whose_contents_are_corrupt_is_listed(long_pdf, tables):
    path = long_pdf(3)
    before, stream, after = path.read_bytes().partition(b"stream\n")
    path.write_bytes(before + stream + b"!" * 40 + after[40:])
    grid = read_pdf(path)
    assert (len(tables(grid)), [finding.source.page for finding in grid.findings]) == (2, [1])


def test_workers_give_the_same_grid_and_leave_no_process(long_pdf):
    path, seen = long_pdf(300), set()
    already = set(psutil.Process().children())

    def look(done, _):
        if done % 100 == 1:
            seen.update(set(psutil.Process().children()) - already)

    alone = read_pdf(path, workers=1, progress=look)
    assert not seen
    assert read_pdf(path, workers=3, progress=look) == alone
    assert len(seen) == 2 and not any(process.is_running() for process in seen)


def test_the_pages_of_a_worker_that_dies_are_read_anyway(long_pdf):
    path = long_pdf(600)
    already = set(psutil.Process().children())

    def end_the_worker(done, _):
        for process in set(psutil.Process().children()) - already if done == 400 else ():
            process.kill()

    assert read_pdf(path, workers=2, progress=end_the_worker) == read_pdf(path, workers=1)


def test_a_script_with_no_main_guard_runs_once(long_pdf, tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import multiprocessing, pathlib, sys\n"
        "multiprocessing.set_start_method('spawn')\n"
        "from tieout.extract.pdf.reader import read_pdf\n"
        "print(len(read_pdf(pathlib.Path(sys.argv[1]), workers=2).items))\n",
        encoding="utf-8",
    )
    done = subprocess.run([sys.executable, script, long_pdf(20)], capture_output=True, text=True, timeout=120)
    assert (done.stdout, done.stderr) == ("60\n", "")


def test_inside_a_pool_of_processes_or_threads(long_pdf):
    path = long_pdf(10)
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        grid = pool.apply(partial(read_pdf, path, workers=2))
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(read_pdf, [path] * 4)) == [grid] * 4
