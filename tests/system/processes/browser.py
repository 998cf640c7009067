"""Chromium, watched for console messages, and the accessibility check."""

import os
import shutil
from contextlib import contextmanager

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests import needs

WCAG_AA = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"], "resultTypes": ["violations"]}

expect.set_options(timeout=30_000)


@contextmanager
def chromium():
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        needs.missing("Chromium, on PATH or named by CHROMIUM")
    quiet = ["--disable-background-networking", "--disable-component-update"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=quiet)
        yield browser
        browser.close()


def watched_page(browser):
    """A page whose `complaints` list gathers console messages and script errors."""
    page = browser.new_page(viewport={"width": 1280, "height": 900})
    page.complaints = []
    page.on("console", lambda message: page.complaints.append(f"{page.url}: {message.text}"))
    page.on("pageerror", lambda error: page.complaints.append(f"{page.url}: {error}"))
    return page


def log_in(page, url, username, password):
    page.context.clear_cookies()
    page.goto(f"{url}/login/")
    page.fill("[name=username]", username)
    page.fill("[name=password]", password)
    page.get_by_role("button", name="Log in").click()
    page.wait_for_url(lambda address: "/login/" not in address)


def click(page, role, name):
    page.get_by_role(role, name=name, exact=True).first.click()


def assert_accessible(page):
    results = Axe().run(page, options=WCAG_AA)
    assert not results.violations_count, f"{page.url}\n{results.generate_report()}"


def assert_fits_a_phone(page):
    size = page.viewport_size
    page.set_viewport_size({"width": 390, "height": 800})
    width = page.evaluate("document.documentElement.scrollWidth")
    page.set_viewport_size(size)
    assert width <= 390, f"{page.url} is {width} px wide on a 390 px screen"
