"""The manual's examples and the dataset page's lines, run as they stand against the demo."""

import os
import re
import subprocess
import sys

import pytest

from tests.system.processes.browser import assert_accessible, assert_fits_a_phone, log_in
from tests.system.processes.process import REPOSITORY, SCRIPTS

MANUAL = (REPOSITORY / "docs" / "fetching-data.md").read_text()
EXAMPLES = dict(re.findall(r"^```(\w+)\n(.*?)^```", MANUAL, re.DOTALL | re.MULTILINE))


@pytest.fixture
def run(demo_portal, tmp_path):
    def run(language, code, user="proponent-b"):
        env = os.environ | {"VQEG_URL": demo_portal.url, "no_proxy": "127.0.0.1"}
        env |= {"PATH": f"{SCRIPTS}{os.pathsep}{env['PATH']}"}
        env |= {"VQEG_TOKEN": demo_portal.token(user)} if user else {}
        command = {"sh": ["sh", "-e"], "python": [sys.executable]}[language]
        done = subprocess.run(
            command, input=code, env=env, cwd=tmp_path, capture_output=True, text=True, timeout=120
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return run


def current(portal, user):
    return portal.api(user).get("datasets/?status=current").json()["results"]


def test_the_manuals_shell_example_fetches_and_verifies_the_newest_dataset(run, demo_portal):
    assert MANUAL.count("```") == 2 * len(EXAMPLES)
    assert current(demo_portal, "proponent-b")[0]["sha256"] in run("sh", EXAMPLES["sh"])


def test_the_manuals_python_example_reads_every_current_dataset(run, demo_portal):
    printed = run("python", EXAMPLES["python"])
    found = {int(number) for number in re.findall(r"^(\d+) ", printed, re.MULTILINE)}
    assert found == {dataset["id"] for dataset in current(demo_portal, "proponent-b")} != set()


@pytest.mark.parametrize("user", ["proponent-b", None])
def test_the_lines_on_a_datasets_page_work_as_copied(run, demo_portal, page, user):
    dataset = next(one for one in current(demo_portal, user) if one["public"] == (user is None))
    if user:
        log_in(page, demo_portal.url, user, demo_portal.passwords[user])
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.goto(f"{demo_portal.url}/datasets/{dataset['id']}/")
    assert_accessible(page)
    assert_fits_a_phone(page)

    def copied(what):
        page.get_by_role("button", name=f"Copy the {what}").click()
        return page.evaluate("navigator.clipboard.readText()")

    assert dataset["sha256"] in run("sh", copied("curl lines"), user)
    assert "pvs" in run("python", copied("pandas lines") + "\nprint(*scores)", user).split()
    assert copied("citation") == f"{dataset['citation']} {page.url}"
