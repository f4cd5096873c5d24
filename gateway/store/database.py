"""Opening the database, and its two kinds of transaction."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Self

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import URL, Connection, Table, create_engine, event
from sqlalchemy.dialects import sqlite
from sqlalchemy.exc import DBAPIError

from planner.errors import SahayError

DATABASE_FILE = "sahay.db"
MIGRATIONS = Path(__file__).with_name("migrations")
BUSY_SECONDS = 30


class Store:
    """A data folder's database, brought up to the current schema."""

    def __init__(self, folder: Path) -> None:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.folder = folder
        self._engine = create_engine(
            URL.create("sqlite", database=str(folder / DATABASE_FILE)),
            connect_args={"timeout": BUSY_SECONDS},
            max_overflow=-1,
            execution_options={"data_folder": folder.resolve()},
        )
        event.listen(self._engine, "connect", _prepare_sqlite)
        # SQLite makes waiting writers poll, which starves them. A lock makes them queue.
        self._writing = threading.Lock()
        self._migrate()

    @contextmanager
    def read(self) -> Iterator[Connection]:
        """One consistent view, which never holds up a writer."""
        with self._engine.begin() as db:
            db.exec_driver_sql("BEGIN")
            yield db

    @contextmanager
    def write(self) -> Iterator[Connection]:
        """The only writer until the block ends. Its work is then on disk, or undone."""
        with self._writing, self._engine.begin() as db:
            db.exec_driver_sql("BEGIN IMMEDIATE")
            yield db

    def close(self) -> None:
        self._engine.dispose()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _migrate(self) -> None:
        try:
            with self.write() as db:
                command.upgrade(alembic_config(db), "head")
        except CommandError as error:
            raise SahayError(
                f"The data in {self.folder} was written by a newer Sahay. Upgrade to open it."
            ) from error
        except DBAPIError as error:
            raise SahayError(f"Cannot open the database in {self.folder}: {error.orig}") from error


def alembic_config(db: Connection) -> Config:
    config = Config(attributes={"connection": db})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    return config


def folder_of(db: Connection) -> Path:
    return Path(db.get_execution_options()["data_folder"])


def upsert(table: Table) -> sqlite.Insert:
    """An INSERT that can say what to do on a conflict."""
    return sqlite.insert(table)


def _prepare_sqlite(connection: sqlite3.Connection, _: object) -> None:
    connection.isolation_level = None  # Store says where a transaction begins.
    connection.execute("PRAGMA journal_mode=WAL")
    connection.execute("PRAGMA synchronous=FULL")  # An acknowledged reading survives a power cut.
