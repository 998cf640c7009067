"""The portal as its operators run it: one embedded process, or the compose file's services."""

import json
import re
import secrets
import subprocess
from pathlib import Path
from urllib.parse import urljoin

import requests

from tests.system.processes.process import COMPOSE, SCRIPTS, Process, environment, free_port
from tests.system.processes.services import Redis


class Api:
    """`requests` for one user, with paths relative to /api/v1/."""

    def __init__(self, url, token):
        self.root = f"{url}/api/v1/"
        self.headers = {"Authorization": f"Token {token}"} if token else {}

    def request(self, method, path, timeout=60, **options):
        url = urljoin(self.root, path)
        return requests.request(method, url, headers=self.headers, timeout=timeout, **options)

    def get(self, path, **options):
        return self.request("GET", path, **options)

    def post(self, path, **options):
        return self.request("POST", path, **options)

    def all(self, path):
        """A list's rows, from all its pages."""
        rows = []
        while path:
            page = self.get(path).json()
            rows, path = rows + page["results"], page["next"]
        return rows


class Portal:
    def __init__(self, folder, program=SCRIPTS / "vqeg-portal", **settings):
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self.program, self.port = folder, program, free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.env = environment(
            **{"VQEG_DATA_DIR": folder / "data", "SITE_URL": self.url} | settings
        )
        self.tokens = {}

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.stop()
            raise
        return self

    def __exit__(self, *exception):
        self.stop()

    def process(self, name, command):
        return Process(command, self.folder / f"{name}.log", env=self.env, cwd=self.folder)

    def run(self, *arguments, check=True):
        """Run `vqeg-portal` on this portal's data."""
        command = [self.program, *map(str, arguments)]
        done = subprocess.run(
            command, env=self.env, cwd=self.folder, capture_output=True, text=True, timeout=300
        )
        assert not (check and done.returncode), done.stderr
        return done

    def refusal(self, *arguments):
        """What a command that must fail says."""
        done = self.run(*arguments, check=False)
        assert done.returncode == 1, done.stdout
        assert "Traceback" not in done.stderr
        return done.stderr

    def python(self, code):
        """Run code with the portal's models at hand, and return what it prints."""
        return self.run("manage", "shell", "--verbosity=0", "--command", code).stdout

    def add_users(self):
        """The demo's users and an empty `sandbox`, without the wait for the demo's campaigns."""
        self.tokens = json.loads(self.python(Path(__file__).with_name("add_users.py").read_text()))
        return self

    def token(self, user):
        if user not in self.tokens:
            self.tokens[user] = self.run("token", user).stdout.strip()
        return self.tokens[user]

    def api(self, user=None):
        return Api(self.url, user and self.token(user))

    def is_healthy(self):
        try:
            return requests.get(f"{self.url}/healthz", timeout=10).ok
        except (requests.ConnectionError, requests.Timeout):
            return False


class Embedded(Portal):
    """`vqeg-portal demo` or `vqeg-portal serve`."""

    def __init__(self, folder, command="demo", **settings):
        super().__init__(folder, **settings)
        self.server = self.process(command, [self.program, command, "--port", self.port])

    def start(self):
        self.server.start().wait_until(self.is_healthy, "the embedded server")

    def stop(self):
        self.server.kill()

    @property
    def passwords(self):
        return dict(re.findall(r"^([a-z-]+) +([0-9a-f]{16}) ", self.server.output, re.MULTILINE))


class Production(Portal):
    """The compose file's own commands as plain processes, on a new database and its own Redis."""

    def __init__(self, folder, postgres, **settings):
        folder.mkdir(parents=True, exist_ok=True)
        self.postgres, self.redis = postgres, Redis(folder)
        self.database_url = postgres.new_database()
        super().__init__(
            folder,
            DATABASE_URL=self.database_url,
            REDIS_URL=self.redis.url,
            SECRET_KEY=secrets.token_urlsafe(50),
            **settings,
        )
        self.services = {
            name: self.process(name, self.on_loopback(COMPOSE[name]["command"]))
            for name in ("web", "worker", "slow-worker", "beat")
        }

    def on_loopback(self, command):
        address = f"127.0.0.1:{self.port}"
        return [re.sub(r"(0\.0\.0\.0|127\.0\.0\.1):8000", address, part) for part in command]

    def passes_health_check(self, service):
        _, *command = self.on_loopback(COMPOSE[service]["healthcheck"]["test"])
        if service == "redis":
            command[1:1] = ["-p", str(self.redis.port)]
        if service == "postgres":
            command = [self.postgres.programs / command[0], *command[1:], f"-p{self.postgres.port}"]
        return subprocess.run(command, env=self.env, capture_output=True).returncode == 0

    def start(self):
        self.redis.start()
        self.prepared = self.run(*COMPOSE["prepare"]["command"][1:]).stdout
        for service in self.services.values():
            service.start()
        self.services["web"].wait_until(self.is_healthy, "gunicorn")

    def stop(self):
        for service in self.services.values():
            service.kill()
        self.redis.stop()
