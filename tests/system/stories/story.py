"""The main job: a lab's file falls one subject short, is topped up, and ends as a release."""

from dataclasses import dataclass
from pathlib import Path

from playwright.sync_api import expect

from tests.sheets import sheet, tab
from tests.system.processes.browser import click, log_in


@dataclass(frozen=True)
class Files:
    """24 subjects of whom subject 2 falls, and a 25th."""

    code: str
    first: Path
    top_up: Path
    reason: str


def hd6_files(reference_data):
    folder = reference_data / "hdtv"
    first, top_up = folder / "HD6_SubjectiveData.tab", folder / "HD6_topup_simulated.tab"
    return Files("HD6", first, top_up, "r1 = 0.743 is below 0.75")


def simulated_files(folder):
    first, top_up = folder / "day1.tab", folder / "day2.tab"
    first.write_bytes(tab(sheet(code="STORY", random_voters=[2])).content)
    top_up.write_bytes(tab(sheet([25], code="STORY")).content)
    return Files("STORY", first, top_up, "is below 0.75")


def play_in_browser(portal, page, files):
    """Register, upload, top up, submit, review, publish, download and verify, on a demo portal."""

    def become(name):
        log_in(page, portal.url, name, portal.passwords[name])

    become("proponent-a")
    click(page, "link", "Register an experiment in Sandbox")
    page.get_by_label("Code").fill(files.code)
    page.get_by_label("Title").fill("The story")
    page.get_by_label("Method").select_option("acr-hr")
    page.get_by_label("Lab A").check()
    click(page, "button", "Register")
    expect(page.locator(".lead")).to_have_text("No votes yet: run 24 subjects")

    become("lab")
    click(page, "link", files.code)
    page.wait_for_load_state()
    page.evaluate("window.neverReloaded = true")
    page.set_input_files("[name=file]", files.first)
    expect(page.locator(".lead")).to_have_text("23 of 24 valid subjects: run 1 more")
    expect(page.locator("li", has_text="Subject 2 rejected")).to_contain_text(files.reason)
    submit = page.get_by_role("button", name="Submit for review")
    expect(submit).to_be_disabled()
    expect(page.locator("#submit-blocker")).to_contain_text("The quota is not met")
    page.set_input_files("[name=file]", files.top_up)
    expect(page.locator(".lead")).to_have_text("24 of 24 valid subjects: the quota is met")
    assert page.evaluate("window.neverReloaded")
    submit.click()
    expect(page.locator(".badge", has_text="submitted")).to_be_visible()

    become("ilg-a")
    click(page, "link", f"Review {files.code}")
    expect(page.locator("vega-chart svg").nth(2)).to_be_visible()
    page.get_by_label("Comment").first.fill("Sound.")
    page.get_by_role("button", name="Approve").click()
    page.get_by_role("button", name="Publish").click()
    expect(page.locator(".badge", has_text="published").first).to_be_visible()

    become("proponent-b")
    click(page, "link", files.code)
    with page.expect_download() as download:
        page.get_by_role("link", name="Download").first.click()
    assert portal.run("verify", Path(download.value.path())).returncode == 0
