"""What `pip install` gives, away from the clone."""

import ast
import os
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

from experiments import assets
from tests import needs
from tests.system.processes.portals import Embedded
from tests.system.processes.process import REPOSITORY
from tests.system.stories.story import hd6_files, play_in_browser, simulated_files

PACKAGES = ("screening", "accounts", "experiments", "vqeg_portal")
BUNDLED = ("templates", "static", "docs")
CONFIGURATION = tomllib.loads((REPOSITORY / "pyproject.toml").read_text())
DECLARED = [Requirement(line) for line in CONFIGURATION["project"]["dependencies"]]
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


def assert_serves_the_demo(scripts, folder, page, files):
    where = [scripts / "python", "-c", "import vqeg_portal; print(vqeg_portal.__file__)"]
    assert str(scripts.parent) in subprocess.check_output(where, cwd=scripts, text=True)
    with Embedded(folder, program=scripts / "vqeg-portal") as portal:
        login = requests.get(f"{portal.url}/login/", timeout=30)
        linked = re.findall(r'"(/static/[^"]+)"', login.text)
        assert any(asset.endswith(".css") for asset in linked)
        for asset in linked:
            assert requests.get(portal.url + asset, timeout=30).ok, asset
        assert "<h1 id=" in requests.get(f"{portal.url}/help/methods/", timeout=30).text
        api = portal.api("proponent-a")
        datasets = [api.get(f"datasets/{each['id']}/download/") for each in api.all("datasets/")]
        (folder / "release.zip").write_bytes(next(each for each in datasets if each.ok).content)
        portal.run("verify", "release.zip")

        play_in_browser(portal, page, files)
        # An open page would report the server's end on its console.
        page.goto("about:blank")


@pytest.fixture
def files(tmp_path):
    """HD6 where the reference data is at hand."""
    if os.environ.get("VQEG_REFERENCE_DATA"):
        return hd6_files(needs.reference_data())
    return simulated_files(tmp_path)


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    command = [sys.executable, "-m", "pip", "wheel", *OFFLINE, "--wheel-dir", folder, REPOSITORY]
    subprocess.run(command, check=True)
    return next(folder.glob("*.whl"))


def test_the_wheel_holds_every_template_static_file_and_page_of_the_manual(wheel):
    in_the_clone = {
        f"experiments/bundled/{path.relative_to(REPOSITORY).as_posix()}"
        for folder in BUNDLED
        for path in (REPOSITORY / folder).rglob("*")
        if path.is_file()
    }
    with zipfile.ZipFile(wheel) as archive:
        assert "experiments/bundled/templates/404.html" in in_the_clone <= set(archive.namelist())


def test_a_clone_serves_its_own_templates_and_static_files():
    assert assets.TEMPLATES_DIR == REPOSITORY / "templates"
    assert assets.STATIC_DIR == REPOSITORY / "static"


def test_the_image_gets_every_folder_that_the_wheel_is_built_from():
    built_from = CONFIGURATION["tool"]["hatch"]["build"]["targets"]["wheel"]["only-include"]
    copied = re.findall(r"^COPY (\w+) /source/\1$", (REPOSITORY / "Dockerfile").read_text(), re.M)
    let_in = re.findall(r"^!(\w+)$", (REPOSITORY / ".dockerignore").read_text(), re.M)
    assert set(copied) == set(let_in) == set(built_from) == {*PACKAGES, *BUNDLED}


def test_a_wheel_installs_a_command_that_serves_the_demo_from_any_folder(
    wheel, tmp_path, page, files
):
    scripts = install(wheel, tmp_path / "environment")
    assert_serves_the_demo(scripts, tmp_path / "elsewhere", page, files)


def test_a_git_url_installs_a_command_that_serves_the_demo_from_any_folder(tmp_path, page, files):
    if not (REPOSITORY / ".git").exists():
        needs.missing("a git clone")
    scripts = install(f"git+{REPOSITORY.as_uri()}", tmp_path / "environment")
    assert_serves_the_demo(scripts, tmp_path / "elsewhere", page, files)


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
