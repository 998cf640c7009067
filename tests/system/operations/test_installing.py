"""What `pip install` gives, away from the clone."""

import ast
import re
import subprocess
import sys
import sysconfig
import tomllib
import venv
import zipfile
from importlib import metadata
from pathlib import Path

import pytest
import requests
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests import needs
from tests.system.processes.portals import Embedded
from tests.system.processes.process import REPOSITORY

PACKAGES = ("screening", "accounts", "experiments", "vqeg_portal")
PROJECT = tomllib.loads((REPOSITORY / "pyproject.toml").read_text())["project"]
DECLARED = [Requirement(line) for line in PROJECT["dependencies"]]
OFFLINE = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation"]


def install(source, folder):
    """Into a new environment that borrows this one's libraries, but not its link to the clone."""
    venv.create(folder)
    paths = sysconfig.get_paths("venv", {"base": folder, "platbase": folder})
    Path(paths["purelib"], "libraries.pth").write_text(sysconfig.get_path("purelib"))
    scripts = Path(paths["scripts"])
    command = [scripts / "python", "-m", "pip", "install", *OFFLINE, "--ignore-installed", source]
    subprocess.run(command, check=True, cwd=folder)
    return scripts


def assert_serves_the_demo(scripts, folder):
    where = [scripts / "python", "-c", "import vqeg_portal; print(vqeg_portal.__file__)"]
    assert str(scripts.parent) in subprocess.check_output(where, cwd=scripts, text=True)
    with Embedded(folder, program=scripts / "vqeg-portal") as portal:
        page = requests.get(f"{portal.url}/login/", timeout=30)
        assets = re.findall(r'"(/static/[^"]+)"', page.text)
        assert any(asset.endswith(".css") for asset in assets)
        for asset in assets:
            assert requests.get(portal.url + asset, timeout=30).ok, asset
        api = portal.api("proponent-a")
        datasets = [api.get(f"datasets/{each['id']}/download/") for each in api.all("datasets/")]
        (folder / "release.zip").write_bytes(next(each for each in datasets if each.ok).content)
        portal.run("verify", "release.zip")


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    command = [sys.executable, "-m", "pip", "wheel", *OFFLINE, "--wheel-dir", folder, REPOSITORY]
    subprocess.run(command, check=True)
    return next(folder.glob("*.whl"))


def test_the_wheel_holds_every_template_and_static_file(wheel):
    in_the_clone = {
        f"experiments/bundled/{path.relative_to(REPOSITORY).as_posix()}"
        for folder in ("templates", "static")
        for path in (REPOSITORY / folder).rglob("*")
        if path.is_file()
    }
    with zipfile.ZipFile(wheel) as archive:
        assert "experiments/bundled/templates/404.html" in in_the_clone <= set(archive.namelist())


def test_a_wheel_installs_a_command_that_serves_the_demo_from_any_folder(wheel, tmp_path):
    assert_serves_the_demo(install(wheel, tmp_path / "environment"), tmp_path / "elsewhere")


def test_a_git_url_installs_a_command_that_serves_the_demo_from_any_folder(tmp_path):
    if not (REPOSITORY / ".git").exists():
        needs.missing("a git clone")
    scripts = install(f"git+{REPOSITORY.as_uri()}", tmp_path / "environment")
    assert_serves_the_demo(scripts, tmp_path / "elsewhere")


def imported_modules():
    for package in PACKAGES:
        for path in (REPOSITORY / package).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_bytes())):
                if isinstance(node, ast.Import):
                    yield from (alias.name.split(".")[0] for alias in node.names)
                elif isinstance(node, ast.ImportFrom) and not node.level:
                    yield node.module.split(".")[0]


def test_every_imported_library_is_a_declared_dependency():
    declared = {canonicalize_name(requirement.name) for requirement in DECLARED}
    providers = metadata.packages_distributions()
    libraries = set(imported_modules()) - set(PACKAGES) - sys.stdlib_module_names
    undeclared = {
        name for name in libraries if declared.isdisjoint(map(canonicalize_name, providers[name]))
    }
    assert "numpy" in libraries
    assert not undeclared


def test_the_pinned_requirements_hold_all_that_the_dependencies_need():
    pins = dict(
        re.findall(r"^([\w-]+)==(\S+)", (REPOSITORY / "requirements.txt").read_text(), re.M)
    )
    waiting, seen = list(DECLARED), set()
    while waiting:
        requirement = waiting.pop()
        name = canonicalize_name(requirement.name)
        if requirement.marker and not requirement.marker.evaluate({"extra": ""}):
            continue
        assert name in pins
        assert requirement.specifier.contains(pins[name], prereleases=True), requirement
        if name not in seen:
            seen.add(name)
            waiting += map(Requirement, metadata.requires(name) or [])
