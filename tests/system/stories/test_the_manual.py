"""The manual's examples run as they stand, and its links lead somewhere."""

import importlib
import json
import os
import re
import subprocess
import sys

import pytest

from tests.screening.conclusions.studies import codec_csv
from tests.sheets import sheet
from tests.system.processes.process import REPOSITORY, SCRIPTS

PAGES = [REPOSITORY / "README.md", *sorted((REPOSITORY / "docs").glob("*.md"))]


def examples(page):
    text = (REPOSITORY / "docs" / page).read_text()
    return re.findall(r"^```(sh|python)\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


@pytest.fixture
def run(tmp_path):
    votes = sheet(code="MINE", random_voters=[2])
    votes.to_excel(tmp_path / "votes.xlsx", index=False)

    def run(language, code, **settings):
        path = f"{SCRIPTS}{os.pathsep}{os.environ['PATH']}"
        env = os.environ | settings | {"PATH": path, "no_proxy": "127.0.0.1"}
        command = {"sh": ["sh", "-e"], "python": [sys.executable]}[language]
        done = subprocess.run(
            command, input=code, env=env, cwd=tmp_path, capture_output=True, text=True, timeout=120
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return run


def test_the_labs_command_screens_a_workbook(run):
    (command,) = examples("running-a-test.md")
    assert "23 of 24 valid" in run(*command)


def test_the_example_with_pandas_gives_the_saving(run, tmp_path):
    (tmp_path / "votes.csv").write_text(codec_csv())
    (example,) = examples("conclusions.md")
    assert run(*example).startswith("new needs ")


def test_the_references_examples_agree(run, tmp_path, demo_portal):
    command, library, rest = examples("reference.md")
    run(*command)
    quota = {"required": 24, "valid": 23, "needed": 1, "to_book": 1}
    assert json.loads((tmp_path / "screening.json").read_text())["quota"] == quota
    assert run(*library).startswith("Run 1 more")
    token = demo_portal.token("proponent-a")
    assert run(*rest, VQEG_URL=demo_portal.url, VQEG_TOKEN=token).strip() == str(quota)


def test_the_examples_on_results_give_a_figure_and_a_page(run, tmp_path, demo_portal):
    figure, report = examples("results.md")
    run(*figure, VQEG_URL=demo_portal.url, VQEG_TOKEN=demo_portal.token("observer"))
    assert (tmp_path / "figure.pdf").read_bytes().startswith(b"%PDF")
    run(*report)
    assert "<svg" in (tmp_path / "results.html").read_text(encoding="utf-8")


def test_the_python_names_that_are_listed_as_public_exist():
    text = (REPOSITORY / "docs" / "reference.md").read_text()
    rows = re.findall(r"^\| `(screening\.\w+)` \| (.*) \|$", text, re.MULTILINE)
    assert rows
    for module, listed in rows:
        for name in re.findall(r"`(\w+)", listed.partition(" with ")[0]):
            assert hasattr(importlib.import_module(module), name), f"{module}.{name}"


def test_the_files_that_the_manual_names_exist():
    text = "\n".join(page.read_text() for page in PAGES)
    architecture = (REPOSITORY / "docs" / "architecture.md").read_text()
    paths = re.findall(r"`((?:tests|screening|accounts|vqeg_portal)/[\w/.]+)`", text)
    paths += re.findall(r"`(\w+/[\w/]+\.py)`", architecture)
    assert len(paths) > 20
    roots = (REPOSITORY, REPOSITORY / "experiments")
    assert [path for path in paths if not any((root / path).exists() for root in roots)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_page_and_a_heading(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
            slugs = [re.sub(r"[^\w -]", "", one.lower()).replace(" ", "-") for one in headings]
            assert anchor in slugs, f"{target}#{anchor}"
