"""Made-up Form 1 sources, and the real ones in ../shared."""

import functools
from html import escape

import pytest

from tieout.reconcile.form1.sources import open_form1
from tieout.reconcile.form1.tieout import tie_out


@pytest.fixture(scope="session")
def feed(shared):
    """feed("2022-b", "Central Maine") gives that respondent's Form 1 from one of FERC's zips."""
    return functools.cache(
        lambda name, respondent: open_form1(shared / "form1" / f"xbrl-{name}.zip", respondent=respondent)
    )


@pytest.fixture(scope="session")
def central_maine(feed):
    return feed("2022-b", "Central Maine Power")


@pytest.fixture
def typed(tmp_path):
    """typed("207:58g=100", ...) gives a Form 1 of made-up figures, by way of a typed sheet."""

    def read(*entries, year=2022, respondent=None):
        titles = [f"Year,{year}", f"Respondent,{respondent}" if respondent else ""]
        rows = [entry.replace("=", ",") for entry in entries]
        path = tmp_path / "typed.csv"
        path.write_text("\n".join([*titles, "citation,value", *rows]), encoding="utf-8")
        return open_form1(path)

    return read


@pytest.fixture
def tied(model_of):
    """tied(rows, form1) gives the ties and findings of a made-up exhibit."""

    def tie(rows, form1=None, *, columns="a Amount", year=2022, above="", below=""):
        lines = [line.strip() for line in rows.strip().splitlines()]
        header = f"Line|Description|{columns}|Reference(s)"
        text = [above, f"BASED ON ACTUAL CY {year} VALUES", "", "EXHIBIT 1", "", header, *lines, "", below]
        return tie_out(model_of("\n".join(text)), form1)

    return tie


@pytest.fixture(scope="session")
def xbrl():
    """The bytes of a made-up XBRL filing. Each fact is (concept, value, context[, attributes])."""

    def write(*facts, name="Example Power Company", year=2022, company="C999999", period="Q4", prolog=""):
        def context(key, dates, members=""):
            return (
                f'<context id="{key}"><entity><identifier scheme="x">{company}</identifier>'
                f"<segment>{members}</segment></entity><period>{dates}</period></context>"
            )

        whole_year = f"<startDate>{year}-01-01</startDate><endDate>{year}-12-31</endDate>"
        contexts = context("year", whole_year)
        contexts += context("end", f"<instant>{year}-12-31</instant>")
        contexts += context("start", f"<instant>{year - 1}-12-31</instant>")
        for system in ("North", "South"):
            members = (
                '<d:explicitMember dimension="f:MonthAxis">f:JanuaryMember</d:explicitMember>'
                f'<d:typedMember dimension="f:NameOfTransmissionSystemAxis">'
                f"<f:D>{system}</f:D></d:typedMember>"
            )
            contexts += context(system, whole_year, members)
        cover = {"RespondentLegalName": escape(name), "ReportYear": year, "CompanyIdentifier": company}
        cover |= {"FormType": 1, "ReportPeriod": period}
        body = "".join(
            f'<f:{concept} contextRef="{key}" {" ".join(more)}>{value}</f:{concept}>'
            for concept, value, key, *more in [*((*pair, "year") for pair in cover.items()), *facts]
        )
        return (
            f'<?xml version="1.0"?>{prolog}<xbrl xmlns="http://www.xbrl.org/2003/instance" '
            'xmlns:f="http://ferc.gov/form/2022-01-01/ferc" xmlns:d="http://xbrl.org/2006/xbrldi" '
            'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">'
            f'<schemaRef href="form1/2022-01-01/form/form1/form-1.xsd"/>{contexts}{body}</xbrl>'
        ).encode()

    return write
