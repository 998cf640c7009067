from playwright.sync_api import expect

from screening.formats.writers import plan_tab
from screening.planning.simulated import simulated_votes
from tests.system.processes.browser import assert_accessible, assert_fits_a_phone, log_in
from tests.system.processes.process import wait_for


def test_a_reviewer_slides_the_threshold_and_runs_the_scramble_test(demo_portal, page):
    api = demo_portal.api("ilg-b")
    about = {"campaign": "sandbox", "code": "OPINION", "title": "Simulated", "method": "acr"}
    path = f"experiments/{api.post('experiments/', json=about).json()['id']}/"
    file = ("votes.tab", plan_tab(simulated_votes(random_voters=1), "OPINION"))
    api.post(f"{path}uploads/", files={"file": file})
    wait_for(lambda: api.get(path).json()["quota"]["valid"] == 23, "the screening")
    digest = api.get(path).json()["digest"]

    log_in(page, demo_portal.url, "ilg-a", demo_portal.passwords["ilg-a"])
    page.goto(f"{demo_portal.url}/{path}review/")
    page.get_by_role("link", name="Compare rules and thresholds").click()
    expect(page.locator("#trial")).to_contain_text("At 0.75, subject 24 would fall")
    page.get_by_label("Threshold for r1").press("End")
    expect(page.locator("#trial")).to_contain_text("At 1, 22 subjects would fall")
    page.get_by_role("button", name="Run the scramble test").click()
    expect(page.get_by_text("caught in 1,000 of 1,000 trials")).to_be_visible(timeout=60_000)

    assert api.get(path).json()["digest"] == digest
    assert_accessible(page)
    assert_fits_a_phone(page)
