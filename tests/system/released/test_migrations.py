"""Released migrations are frozen. A change to a model is a new migration."""

import hashlib
from pathlib import Path

import pytest

from tests.system.processes.process import REPOSITORY

RELEASED = Path(__file__).with_name("migrations.sha256").read_text().splitlines()


@pytest.mark.parametrize(("sha256", "name"), [line.split() for line in RELEASED])
def test_a_released_migration_is_unchanged(sha256, name):
    # Read as text, since git on Windows may change the line ends.
    content = (REPOSITORY / name).read_text("utf-8").encode()
    assert hashlib.sha256(content).hexdigest() == sha256
