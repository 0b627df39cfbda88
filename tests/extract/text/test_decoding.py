from pathlib import Path

import pytest

from tieout.extract.text import decoding
from tieout.extract.text.decoding import decode
from tieout.model.errors import UnreadableFile

PATH = Path("rates.txt")
TEXT = "Café – Line 1\t(1,234)\nTotal\t5\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_any_encoding_and_line_end_gives_the_same_text(encoding, line_end):
    assert decode(TEXT.replace("\n", line_end).encode(encoding), PATH) == TEXT


def test_a_file_pasted_together_from_two_encodings():
    assert decode("é ".encode() + "– é".encode("cp1252"), PATH) == "é – é"


def test_odd_spaces_become_plain_and_invisible_characters_go():
    assert decode("$\xa01,234\u202f\u200bnet\x1a".encode(), PATH) == "$ 1,234 net"


def test_a_soft_hyphen_is_a_minus_sign_before_a_figure():
    assert decode("Trans\xadmission \xad5".encode(), PATH) == "Transmission -5"


def test_digits_do_not_close_up_over_a_control_character():
    assert decode(b"Plant\t12\x014", PATH) == "Plant\t12\ufffd4"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (bytes(range(256)) * 4, "binary data"),
        (b"\n<!DOCTYPE html><html><title>403 Forbidden</title>", "web page"),
        (TEXT.encode("utf-16")[:-1], "cut short"),
    ],
)
def test_what_is_not_text_is_refused_by_name_and_cause(data, cause):
    with pytest.raises(UnreadableFile, match=f"^rates.txt: .*{cause}"):
        decode(data, PATH)


def test_text_past_the_limit_is_refused():
    with pytest.raises(UnreadableFile, match="limit of 50 MB"):
        decode(b"x" * (decoding.MAX_TEXT_BYTES + 1), PATH)
