"""report.html in headless Chromium. Every test also fails on a console error or a network request."""

import pypdfium2
import pytest
from playwright.sync_api import expect, sync_playwright

from tieout.reconcile.review import review

OFF_THE_NETWORK = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser(program):
    path = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=OFF_THE_NETWORK)
        yield browser
        browser.close()


@pytest.fixture
def opened(browser):
    problems, pages = [], []

    def open_report(folder, **options):
        page = browser.new_page(viewport={"width": 1366, "height": 768}, **options)
        url = (folder / "report.html").as_uri()
        page.on("console", lambda message: problems.append(message.text))
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("request", lambda r: r.url.startswith((url, "data:")) or problems.append(r.url))
        page.goto(url)
        pages.append(page)
        return page

    yield open_report
    for page in pages:
        page.close()
    assert problems == []


def chosen(page):
    return page.locator("#inspector h2")


def is_uncovered(locator):
    """In view, and not under the bars at the top or the panel at the bottom."""
    return locator.evaluate(
        """element => {
            const box = element.getBoundingClientRect();
            return element.contains(document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2));
        }"""
    )


def test_first_screen_says_whose_how_much_what_was_found_and_what_was_not_checked(opened, made_up, package):
    page = opened(package(made_up(prior=True)))
    summary = page.locator("#summary")
    for text in ("Example Power Company", "$1,438,458", "Up $135,845 (+10.4%) from $1,302,613", "$25,000"):
        expect(summary).to_contain_text(text)
    expect(summary.locator(".leading")).to_contain_text("utility gains")
    counts = {
        row.locator("th").text_content(): row.locator("b").text_content()
        for row in summary.locator(".coverage tr").all()
    }
    assert counts == dict(agrees="3", explained="0", differs="1", input="4", unchecked="1", unreadable="0")  # noqa: C408
    expect(summary).to_be_in_viewport(ratio=1)


def test_click_from_a_finding_to_its_cell_on_to_an_operand_and_back(opened, made_up, package):
    page = opened(package(made_up()))
    page.get_by_role("link", name="Finding 1").click()
    finding = page.locator(".finding:target")
    for text in ("Exhibit 2, line 3, column a", "text line 24", "10,212,300", "14,318,700 + (4,106,400)"):
        expect(finding).to_contain_text(text)
    expect(finding.locator("mark")).to_have_text("$ 10,462,300")

    finding.locator(".to-cell").click()
    expect(chosen(page)).to_have_text("Exhibit 2 at 3a")
    assert is_uncovered(page.locator("td.chosen"))
    expect(page.locator("#inspector")).to_contain_text("a gap of 250,000")
    expect(page.locator("#inspector .feeds a")).to_have_text(["Exhibit 1 at 1a"])

    page.locator("#inspector .fed-by a").first.click()
    expect(chosen(page)).to_have_text("Exhibit 2 at 1a")
    expect(page.locator("td.chosen")).to_have_text("$ 14,318,700")
    page.go_back()
    expect(chosen(page)).to_have_text("Exhibit 2 at 3a")


def test_filter_and_search(opened, made_up, package):
    page = opened(package(made_up()))
    shown = page.locator("td.mark:visible:not(.passed-over)")
    page.get_by_role("checkbox", name="unchecked").check()
    expect(shown).to_have_text(["$ (20,117)"])
    expect(page.locator("#shown")).to_have_text("1 of 9 figures")
    page.get_by_role("button", name="Clear").click()
    expect(shown).to_have_count(9)
    for query, found in [
        ("depreciation", ["$ (4,106,400)"]),
        ("412345", ["$ 412,345"]),
        ("exhibit 1 at 2a", ["10.0000%"]),
        ("no such thing", []),
    ]:
        page.get_by_role("searchbox").fill(query)
        expect(shown).to_have_text(found)


def test_a_link_reaches_a_figure_that_the_filter_hides(opened, made_up, package):
    page = opened(package(made_up()))
    page.locator(".coverage").get_by_role("link", name="differs").click()
    page.locator("td.mark:visible").click()
    page.locator("#inspector .fed-by a").last.click()
    expect(page.locator("td.chosen")).to_have_text("$ (4,106,400)")
    assert is_uncovered(page.locator("td.chosen"))


def test_keyboard_alone(opened, made_up, package):
    page = opened(package(made_up()))
    page.keyboard.press("/")
    page.keyboard.type("Exhibit 1 at")
    for key, address in [("Enter", "1a"), ("ArrowDown", "2a"), ("ArrowDown", "3a")]:
        page.keyboard.press(key)
        expect(chosen(page)).to_have_text(f"Exhibit 1 at {address}")
    for key in ("Enter", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(chosen(page)).to_have_text("Exhibit 1 at 1a")
    page.keyboard.press("Escape")
    expect(page.locator("#inspector")).to_be_hidden()
    expect(page.locator("td.mark:focus")).to_have_text("$ 10,462,300")


def test_each_status_has_a_sign_of_its_own(opened, published_package):
    page = opened(published_package("bhd-2023")[1])
    sign = "cell => getComputedStyle(cell, '::after').content.split('/')[0].trim()"
    statuses = "agrees", "explained", "differs", "input", "unchecked", "unreadable"
    signs = {page.locator(f"td.{status}").first.evaluate(sign) for status in statuses}
    assert len(signs - {"none", '""'}) == 6
    expect(page.locator("#summary .warning")).to_contain_text(["Conversion garbled"])


def test_markup_in_a_filing_stays_text(opened, made_up, package):
    # Written as entities, since the reader of converted text takes plain tags for formatting.
    label = "&lt;/script&gt;&lt;img src=x&gt; Net {{ 7 * 7 }} Plant"
    reviewed = made_up({"Net Plant": label})
    read = reviewed.filing.cells["Exhibit 2 at 3a"].label
    assert "<img" in read
    page = opened(package(reviewed))
    page.locator("td.differs").click()
    for place in ("#summary", "#findings", "#exhibits", "#inspector"):
        expect(page.locator(place)).to_contain_text(read)
    expect(page.locator("img")).to_have_count(0)


def test_the_reviewers_changes_and_lapsed_entries_show(opened, made_up, package):
    (finding,) = (f for f in made_up().findings if f.code == "formula-differs")
    notes = f"accept {finding.id}: Settled in May.\nfigure Exhibit 1 at 4a: 999 -> 412,346"
    page = opened(package(made_up(notes=notes)))
    expect(page.locator("#summary .warning")).to_contain_text("1 applied, 1 no longer applying")
    expect(page.locator("#summary .leading")).to_have_count(0)
    expect(page.locator("#group-accepted")).to_contain_text("Reviewer: Settled in May.")
    expect(page.locator("#notes table").first).to_contain_text("now reads $ 412,345")


def test_a_finding_on_a_corrected_figure_says_so(opened, made_up, package):
    page = opened(package(made_up(notes="figure Exhibit 2 at 1a: 14,318,700 -> 14,218,700")))
    finding = page.locator(".finding", has_text="Net Plant")
    expect(finding).to_contain_text("was read as $ 14,318,700 and is taken as 14,218,700")
    expect(page.locator("td.corrected")).to_have_text("14,218,700")


def test_a_filing_with_no_finding_is_not_called_correct(opened, samples, package):
    page = opened(package(review(samples / "form1-example.txt", form1=samples / "form1-example.csv")))
    expect(page.locator("#summary")).to_contain_text("does not vouch for the filing")
    expect(page.locator("#tie-out summary")).to_contain_text(["Ties to Form 1"])
    assert "correct" not in page.locator("main").inner_text().lower()


def test_prints_with_folded_findings_open_and_reads_without_its_script(opened, made_up, package):
    folder = package(made_up(prior=True))
    printed = pypdfium2.PdfDocument(opened(folder).pdf())
    text = " ".join(" ".join(page.get_textpage().get_text_range() for page in printed).split())
    assert "FF1 at 207:58g" in text.partition("Tie-out of")[2].partition("Exhibits")[0]
    assert "Search the exhibits" not in text
    expect(opened(folder, java_script_enabled=False).locator("td.mark:visible")).to_have_count(9)


def test_a_pdf_finding_shows_a_crop_of_its_page(opened, shared, package):
    page = opened(package(review(shared / "pdfs" / "printed.pdf")))
    crop = page.locator(".finding", has_text="11,960").locator("img")
    assert crop.evaluate("image => image.naturalWidth > 4 * image.naturalHeight && image.naturalHeight > 20")
    assert "(46,542,749) marked" in crop.get_attribute("alt")


def test_maine_shows_the_gap_its_evidence_and_the_inferred_names(opened, published_package):
    page = opened(published_package("mpd-2022")[1])
    expect(page.locator(".headline")).to_have_text("$12,266,678")
    expect(page.locator(".leading tr", has_text="11,960")).to_contain_text("text line 482")
    expect(page.locator("#summary")).to_be_in_viewport(ratio=1)
    expect(page.locator("#group-figures")).not_to_contain_text("Stale reference")
    evidence = set(page.locator(".ties td:nth-child(5)").evaluate_all("all => all.map(td => td.firstChild.data)"))
    assert evidence == {"The filing's own workpaper", "None"}
    inferred = page.locator(".exhibit h3", has_text="name inferred").all_text_contents()
    assert [name.split(" name")[0] for name in inferred[:4]] == [f"Exhibit {n}" for n in ("1a", 4, 5, 10)]


def test_bangor_shows_schedule_1_falling(opened, published_package):
    page = opened(published_package("bhd-2024", "bhd-2023")[1])
    expect(page.locator("#changes tr:visible", has_text="341,467").first).to_contain_text("230,567")


def test_a_long_filing_lands_on_the_figure_asked_for(opened, text_file, package):
    head = "Line|Description|a Gross|b Credit|c = a + b Net"
    rows = "\n".join(f"{n}|Item {n}|{1000 + n:,}|{2 * n}|{1000 + 3 * n:,}" for n in range(1, 71))
    text = "\n\n".join(f"EXHIBIT {n}\n\nMade-up schedule\n\n{head}\n{rows}" for n in range(1, 21))
    page = opened(package(review(text_file(text))))
    expect(page.locator("body.long")).to_have_count(1)
    page.evaluate("location.hash = '#c3500'")
    expect(chosen(page)).to_have_text("Exhibit 17 at 47c")
    expect(page.locator("td.chosen")).to_be_in_viewport()
    assert is_uncovered(page.locator("td.chosen"))
