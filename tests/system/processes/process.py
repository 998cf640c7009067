"""Starting, watching and ending one child process."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import yaml

REPOSITORY = Path(__file__).resolve().parents[3]
COMPOSE = yaml.safe_load((REPOSITORY / "docker-compose.yml").read_text())["services"]
SCRIPTS = Path(sys.executable).parent
PORTAL_SETTINGS = (
    "DJANGO_SETTINGS_MODULE",
    "DATABASE_URL",
    "REDIS_URL",
    "EMAIL_URL",
    "SECRET_KEY",
    "SITE_URL",
    "VQEG_DATA_DIR",
)


def environment(**settings):
    """This process's environment, without what would point a child at somebody's real portal."""
    inherited = {name: value for name, value in os.environ.items() if name not in PORTAL_SETTINGS}
    path = f"{SCRIPTS}{os.pathsep}{os.environ['PATH']}"
    given = {name: str(value) for name, value in settings.items()}
    return inherited | {"PATH": path, "PYTHONUNBUFFERED": "1"} | given


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition, what, seconds=90, every=0.05):
    """Return the condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {seconds} s for {what}")
        time.sleep(every)
    return value


class Process:
    """A child in a process group of its own, so that a signal reaches its children too."""

    def __init__(self, command, log, **options):
        self.command, self.log, self.options = [str(part) for part in command], log, options
        self.child = None

    def start(self):
        with self.log.open("ab") as log:
            self.child = subprocess.Popen(
                self.command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
                **self.options,
            )
        return self

    @property
    def output(self):
        return self.log.read_text(errors="replace")

    def wait_until(self, condition, what):
        def check():
            assert self.child.poll() is None, f"{self.command[0]} ended:\n{self.output}"
            return condition()

        return wait_for(check, what)

    def signal(self, number):
        os.killpg(self.child.pid, number)

    def kill(self):
        if self.child is None:
            return
        if os.name == "nt":
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(self.child.pid)], check=False)
        else:
            with suppress(ProcessLookupError):
                self.signal(signal.SIGKILL)
        self.child.wait()
        self.child = None
