"""The main job in Chromium, on the demo with its real Celery worker."""

from pathlib import Path

from playwright.sync_api import expect

from tests.sheets import other_vote, sheet, tab
from tests.system.processes.browser import assert_accessible, chromium, log_in

expect.set_options(timeout=30_000)


def click(page, role, name):
    page.get_by_role(role, name=name, exact=True).first.click()


def drop(page, frame):
    file = {"name": "votes.tab", "mimeType": "text/plain", "buffer": tab(frame).content}
    page.set_input_files("[name=file]", file)


def register(portal, code):
    body = {"campaign": "sandbox", "code": code, "title": "Simulated", "labs": ["lab"]}
    made = portal.api("proponent-a").post("experiments/", json=body).json()
    return f"{portal.url}/experiments/{made['id']}/"


def test_a_lab_uploads_the_ilg_publishes_and_a_proponent_downloads(demo_portal, page, files):
    def become(name):
        log_in(page, demo_portal.url, name, demo_portal.passwords[name])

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
    assert demo_portal.run("verify", Path(download.value.path())).returncode == 0


def test_a_lab_answers_questions_and_corrects_a_vote_in_the_page(demo_portal, page):
    log_in(page, demo_portal.url, "lab", demo_portal.passwords["lab"])
    page.goto(register(demo_portal, "ASKED"))
    votes = sheet(range(1, 26), code="ASKED")
    with_zero = votes.copy()
    with_zero.loc[0, "1"] = 0
    drop(page, with_zero)
    expect(page.get_by_text("Nothing changes until you answer")).to_be_visible()
    assert_accessible(page)
    page.locator("button[name=choice]").first.click()
    expect(page.locator(".lead")).to_have_text("25 of 24 valid subjects: the quota is met")

    drop(page, other_vote(votes, 5, "3"))
    click(page, "link", "See the differences and answer")
    expect(page.locator("#changes tbody")).to_contain_text("src1_hrc5.avi")
    assert_accessible(page)
    click(page, "button", "A correction")
    expect(page.get_by_text("it changed 1 vote, removed 0 and added 1")).to_be_visible()


def test_a_lab_gets_its_verdict_without_javascript(demo_portal):
    with chromium() as browser:
        page = browser.new_page(java_script_enabled=False)
        log_in(page, demo_portal.url, "lab", demo_portal.passwords["lab"])
        page.goto(register(demo_portal, "PLAIN"))
        drop(page, sheet(code="PLAIN"))
        click(page, "button", "Upload")
        expect(page.locator(".lead")).to_have_text("24 of 24 valid subjects: the quota is met")
