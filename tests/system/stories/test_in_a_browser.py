"""The main job in Chromium, on the demo with its real Celery worker."""

from playwright.sync_api import expect

from tests.sheets import other_vote, sheet, tab
from tests.system.processes.browser import assert_accessible, chromium, click, log_in
from tests.system.stories.story import play_in_browser


def drop(page, frame):
    file = {"name": "votes.tab", "mimeType": "text/plain", "buffer": tab(frame).content}
    page.set_input_files("[name=file]", file)


def register(portal, code):
    body = {"campaign": "sandbox", "code": code, "title": "Simulated", "labs": ["lab"]}
    made = portal.api("proponent-a").post("experiments/", json=body).json()
    return f"{portal.url}/experiments/{made['id']}/"


def test_a_lab_uploads_the_ilg_publishes_and_a_proponent_downloads(demo_portal, page, files):
    play_in_browser(demo_portal, page, files)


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
