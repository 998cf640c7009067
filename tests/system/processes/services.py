"""A throwaway PostgreSQL and Redis."""

import os
import secrets
import shutil
import signal
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path

import psycopg2
import redis

from tests import needs
from tests.system.processes.process import COMPOSE, Process, free_port


def _postgres_programs():
    on_path = [Path(found).resolve()] if (found := shutil.which("initdb")) else []
    candidates = on_path + sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), reverse=True)
    if os.name == "nt" or not candidates:
        needs.missing("PostgreSQL's server programs (initdb), on Linux or macOS")
    return candidates[0].parent


class Postgres:
    def __init__(self, fsync=False):
        self.programs = _postgres_programs()
        self.port = free_port()
        # PostgreSQL refuses to run as root, and another user cannot enter pytest's folders.
        self.user = "nobody" if os.geteuid() == 0 else None
        self.folder = Path(tempfile.mkdtemp(prefix="vqeg-postgres-"))
        options = ["-p", self.port, "-h", "127.0.0.1", "-k", "", f"--fsync={fsync}"]
        program, *composed = COMPOSE["postgres"]["command"]
        command = [self.programs / program, "-D", "data", *options, *composed]
        self.process = Process(command, self.folder / "log", cwd=self.folder, user=self.user)

    def __enter__(self):
        if self.user:
            shutil.chown(self.folder, self.user)
        options = ["--auth=trust", "--username=portal", "--encoding=UTF8", "-N"]
        # Sorts as a real server does, and unlike Python: "a" before "B". ICU needs no locale files.
        options += ["--locale=C", "--locale-provider=icu", "--icu-locale=en-US"]
        command = [self.programs / "initdb", *options, "data"]
        subprocess.run(command, cwd=self.folder, user=self.user, check=True, capture_output=True)
        self.start()
        return self

    def __exit__(self, *exception):
        self.stop()
        shutil.rmtree(self.folder)

    def start(self):
        self.process.start().wait_until(self._answers, "PostgreSQL")

    def stop(self):
        """Stop at once, as in a crash: the next start recovers from the write-ahead log."""
        if self.process.child:
            self.process.child.send_signal(signal.SIGQUIT)
            self.process.child.wait()
            self.process.child = None

    def url(self, database="postgres"):
        return f"postgres://portal@127.0.0.1:{self.port}/{database}"

    def new_database(self):
        name = f"portal_{secrets.token_hex(4)}"
        query(self.url(), f"CREATE DATABASE {name}")
        return self.url(name)

    def _answers(self):
        try:
            return query(self.url(), "SELECT 1")
        except psycopg2.OperationalError:
            return False


def query(url, sql, *parameters):
    with closing(psycopg2.connect(url)) as connection, connection.cursor() as cursor:
        connection.autocommit = True
        cursor.execute(sql, parameters or None)
        return cursor.fetchall() if cursor.description else None


class Redis:
    def __init__(self, folder):
        if os.name == "nt" or not shutil.which("redis-server"):
            needs.missing("Redis (redis-server), on Linux or macOS")
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}"
        command = [*COMPOSE["redis"]["command"], "--port", self.port, "--bind", "127.0.0.1"]
        self.process = Process(command, folder / "redis.log", cwd=folder)

    def start(self):
        self.process.start().wait_until(self._answers, "Redis")

    def stop(self):
        self.process.kill()

    def call(self, *command):
        with redis.Redis.from_url(self.url, socket_timeout=2) as client:
            return client.execute_command(*command)

    def _answers(self):
        try:
            return self.call("PING")
        except redis.ConnectionError:
            return False
