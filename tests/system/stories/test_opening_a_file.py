"""`vqeg-portal open`: from an empty data folder to the results, in one command and no form."""

import io
import json
import re
import signal
import sys
from contextlib import contextmanager

import pandas as pd
import pytest
import requests
from playwright.sync_api import expect

from tests.sheets import mos, sheet, tab
from tests.system.processes.browser import assert_accessible, assert_fits_a_phone, click
from tests.system.processes.portals import Portal
from vqeg_portal.cli.opening import open_in_browser
from vqeg_portal.cli.screen import screen

LINK = re.compile(r"^Open ((http://127\.0\.0\.1:\d+)/\S+)$", re.MULTILINE)


@contextmanager
def opened(portal, *arguments):
    """Yields the process, the link that it printed, and the portal's address."""
    (portal.folder / "open.log").unlink(missing_ok=True)
    process = portal.process("open", [portal.program, "open", *arguments]).start()
    try:
        yield process, *process.wait_until(lambda: LINK.search(process.output), "the link").groups()
    finally:
        process.kill()


def saved(folder, frame):
    (folder / "votes.tab").write_bytes(tab(frame).content)
    return folder / "votes.tab"


def test_one_command_and_no_form_lead_to_the_results(tmp_path, page):
    told, browser = tmp_path / "told.txt", tmp_path / "browser.py"
    browser.write_text(f"import sys; open({str(told)!r}, 'w').write(sys.argv[1])")
    portal = Portal(tmp_path, BROWSER=f"{sys.executable} {browser} %s")
    frame, posts = sheet(random_voters=[2]), []
    page.on("request", lambda request: request.method == "GET" or posts.append(request.url))
    assert not (tmp_path / "data").exists()
    with opened(portal, saved(tmp_path, frame)) as (process, link, url):
        process.wait_until(lambda: told.exists() and told.read_text() == link, "the browser")
        page.goto(link)
        expect(page.locator(".lead").first).to_have_text("23 of 24 valid subjects: run 1 more")
        expect(page.locator("vega-chart svg").first).to_be_visible()
        first_score = page.locator("#scores tbody tr").first
        expect(first_score).to_contain_text(f"{mos(frame.drop(columns='2'))[0]:.2f}")
        assert posts == []
        assert_accessible(page)
        assert_fits_a_phone(page)
        page.goto(link)
        expect(page.locator("h1")).to_contain_text("votes.tab")

        click(page, "link", "Dashboard")
        page.set_input_files("[name=file]", saved(tmp_path, sheet(range(1, 11))))
        expect(page.locator(".lead").first).to_have_text("10 of 24 valid subjects: run 14 more")
        assert requests.get(link, timeout=30).status_code == 404
        assert requests.get(page.url, timeout=30).status_code == 403
        page.go_back()
        expect(page.locator("h1")).to_have_text("Dashboard")
        process.child.send_signal(signal.SIGTERM)
        assert process.child.wait(30) == 0
        assert not re.search("jobs:|ERROR|/join/", process.output)

    with opened(portal, "--no-browser", "--port", portal.port) as (_, link, url):
        assert url == portal.url
        page.goto(link)
        expect(page.locator("#private tbody tr")).to_have_count(2)


def test_it_takes_the_options_of_screen_and_gives_its_numbers(tmp_path, portal_with_users):
    portal, frame = portal_with_users(), sheet(random_voters=[2])
    frame.loc[[3, 9, 20], "5"] = 0
    file = saved(tmp_path, frame)
    options = ["--method", "dcr", "--missing=0", "--rule", "lpcc-hrc", "--r1", "0.6"]
    options += ["--estimator", "bias-removed", "--student-t", "--common-src", "6", "--plan", "avhd"]
    screened = json.loads(portal.run("screen", file, *options, "--json").stdout)
    with opened(portal, file, *options, "--json", "--no-browser") as (process, link, url):
        assert json.JSONDecoder().raw_decode(process.output)[0] == screened
        session = requests.Session()
        results = session.get(link, timeout=60)
        table = session.get(results.url.replace("scores/", "exports/scores.csv"), timeout=60)
        shown = pd.read_csv(io.BytesIO(table.content))
        for name in ("dmos", "dmos_ci95"):
            assert list(shown[name]) == pytest.approx([row[name] for row in screened["stimuli"]])

        # Not even those who have an account in this data folder get in.
        token = {"Authorization": f"Token {portal.tokens['lab']}"}
        for path in ("/", "/login/", "/reset/", "/datasets/", "/api/v1/campaigns/"):
            assert requests.get(url + path, headers=token, timeout=30).status_code == 403


def test_it_has_every_option_of_screen():
    assert {one.name for one in screen.params} < {one.name for one in open_in_browser.params}


@pytest.mark.parametrize(
    "setting", [{"DATABASE_URL": "postgres://127.0.0.1:1/x"}, {"REDIS_URL": "redis://127.0.0.1:1"}]
)
def test_it_refuses_a_shared_portal(tmp_path, setting):
    assert f"{next(iter(setting))} is set" in Portal(tmp_path, **setting).refusal("open")
    assert not (tmp_path / "data").exists()
