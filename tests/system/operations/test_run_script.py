"""`./run`, beside a tiny project of the same shape, so that nothing is downloaded."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.system.processes.process import REPOSITORY

PYPROJECT = """
[build-system]
requires = []
build-backend = "backend"
backend-path = ["."]
"""
BACKEND = """
import zipfile

FILES = {
    "echo.py": "import sys\\ndef main():\\n    print(*sys.argv[1:])\\n    return 3",
    "echo-1.dist-info/METADATA": "Metadata-Version: 2.1\\nName: echo\\nVersion: 1",
    "echo-1.dist-info/WHEEL": "Wheel-Version: 1.0\\nRoot-Is-Purelib: true\\nTag: py3-none-any",
    "echo-1.dist-info/entry_points.txt": "[console_scripts]\\nvqeg-portal = echo:main",
    "echo-1.dist-info/RECORD": "",
}

def build_editable(wheel_directory, config_settings=None, metadata_directory=None):
    with zipfile.ZipFile(f"{wheel_directory}/echo-1-py3-none-any.whl", "w") as wheel:
        for name, text in FILES.items():
            wheel.writestr(name, text)
    return "echo-1-py3-none-any.whl"
"""


def run(clone, *arguments):
    return subprocess.run(
        [sys.executable, clone / "run", *arguments],
        cwd=clone.parent,
        env=os.environ | {"PIP_NO_INDEX": "1"},
        capture_output=True,
        text=True,
    )


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a clone with spaces")
    shutil.copy(REPOSITORY / "run", folder)
    (folder / "pyproject.toml").write_text(PYPROJECT)
    (folder / "backend.py").write_text(BACKEND)
    (folder / "requirements.txt").write_text("pip\n")
    return folder


def test_run_installs_once_keeps_stdout_to_the_command_and_follows_the_requirements(clone):
    first = run(clone, "screen", "a file.tab")
    assert (first.stdout, first.returncode) == ("screen a file.tab\n", 3), first.stderr
    assert "Making .venv" in first.stderr

    assert run(clone, "screen").stderr == ""

    (clone / "requirements.txt").write_text("pip<1\n")
    for _ in range(2):
        failed = run(clone, "screen")
        assert (failed.stdout, failed.returncode) == ("", 1)
        assert "Installing requirements.txt" in failed.stderr
        assert "Traceback" not in failed.stderr
