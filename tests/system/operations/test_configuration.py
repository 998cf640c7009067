"""What production accepts and refuses at its start."""

import secrets
import subprocess
from functools import partial
from urllib.parse import urlsplit

import pytest

from tests.system.processes.process import COMPOSE, SCRIPTS, environment, free_port
from tests.system.processes.services import Postgres, Redis, query

CONNECT = """
from django.db import connection
from vqeg_portal.celery import app
connection.ensure_connection()
app.connection().ensure_connection(max_retries=0)
print("connected")
"""


@pytest.fixture
def start(tmp_path):
    """Run a command as production would, where no database listens."""

    def run(program, *arguments, **settings):
        usual = {
            "DATABASE_URL": f"postgres://portal@127.0.0.1:{free_port()}/portal",
            "REDIS_URL": f"redis://127.0.0.1:{free_port()}",
            "SECRET_KEY": secrets.token_urlsafe(50),
            "SITE_URL": "https://portal.example.org",
        }
        return subprocess.run(
            [
                SCRIPTS / program,
                *(part.replace("0.0.0.0:8000", "127.0.0.1:0") for part in arguments),
            ],
            env=environment(**usual | settings),
            cwd=tmp_path,
            capture_output=True,
            text=True,
            timeout=120,
        )

    return run


def test_the_deployment_check_is_clean_in_production(start):
    done = start("vqeg-portal", "manage", "check", "--deploy", "--fail-level=WARNING")
    assert done.returncode == 0, done.stderr
    assert "no issues (0 silenced)" in done.stdout


@pytest.mark.parametrize("service", ["prepare", "web", "worker", "beat"])
def test_production_refuses_to_start_without_a_secret(start, service):
    done = start(*COMPOSE[service]["command"], SECRET_KEY="")
    assert done.returncode != 0
    assert "SECRET_KEY must be set" in done.stderr
    assert "Traceback" not in done.stderr


def test_prepare_names_a_database_that_does_not_answer(start):
    done = start(*COMPOSE["prepare"]["command"])
    assert (done.returncode, "Traceback" in done.stderr) == (1, False)
    assert "Cannot use the database" in done.stderr


def test_the_portal_logs_in_to_postgres_and_redis_with_an_awkward_password(start, tmp_path):
    password, redis = "$a/b#c%d@e:f?g h", Redis(tmp_path)
    with Postgres() as postgres:
        query(postgres.url(), "CREATE ROLE guarded LOGIN PASSWORD %s", password)
        (postgres.folder / "data/pg_hba.conf").write_text("host all all all scram-sha-256\n")
        postgres.stop()
        postgres.process.start().wait_until(
            lambda: postgres.process.output.count("ready to accept") == 2, "PostgreSQL"
        )
        place = f"127.0.0.1:{postgres.port}/postgres"
        try:
            redis.start()
            redis.call("CONFIG", "SET", "requirepass", password)
            shell = partial(start, "vqeg-portal", "manage", "shell", "-v0", "--command", CONNECT)
            shell = partial(shell, REDIS_URL=f"redis://:{password}@127.0.0.1:{redis.port}")
            in_the_url = shell(DATABASE_URL=f"postgres://guarded:{password}@{place}")
            as_composed = shell(DATABASE_URL=f"postgres://guarded@{place}", PGPASSWORD=password)
            wrong = shell(DATABASE_URL=f"postgres://guarded:{password}x@{place}")
        finally:
            redis.stop()
    assert (in_the_url.stdout, as_composed.stdout) == ("connected\n",) * 2, in_the_url.stderr
    assert "password authentication failed" in wrong.stderr


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"SITE_URL": "portal.example.org"}, "SITE_URL must look like"),
        ({"SITE_URL": "https://example.org/portal"}, "with no path"),
        ({"UPLOAD_RATE": "plenty"}, "UPLOAD_RATE must look like"),
        ({"DATABASE_URL": "mysql://portal@127.0.0.1/portal"}, "DATABASE_URL must look like"),
        ({}, "Cannot use the database"),
    ],
)
def test_a_wrong_setting_is_named_without_a_traceback(start, settings, cause):
    done = start("vqeg-portal", "token", "lab", **settings)
    assert done.returncode == 1
    assert cause in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize(
    "command",
    [
        *(COMPOSE[service]["command"] for service in ("web", "worker", "beat")),
        ["vqeg-portal", "manage", "runserver", "127.0.0.1:0"],
    ],
    ids=["web", "worker", "beat", "runserver"],
)
def test_separate_processes_refuse_to_start_without_redis(start, command):
    done = start(*command, REDIS_URL="")
    assert done.returncode != 0
    assert "REDIS_URL" in done.stderr


def test_the_compose_file_has_no_default_secret():
    for name, service in COMPOSE.items():
        for variable, value in service.get("environment", {}).items():
            if variable in ("SECRET_KEY", "POSTGRES_PASSWORD", "PGPASSWORD"):
                assert ":?" in value, f"{name} would start with a default {variable}"
            if variable == "DATABASE_URL":
                assert urlsplit(value).password is None
