"""Every page in Chromium: accessible, drawn, silent on the console, and no wider than a phone.

The pages are those of the permission table, whose tests fail when one is missing from it.
"""

import json
from pathlib import Path

import pytest
from django.template.loader import render_to_string
from playwright.sync_api import expect

from tests.experiments.every_route.rules import ADMIN, ANONYMOUS, LAB, PROPONENT_A
from tests.experiments.every_route.table import RULES
from tests.system.processes.browser import (
    assert_accessible,
    assert_fits_a_phone,
    chromium,
    log_in,
    watched_page,
)

SET_THE_SCENE = f"""
import json, sys
sys.path.append({str(Path(__file__).parents[3])!r})
from tests.experiments.every_route import scene
print(json.dumps(scene.add_to_sandbox()))
"""
ALL_DRAWN = """() => [...document.querySelectorAll("vega-chart")].every(
    chart => "drawn" in chart.dataset && chart.querySelector("svg .role-mark > *"))"""
OPEN_DETAILS = "() => document.querySelectorAll('details').forEach(one => one.open = true)"


@pytest.fixture(scope="module")
def ids(demo_portal):
    return json.loads(demo_portal.python(SET_THE_SCENE))


@pytest.fixture(scope="module")
def window_of(demo_portal):
    """One window for each user, logged in when it is first asked for."""
    windows = {}

    def window_of(audience):
        name = audience[0]
        if name not in windows:
            windows[name] = watched_page(browser)
            if name not in ANONYMOUS:
                log_in(windows[name], demo_portal.url, name, demo_portal.passwords[name])
        windows[name].complaints.clear()
        return windows[name]

    with chromium() as browser:
        yield window_of


def assert_sound(page, status=200):
    page.evaluate(OPEN_DETAILS)
    page.wait_for_function(ALL_DRAWN, polling=50)
    assert_accessible(page)
    assert_fits_a_phone(page)
    # Chromium reports an error page's own status on the console.
    others = [said for said in page.complaints if f"a status of {status} " not in said]
    assert others == []
    assert len(page.complaints) <= 1


@pytest.mark.parametrize("rule", [rule for rule in RULES if rule.in_browser], ids=str)
def test_the_page_is_sound_for_one_who_uses_it(demo_portal, ids, window_of, rule):
    page = window_of(rule.allowed)
    answer = page.goto(demo_portal.url + rule.path(ids))
    assert answer.status == 200
    assert "/login/?next=" not in page.url
    if rule.route == "api-docs":
        page.locator(".opblock-summary").first.click()
        page.locator(".responses-table").wait_for()
    assert page.locator("vega-chart").count() or not rule.has_chart
    assert_sound(page)


@pytest.mark.parametrize(
    ("audience", "path", "status"),
    [
        (ANONYMOUS, "/no-such-page/", 404),
        (ANONYMOUS, "/join/spent/", 404),
        (ANONYMOUS, "/reset/spent/link/", 200),
        (LAB, "/experiments/0/", 404),
        (LAB, "/administration/", 403),
        (PROPONENT_A, "/experiments/{HD1}/edit/", 409),
    ],
)
def test_the_error_page_is_sound(demo_portal, ids, window_of, audience, path, status):
    page = window_of(audience)
    assert page.goto(demo_portal.url + path.format_map(ids)).status == status
    assert page.get_by_role("navigation").count()
    assert_sound(page, status)


@pytest.mark.parametrize(
    "template", ["400.html", "403_csrf.html", "429.html", "500.html", "accounts/locked_out.html"]
)
def test_the_page_for_a_fault_or_a_limit_is_sound(demo_portal, window_of, template):
    """Causing these would disturb a shared portal, so the browser is handed the page."""
    page, html = window_of(ANONYMOUS), render_to_string(template, {"minutes": 15})
    address = f"{demo_portal.url}/{template}"
    page.route(address, lambda route: route.fulfill(body=html, content_type="text/html"))
    page.goto(address)
    assert_sound(page)


@pytest.mark.parametrize(
    ("audience", "path"),
    [
        (ANONYMOUS, "/login/"),
        (ADMIN, "/administration/new-campaign/"),
        (PROPONENT_A, "/campaigns/sandbox/register/"),
    ],
)
def test_a_form_that_shows_its_errors_is_sound(demo_portal, window_of, audience, path):
    page = window_of(audience)
    page.goto(demo_portal.url + path)
    page.locator("main form").evaluate("form => form.submit()")
    page.locator("[aria-invalid=true]").first.wait_for()
    assert_sound(page)


def test_the_browser_works_out_a_models_hash(demo_portal, window_of):
    page = window_of(PROPONENT_A)
    page.goto(f"{demo_portal.url}/campaigns/next-round/hand-in/")
    file = {"name": "model.bin", "mimeType": "application/octet-stream", "buffer": b"abc"}
    page.get_by_label("The model's file").set_input_files(file)
    fips_180_example = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"
    expect(page.get_by_label("SHA-256 of its file")).to_have_value(fips_180_example)
