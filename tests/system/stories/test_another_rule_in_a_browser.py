"""Simulated votes on clips of similar quality, from the doubtful headline to a verified release."""

import zipfile
from pathlib import Path

from playwright.sync_api import expect

from screening.formats.writers import plan_tab
from tests.screening.helpers import narrow_votes
from tests.system.processes.browser import assert_accessible, assert_fits_a_phone, click, log_in


def test_a_lab_asks_for_another_rule_and_the_release_states_the_deviation(demo_portal, page):
    def become(name):
        log_in(page, demo_portal.url, name, demo_portal.passwords[name])

    about = {"campaign": "sandbox", "code": "NARROW", "title": "Simulated", "labs": ["lab"]}
    made = demo_portal.api("proponent-a").post("experiments/", json=about).json()
    address, lead = f"{demo_portal.url}/experiments/{made['id']}/", page.locator(".lead")

    become("lab")
    page.goto(address)
    votes = plan_tab(narrow_votes(), "NARROW")
    page.set_input_files(
        "[name=file]", {"name": "v.tab", "mimeType": "text/plain", "buffer": votes}
    )
    expect(lead).to_contain_text(
        "all 24 pass the relative rule. Ask the ILG before booking anyone."
    )
    expect(page.get_by_role("button", name="Submit for review")).to_be_disabled()
    assert_accessible(page)
    click(page, "button", "Ask the ILG for the relative rule")
    expect(lead).to_contain_text("The ILG has been asked")

    become("ilg-a")
    click(page, "link", "Decide NARROW")
    expect(page.get_by_text("24 of 24 valid subjects: the quota is met.")).to_be_visible()
    assert_accessible(page)
    assert_fits_a_phone(page)
    click(page, "button", "Grant it")
    expect(lead).to_have_text("24 of 24 valid subjects: the quota is met")

    become("lab")
    page.goto(address)
    click(page, "button", "Submit for review")
    expect(page.locator(".badge", has_text="submitted")).to_be_visible()

    become("ilg-b")
    page.goto(f"{address}review/")
    expect(page.locator(".checklist")).to_contain_text("1 deviation")
    page.get_by_label("Comment").first.fill("The clips are close in quality.")
    page.get_by_role("button", name="Approve").click()
    page.get_by_role("button", name="Publish").click()
    expect(page.locator(".badge", has_text="published").first).to_be_visible()

    become("proponent-b")
    page.goto(address)
    with page.expect_download() as download:
        page.get_by_role("link", name="Download").first.click()
    release = Path(download.value.path())
    verified = demo_portal.run("verify", release)
    assert verified.returncode == 0 and "Screening again by relative" in verified.stdout
    report = zipfile.ZipFile(release).read("report.html").decode()
    deviations = report.partition("Deviations from the plan")[2].partition("</table>")[0]
    assert "rule relative, estimator mean" in deviations and "rule lpcc" in deviations
