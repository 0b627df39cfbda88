"""Whatever a source or a reference holds, the answer is a result or a clear refusal."""

import contextlib
import io
import zipfile

from hypothesis import given
from hypothesis import strategies as st

from tieout.model.errors import UnreadableFile
from tieout.reconcile.form1.sources import open_form1

SHEET = b"Year,2022\npage,line,column,value,label\n207,58,g,1234,Plant\n232,,f,(5),Item\n321,85-92,b,7,\n"
EDITS = st.lists(st.tuples(st.integers(0, 5000), st.integers(0, 3), st.binary(max_size=3)), max_size=4)
REFERENCE = st.lists(
    st.sampled_from(
        [
            *("FF1 at ", "p", "207:58g", "206:58b", "232", "232.1:3f", "263i", "401b:29d", "321:83b-95b", "256"),
            *("207", ":", "-", ", ", "; ", " & ", "c", "a: ", "Col. b total: ", "Company Records", "Note 1", "("),
        ]
    ),
    min_size=1,
    max_size=7,
).map("".join)
FIGURE = st.sampled_from(["", "$ -", "$ 1,234", "$ (1,234)", "10.00%", "0.00001", "$ 999,999,999,999,999,999,999"])


def zipped(data):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(zipfile.ZipInfo("a.xbrl"), data, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


@given(st.sampled_from(["sheet", "xbrl", "zip"]), EDITS)
def test_a_damaged_source_is_read_or_refused(tmp_path, xbrl, kind, edits):
    filing = xbrl(("TransmissionPlant", 1234, "end"), ("MonthlyPeakLoad", 271, "North"))
    data = bytearray({"sheet": SHEET, "xbrl": filing, "zip": zipped(filing)}[kind])
    for at, length, other in edits:
        data[at % len(data) : at % len(data) + length] = other
    (tmp_path / "source").write_bytes(data)
    with contextlib.suppress(UnreadableFile):
        assert open_form1(tmp_path / "source").look_up("207:58g").label


@given(
    st.lists(st.tuples(FIGURE, FIGURE, REFERENCE), min_size=1, max_size=3),
    st.sampled_from(["a Beginning of Year|b End of Year", "a Total|b FF1 Value", "a FF1 207.58.g|b = a * 2"]),
    st.booleans(),
)
def test_any_reference_gives_ties_whose_evidence_fits_their_status(tied, typed, rows, columns, given_form1):
    form1 = typed("207:58g=1234", "206:58b=0.001", "232:f=1234", "401b:29d=blank") if given_form1 else None
    lines = [f"{number}|Amount|{'|'.join(row)}" for number, row in enumerate(rows, 2)]
    text = "\n".join(["1|Plant|$ 5,678|$ 5,678|FF1 at 207:99g", *lines])
    ties, _ = tied(text, form1, columns=columns, above="FORM 1 RECONCILIATION")
    assert all(tie.status == "unresolved" for tie in ties if tie.evidence == "none")
    assert all(tie.reason for tie in ties if tie.status in ("part", "unresolved"))
    assert all(tie.gap for tie in ties if tie.status == "differs")
    assert len({tie.cell.address for tie in ties}) == len(ties)
