import csv

import pytest
from hypothesis import given
from hypothesis import strategies as st

from edge.tags import canonical_tag, epc_hex

URI = "urn:epc:id:sgtin:0614141.812345.6789"


@pytest.mark.parametrize(
    ("text", "tag"),
    [
        ("3074257BF7194E4000001A85", URI),
        ("0x3074257bf7194e4000001a85", URI),
        (" 3074 257b F719 4E40 0000 1A85\r\n", URI),
        ("urn:epc:tag:sgtin-96:3.0614141.812345.6789", URI),
        ("URN:EPC:ID:SGTIN:0614141.812345.6789", URI),
        ("urn:epc:tag:gid-96:1.2.3", "urn:epc:id:gid:1.2.3"),
        ("e280 1160 6000 0209 1234 5678", "E28011606000020912345678"),
        ("3674257BF7194E4000001A85", "3674257BF7194E4000001A85"),
        ("04:a2:3b:1c", "04A23B1C"),
        ("04-a2-3b-1c-5d-80-00", "04A23B1C5D8000"),
        (" Boat 7 ", "Boat 7"),
        ("bed-12345", "bed-12345"),
        ("0109501101530003", "0109501101530003"),
    ],
)
def test_spellings(text, tag):
    assert canonical_tag(text) == tag


def test_public_epcs_decode_and_encode(public_data):
    rows = list(csv.DictReader((public_data / "tags/epc.csv").read_text().splitlines()))
    assert rows
    for row in rows:
        assert canonical_tag(row["hex"].lower()) == canonical_tag(row["uri"]) == row["uri"]
        assert canonical_tag(epc_hex(row["uri"]) or "") == row["uri"]


@pytest.mark.parametrize("text", ["", "boat", "04A23B1C", "urn:epc:id:sgtin:0614141.812345.abc"])
def test_only_96_bit_epcs_have_hex(text):
    assert epc_hex(text) is None


@given(
    st.text()
    | st.text("0123456789abcfx :-")
    | st.from_regex(r"(2[c-f]|3[0-9a-f])[0-9a-f]{22}", fullmatch=True)
    | st.from_regex(r"urn:epc:(id|tag):(sgtin|gid)(-96)?:[0-9.]{0,24}", fullmatch=True)
)
def test_a_canonical_tag_stays_as_it_is(text):
    tag = canonical_tag(text)
    assert canonical_tag(tag) == tag
