"""Rebuilds the shipped line map from FERC's Form 1 taxonomy.

    python -m tieout.reconcile.form1.rebuild form-1-2023-11-01.zip

The taxonomy's form-location references give each concept's schedule, row, column and period. Where they
depart from the printed form, which is what filings cite, `_as_printed` puts them right.
"""

import gzip
import json
import re
import sys
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from lxml import etree

from .linemap import MAP_FILE, TAX_COLUMNS_SINCE_2021, Unit, line_order

_LINK = "{http://www.xbrl.org/2003/linkbase}"
_XLINK = "{http://www.w3.org/1999/xlink}"
_XBRLI = "{http://www.xbrl.org/2003/instance}"

# The schedules that formula rates draw on, each with the pages that it takes up on the printed form.
_PAGES = """110,111 112,113 114,115,116,117 118,119 122a,122b 200,201 204,205,206,207 214 216 219 227 232 233
    234 262,263 266,267 269 272,273 274,275 276,277 278 300,301 304 320,321,322,323 328,329,330 332 335
    336 350,351 354,355 400 400a 401a 401b"""
_SCHEDULES = {pages.split(",")[0]: pages.split(",") for pages in _PAGES.split()}
_YEARS_BACK = {"Current": 0, "QYCurrent": 0, "Prior": 1, "QYPrior": 1, "prior12MonthsInstant": 1, "Prior2": 2}
_MOVEMENTS = {"Additions": "c", "Retirements": "d", "Adjustments": "e", "Transfers": "f"}
_TAX_DETAILS = {"TypeOfTax": "b", "TaxJurisdiction": "c", "TaxYear": "d"}

# Lines that the taxonomy leaves without a label, or gives the label of one column or of another page.
_PRINTED_LABELS = {
    ("112", "51"): "(Less) Long-Term Portion of Derivative Instrument Liabilities",
    ("112", "53"): "(Less) Long-Term Portion of Derivative Instrument Liabilities - Hedges",
    ("114", "26"): "Net Util Oper Inc (Enter Tot line 2 less 25)",
    ("204", "48"): "(350) Land and Land Rights",
    ("227", "8"): "Transmission Plant (Estimated)",
    ("227", "9"): "Distribution Plant (Estimated)",
    ("234", "1"): "Electric",
    ("234", "8"): "TOTAL Electric",
    ("234", "16"): "TOTAL Gas",
    ("234", "18"): "TOTAL (Acct 190)",
    ("266", "8"): "TOTAL Electric",
    ("266", "47"): "OTHER TOTAL",
    ("266", "48"): "GRAND TOTAL",
    ("272", "17"): "TOTAL (Acct 281)",
    ("274", "9"): "TOTAL Account 282",
    ("276", "1"): "Account 283",
    ("276", "9"): "TOTAL Electric",
    ("276", "17"): "TOTAL Gas",
    ("276", "18"): "TOTAL Other",
    ("276", "19"): "TOTAL (Acct 283)",
    ("320", "84"): "(561) Load Dispatching",
    ("304", "41"): "TOTAL Billed",
    ("304", "42"): "TOTAL Unbilled",
    **{(page, str(4 * n)): f"Total for Quarter {n}" for page in ("400", "400a") for n in (1, 2, 3, 4)},
    **dict.fromkeys([("216", "43"), ("232", "44"), ("233", "49"), ("262", "40"), ("269", "47")], "TOTAL"),
    **dict.fromkeys([("278", "41"), ("304", "43"), ("328", "35"), ("332", "17"), ("335", "46")], "TOTAL"),
    ("350", "46"): "TOTAL",
}


@dataclass(frozen=True)
class _Location:
    page: str
    line: str
    """`58`, or `1-43` for the filer's own list."""
    column: str
    concept: str
    years_back: int
    dimensions: str


class _Taxonomy:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self.elements = {
            element.get("name", ""): element for element in self._tree(r"ferc-core_[\d-]+\.xsd").iter("{*}element")
        }
        self.labels = {
            (_concept(label), label.get(f"{_XLINK}role", "").rpartition("/")[2]): " ".join((label.text or "").split())
            for label in self._tree(r"_lab\.xml").iter(f"{_LINK}label")
        }

    def _tree(self, ending: str) -> etree._Element:
        name = next(name for name in self._archive.namelist() if re.search(f"{ending}$", name))
        return etree.fromstring(self._archive.read(name), etree.XMLParser(resolve_entities=False))

    def references(self, kind: str) -> Iterator[tuple[str, str, dict[str, str]]]:
        """The page, concept and parts of each reference to one of our schedules."""
        for reference in self._tree(rf"ref-{kind}_[\d-]+_ref\.xml").iter(f"{_LINK}reference"):
            parts = {etree.QName(part).localname: (part.text or "").strip() for part in reference}
            schedule = parts.get("Schedule", "")
            page = "112" if "Liabilities and Other Credits" in schedule else schedule.partition(" ")[0]
            later_section = page == "336" and "Section A" not in schedule
            if parts.get("Form") == "Form 1" and page in _SCHEDULES and not later_section:
                yield page, _concept(reference), parts

    def unit(self, concept: str) -> Unit:
        element = self.elements[concept]
        kind = element.get("type", "")
        if "monetary" in kind:
            return Unit.CREDIT if element.get(f"{_XBRLI}balance") == "credit" else Unit.DOLLARS
        if re.search("power|energy", kind):
            return Unit.MEGAWATTS
        return Unit.NUMBER if re.search("integer|decimal|perUnit", kind) else Unit.TEXT

    def is_balance(self, concept: str) -> bool:
        return self.elements[concept].get(f"{_XBRLI}periodType") == "instant"


def _concept(resource: etree._Element) -> str:
    return resource.get(f"{_XLINK}label", "").rpartition("_")[2]


def _dimensions(text: str) -> str:
    pairs = (part.strip().replace("ferc:", "").partition("=") for part in text.split(",") if part.strip())
    return ";".join(sorted(f"{axis}={member or '*'}" for axis, _, member in pairs))


def _as_printed(at: _Location) -> Iterator[_Location]:
    """The places on the printed form of a concept that the taxonomy puts at `at`."""
    if at.page == "200":
        column, line = (at.column, at.line) if at.line == "33" else (at.line, at.column)
        yield replace(at, line=line, column="abcdefgh"[int(column)])
    elif at.page == "204" and "EnergyStorage" in at.concept:
        movement = next((word for word in _MOVEMENTS if at.concept.endswith(word)), "")
        yield replace(at, column=_MOVEMENTS.get(movement, at.column))
    elif at.page == "262":
        column = _TAX_DETAILS.get(at.concept) or TAX_COLUMNS_SINCE_2021.get(at.column, at.column)
        yield replace(at, line="40" if at.line == "41" else "1-40", column=column)
    elif at.page == "266" and at.line == "48":
        yield replace(at, line="47")
        yield replace(at, dimensions="")
    elif at.page == "118" and at.line == "52" and "*" in at.dimensions:
        yield replace(at, line="52-52")
    elif at.page == "276" and at.concept.endswith("AdjustmentsCreditedToAccount"):
        yield replace(at, column="j")
    elif at.page == "320" and not at.column:
        yield replace(at, column="bc"[at.years_back])
    else:
        yield at
        if at.page == "114" and at.line == "26":
            yield replace(at, line="27")
        if at.page == "112" and at.line in ("32", "33"):
            # The long-term portions are deducted again further down, and the taxonomy leaves that out.
            yield replace(at, line="51" if at.line == "32" else "53")


def _locations(taxonomy: _Taxonomy) -> Iterator[_Location]:
    for page, concept, parts in taxonomy.references("form-location"):
        if parts.get("ValueType") != "Value" or parts.get("Period") not in _YEARS_BACK:
            continue
        line = parts.get("Row") or "-".join(filter(None, [parts.get("RowStart"), parts.get("RowEnd")]))
        years_back, dimensions = _YEARS_BACK[parts["Period"]], _dimensions(parts.get("Dimension", ""))
        for at in _as_printed(_Location(page, line, parts.get("Column", ""), concept, years_back, dimensions)):
            if at.line and len(at.column) == 1:
                yield at


def _line_labels(taxonomy: _Taxonomy) -> dict[tuple[str, str], str]:
    labels: dict[tuple[str, str], str] = {}
    for page, concept, parts in taxonomy.references("form-location"):
        if parts.get("ValueType") == "Label" and "Row" in parts:
            role = parts.get("ColumnName", "")
            label = taxonomy.labels.get((concept, role)) or taxonomy.labels.get((concept, "label"), "")
            labels.setdefault((page, parts["Row"]), re.sub(r" \[\w+\]$", "", label))
    return labels | _PRINTED_LABELS


def build(archive: zipfile.ZipFile) -> dict[str, object]:
    """The line map of one taxonomy, in the form that `linemap` reads."""
    taxonomy = _Taxonomy(archive)
    labels = _line_labels(taxonomy)
    columns: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for page, _, parts in taxonomy.references("column-details"):
        if len(parts.get("Column", "")) == 1:
            columns[page][parts["Column"]] = " ".join(parts.get("ColumnName", "").split())
    columns["112"] = columns["110"]
    located: defaultdict[str, set[_Location]] = defaultdict(set)
    for at in _locations(taxonomy):
        located[at.page].add(at)

    def schedule(page: str) -> dict[str, object]:
        ordered = sorted(
            located[page], key=lambda at: (line_order(at.line), at.line, at.column, at.concept, at.dimensions)
        )
        lines = {line for on, line in labels if on == page and line != "0"}
        lines |= {at.line for at in ordered if "-" not in at.line}
        if page == "262":
            lines -= {"41"}
        return {
            "pages": _SCHEDULES[page],
            "columns": dict(sorted(columns[page].items())),
            "lines": {line: labels.get((page, line), "") for line in sorted(lines, key=line_order)},
            "slots": [
                [
                    *(at.line, at.column, at.concept, taxonomy.is_balance(at.concept), at.years_back),
                    *(at.dimensions, taxonomy.unit(at.concept)),
                ]
                for at in ordered
            ],
        }

    return {page: schedule(page) for page in _SCHEDULES}


def main(arguments: list[str]) -> None:
    if len(arguments) != 1:
        sys.exit(__doc__)
    with zipfile.ZipFile(Path(arguments[0])) as archive:
        text = json.dumps(build(archive), separators=(",", ":"))
    MAP_FILE.write_bytes(gzip.compress(text.encode(), mtime=0))
    print(f"Wrote {MAP_FILE}")


if __name__ == "__main__":
    main(sys.argv[1:])
