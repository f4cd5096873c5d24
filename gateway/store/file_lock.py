"""A lock between processes. SQLite's works on every system, and ends with its holder."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from sqlalchemy.exc import OperationalError


@contextmanager
def try_file_lock(path: Path, wait_seconds: float = 0) -> Iterator[bool]:
    """Whether this block alone holds `path`."""
    try:
        file = sqlite3.connect(path, timeout=wait_seconds, check_same_thread=False)
    except sqlite3.Error as error:
        raise OperationalError(None, None, error) from error
    with closing(file):
        yield _try_to_reserve(file)


def _try_to_reserve(file: sqlite3.Connection) -> bool:
    try:
        file.execute("PRAGMA journal_mode=OFF")  # So that a full disk can be locked too.
        file.execute("BEGIN IMMEDIATE")
    except sqlite3.Error as error:
        if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
            raise OperationalError(None, None, error) from error
        return False
    return True
