"""Data Docs that open with no network.

As Great Expectations writes them, the pages fetch scripts, styles and a logo from other people's servers, and
the index is empty without them.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from lxml import html

from ..model.errors import UnreadableFile

_HEAD = """<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2430; max-width: 72rem; margin: 1.5rem auto }
h5, h6 { font-size: 1.1rem; margin: 1.5rem 0 .3rem }
table { border-collapse: collapse; margin: .5rem 0; width: 100% }
th, td { border-bottom: 1px solid #d5dae1; padding: .3rem .6rem; text-align: left; vertical-align: top }
.text-danger { color: #b3261e } .fa-times::before { content: "✗ " }
.text-success { color: #1b6e3c } .fa-check-circle::before { content: "✓ " }
</style>"""
_NEEDS_NETWORK = (
    "//script | //link | //style | //img | //iframe | //button | //nav | //footer | //*[@class = 'sticky']"
    " | //*[contains(concat(' ', @class, ' '), ' modal ')] | //*[contains(@class, 'collapse')]"
    " | //*[@data-toggle = 'collapse']"
)


def publish(site: Path, folder: Path, passed: Mapping[str, bool]) -> Path:
    """Copies the pages of `site` into `folder`, and gives the index. `passed` is by table."""
    pages = {page.relative_to(site): page.read_bytes() for page in site.rglob("*.html")}
    results = {page.stem: page.as_posix() for page in pages if page.parts[0] == "validations"}
    items = "".join(
        f'<li><a href="{results[table]}">{table}</a>: {"passed" if held else "<b>failed</b>"}</li>'
        for table, held in passed.items()
    )
    pages[Path("index.html")] = f"<title>Data Docs</title><h1>Data Docs</h1><ul>{items}</ul>".encode()
    try:
        for page, content in pages.items():
            (folder / page).parent.mkdir(parents=True, exist_ok=True)
            (folder / page).write_bytes(_offline(content))
    except OSError as error:
        cause = (error.strerror or "it cannot be written").lower()
        raise UnreadableFile(folder, cause, "Choose another folder for the Data Docs.") from None
    return folder / "index.html"


def _offline(page: bytes) -> bytes:
    root: Any = html.document_fromstring(page, html.HTMLParser(encoding="utf-8"))
    for element in root.xpath(_NEEDS_NETWORK):
        element.drop_tree()
    root.head[:0] = html.document_fromstring(_HEAD)[0]
    return bytes(html.tostring(root, encoding="utf-8", doctype="<!DOCTYPE html>"))
