"""A real PostgreSQL on a free loopback port."""

import itertools
import os
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

import psycopg

from gateway.store.database import Store
from tests.support.system import eventually, free_port, program

PASSWORD = "made-up-password"


class Postgres:
    """A context manager. Its databases sort text as English does, as most servers' do."""

    def __init__(self):
        installed = sorted(map(str, Path("/usr/lib/postgresql").glob("*/bin/initdb")))
        self._programs = Path(program(*installed[-1:], "initdb")).resolve().parent
        self.port = free_port()
        self._numbers = itertools.count()
        self._has_template = False
        # PostgreSQL refuses to run as root.
        self._user = {"user": "postgres"} if os.geteuid() == 0 else {}

    def __enter__(self):
        self._folder = Path(tempfile.mkdtemp(prefix="sahay-postgres-"))
        (self._folder / "password").write_text(PASSWORD)
        if self._user:
            for path in (self._folder, self._folder / "password"):
                shutil.chown(path, **self._user)
        options = "-D data -U sahay -A password --pwfile password -E UTF8 --no-sync --locale C"
        assert self._run("initdb", f"{options} --locale-provider icu --icu-locale en").wait() == 0
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self._folder)

    def start(self):
        options = f"-D data -h 127.0.0.1 -p {self.port} -c unix_socket_directories= -c fsync=off"
        self._process = self._run("postgres", options)
        eventually(self._answers)

    def stop(self):
        """Ends it as a crash would. `start` brings it back on the same port."""
        self._process.send_signal(signal.SIGQUIT)
        self._process.wait()

    def url(self, name):
        return f"postgresql://sahay:{PASSWORD}@127.0.0.1:{self.port}/{name}"

    def empty_database(self, template="template1"):
        name = f"test{next(self._numbers)}"
        self.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        return self.url(name)

    def migrated_database(self):
        """A copy of one that has the tables, which is quicker than making them."""
        if not self._has_template:
            self.execute("CREATE DATABASE migrated")
            Store(self._folder / "unused", self.url("migrated")).close()
            self._has_template = True
        return self.empty_database("migrated")

    def execute(self, statement):
        with psycopg.connect(self.url("postgres"), autocommit=True) as connection:
            connection.execute(statement)

    def _run(self, name, options):
        command = [self._programs / name, *options.split()]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        return subprocess.Popen(command, cwd=self._folder, **quiet, **self._user)

    def _answers(self):
        assert self._process.poll() is None, "PostgreSQL did not start"
        try:
            self.execute("SELECT 1")
        except psycopg.OperationalError:
            return False
        return True
