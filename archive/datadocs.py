"""Data Docs that open with no network.

As Great Expectations writes them, the pages fetch scripts, styles and a logo from other people's servers.
"""

from pathlib import Path

from lxml import html

from ..model.errors import UnreadableFile

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2430; margin: 1.5rem auto; max-width: 72rem; padding: 0 1rem }
table { border-collapse: collapse; margin: .5rem 0; width: 100% }
th, td { border-bottom: 1px solid #d5dae1; padding: .3rem .6rem; text-align: left; vertical-align: top }
.badge { background: #eef1f5; border-radius: 3px; padding: 0 .3rem }
.text-danger { color: #b3261e; font-weight: 600 } .text-success { color: #1b6e3c }
"""
_NEEDS_NETWORK = (
    "//script | //link | //style | //img | //iframe | //button | //nav | //footer"
    " | //*[contains(concat(' ', @class, ' '), ' modal ')] | //*[contains(@class, 'navigation')]"
)


def publish(site: Path, folder: Path) -> Path:
    """Copies the pages of `site` into `folder`, and gives the index."""
    try:
        for page in site.rglob("*.html"):
            target = folder / page.relative_to(site)
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(_offline(page.read_bytes()))
    except OSError as error:
        cause = (error.strerror or "it cannot be written").lower()
        raise UnreadableFile(folder, cause, "Choose another folder for the Data Docs.") from None
    return folder / "index.html"


def _offline(page: bytes) -> bytes:
    root = html.document_fromstring(page, html.HTMLParser(encoding="utf-8"))
    for element in root.xpath(_NEEDS_NETWORK):
        element.drop_tree()
    head = f'<meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
    root.head[:0] = html.document_fromstring(f"{head}<style>{_STYLE}</style>").head
    return html.tostring(root, encoding="utf-8", doctype="<!DOCTYPE html>")
