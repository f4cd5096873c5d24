"""Putting a finished file in place so that a power cut leaves the old one or the new."""

import os
from contextlib import suppress
from pathlib import Path


def put_in_place(finished: Path, target: Path) -> None:
    """Both are on one disk. Only its owner may read the result."""
    with suppress(OSError):  # A memory stick has no permissions.
        finished.chmod(0o600)
    with finished.open("rb+") as file:
        os.fsync(file.fileno())
    finished.replace(target)
    with suppress(OSError):  # Windows cannot open a folder.
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
