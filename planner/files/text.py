"""A file's bytes as text."""

import codecs
from pathlib import Path

from planner.files.findings import Findings

UTF16_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)


def read_text(path: Path, findings: Findings) -> str | None:
    """UTF-8, or UTF-16 where a byte-order mark says so. A code page is never guessed."""
    try:
        data = path.read_bytes()
    except OSError as error:
        findings.problem(path.name, None, None, f"cannot be read: {error.strerror}")
        return None
    encoding = "utf-16" if data.startswith(UTF16_MARKS) else "utf-8"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        _refuse(path, data[: error.start].decode(encoding, "replace"), findings)
        return None
    if "\0" in text:
        _refuse(path, text.partition("\0")[0], findings)
        return None
    return text.lstrip("\ufeff")


def _refuse(path: Path, good_part: str, findings: Findings) -> None:
    line = (good_part.count("\n") or good_part.count("\r")) + 1
    findings.problem(path.name, line, None, "this is not UTF-8 text; save the file as UTF-8")
