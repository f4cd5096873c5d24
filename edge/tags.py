"""One spelling for each tag, whichever reader or spreadsheet it came from."""

import re
import warnings
from collections.abc import Callable
from functools import lru_cache
from inspect import getmodule
from typing import Any

with warnings.catch_warnings():
    # epcpy's source has invalid escapes, and Python warns of each whenever it compiles them.
    warnings.filterwarnings("ignore", ".*invalid escape sequence")
    from epcpy.utils import parsers

_SHORTEST_UID = 8
_EPC_96_DIGITS = 24
LONGEST_TAG = 200
# Dashes and colons count only between whole bytes, so that labels like BED-12345 stay as they are.
_HEX = re.compile(r"(?:0[xX])?([0-9A-Fa-f\s]+|[0-9A-Fa-f]{2}(?:[\s:-]*[0-9A-Fa-f]{2})+)")
_SEPARATORS = re.compile(r"[\s:-]")
_URI_PREFIX = re.compile(r"urn:epc:(?:id|tag):[a-z0-9-]+:", re.IGNORECASE | re.ASCII)


def canonical_tag(text: str) -> str:
    """An EPC's pure identity URI, a UID in bare upper-case hex, or else the stripped text."""
    text = text.strip()
    return _canonical(text) if len(text) <= LONGEST_TAG else text


def epc_hex(uri: str) -> str | None:
    """What a reader reports for this EPC, or None if it has no 96-bit form."""
    identity = canonical_tag(uri)
    try:
        epc = parsers.epc_pure_identity_to_tag_encodable(identity)
        coding = next(each for each in epc.BinaryCodingScheme if each.value.endswith("-96"))
        options = {"binary_coding_scheme": coding}
        if filters := getattr(getmodule(epc), f"{type(epc).__name__}FilterValue", None):
            options["filter_value"] = filters("0")
        digits = str(epc.hex(**options)).upper()
    except Exception:  # epcpy raises many kinds of error on bad input.
        return None
    return digits if canonical_tag(digits) == identity else None


@lru_cache(maxsize=16_384)
def _canonical(text: str) -> str:
    if prefix := _URI_PREFIX.match(text):
        uri = prefix[0].lower() + text[prefix.end() :]
        return _identity(parsers.tag_uri_to_tag_encodable, uri) if uri[8:11] == "tag" else uri
    if match := _HEX.fullmatch(text):
        digits = _SEPARATORS.sub("", match[1]).upper()
        if len(digits) == _EPC_96_DIGITS:
            return _identity(_decode_epc_96, digits)
        if len(digits) >= _SHORTEST_UID:
            return digits
    return text


def _decode_epc_96(digits: str) -> Any:
    epc = parsers.hex_to_tag_encodable(digits)
    # The start of a longer coding can decode too, to some other tag's identity.
    if not epc.BinaryHeader(f"{int(digits[:2], 16):08b}").name.endswith("_96"):
        raise ValueError("not a 96-bit coding")
    return epc


def _identity(decode: Callable[[str], Any], text: str) -> str:
    try:
        return str(decode(text).epc_uri)
    except Exception:  # A private or damaged code is still a usable tag.
        return text
