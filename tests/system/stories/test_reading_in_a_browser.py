"""A lab with a file of its own making says how to read it, in Chromium."""

import numpy as np
from playwright.sync_api import expect

from tests.screening.formats.samples import text
from tests.system.processes.browser import (
    assert_accessible,
    assert_fits_a_phone,
    chromium,
    click,
    log_in,
)
from tests.system.processes.workflow import Trial

QUALITY = np.tile([4.6, 3.7, 2.6, 1.5], 3)
NOISE = np.random.default_rng(0).normal(0, 0.4, (2, 12, 150))
VOTES, OTHER_VOTES = np.clip(np.rint(QUALITY[:, None] + NOISE), 1, 5).astype(int)
# Either of the last two columns could hold the votes, and no heading tells.
UNCLEAR = [["zorp", "blim", "quax", "vlor", "snik"]] + [
    [f"k{who}", f"scene{at // 4}", f"rate{at % 4}", OTHER_VOTES[at, who], VOTES[at, who]]
    for who in range(8)
    for at in range(12)
]


def sent(portal, page, rows):
    """Send the rows as the lab, and open the page of their upload."""
    trial = Trial(portal)
    upload = trial.upload(text(rows))
    trial.verdict(upload)
    log_in(page, portal.url, "lab", portal.passwords["lab"])
    page.goto(f"{portal.url}/uploads/{upload}/")
    return trial


def column(page, letter):
    return page.locator(f"[data-letter={letter}]")


def test_a_reading_is_picked_by_its_picture(demo_portal, page):
    trial = sent(demo_portal, page, UNCLEAR)
    expect(page.locator(".lead")).to_have_text("Did we read it right?")
    reading = page.locator(".readings button", has_text="8 subjects").first
    expect(reading.get_by_role("img")).to_be_visible()
    assert reading.locator(".shade-9").evaluate("e => getComputedStyle(e).fill") != "rgb(0, 0, 0)"
    assert_accessible(page)
    assert_fits_a_phone(page)
    reading.click()
    expect(page.locator(".lead")).to_contain_text("8 of 24 valid subjects")
    assert len({row["pvs"] for row in trial.read("screening/")["stimuli"]}) == 12


def test_three_questions_are_answered_by_mouse_and_keyboard(demo_portal, page):
    trial = sent(demo_portal, page, UNCLEAR)
    page.get_by_text("Show us the columns").click()
    page.locator(".reading").get_by_role("cell", name="k0").first.click()
    expect(page.locator("#trial")).to_contain_text("Pick the columns that hold the votes")
    page.get_by_label("Where are the votes?").check()
    column(page, "E").click()

    page.get_by_label("Where are the votes?").focus()
    for key in ("ArrowLeft", "Tab", "Tab", "ArrowRight", "Space", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("[data-answer=shown]")).to_have_text("“blim”, “quax”")
    expect(page.locator("#trial")).to_contain_text("12 PVS, 8 subjects, 96 votes")
    expect(page.locator("#trial .picture")).to_be_visible()
    assert trial.read("uploads/")["count"] == 1
    assert_accessible(page)
    assert_fits_a_phone(page)

    click(page, "button", "Read it this way")
    expect(page.get_by_text("It added 8 subjects and 96 votes")).to_be_visible()
    scores = trial.read("screening/")["stimuli"]
    assert [row["mos"] for row in scores] == VOTES[:, :8].mean(axis=1).tolist()
    # The form that arrives with the verdict works too.
    page.get_by_label("What was shown?").check()
    expect(column(page, "B")).to_have_attribute("aria-pressed", "true")


def test_a_run_of_votes_is_picked_across_the_columns_that_are_not_shown(demo_portal, page):
    header = ["PVS", *(f"s{number}" for number in range(1, 151))]
    sent(demo_portal, page, [header, *([f"clip{at}", *row] for at, row in enumerate(VOTES))])
    click(page, "button", "Clear the three answers")
    page.get_by_label("What was shown?").check()
    column(page, "A").click()
    page.get_by_label("Where are the votes?").check()
    column(page, "C").click()
    column(page, "ET").click(modifiers=["Shift"])
    expect(page.locator("#trial")).to_contain_text("12 PVS, 148 subjects")
    page.get_by_label("to column").fill("CW")
    page.keyboard.press("Enter")
    expect(page.locator("#trial")).to_contain_text("12 PVS, 99 subjects")
    column(page, "D").click()
    expect(page.locator("#trial")).to_contain_text("12 PVS, 98 subjects")


def test_three_questions_are_answered_without_javascript(demo_portal):
    with chromium() as browser:
        page = browser.new_page(java_script_enabled=False)
        sent(demo_portal, page, UNCLEAR)
        page.get_by_text("Show us the columns").click()
        answers = {"A": "Who voted", "B": "What was shown", "C": "What was shown", "E": "Votes"}
        for letter, answer in answers.items():
            page.get_by_label(f"Role of column {letter}").select_option(label=answer)
        click(page, "button", "Count first")
        expect(page.locator("#trial")).to_contain_text("12 PVS, 8 subjects, 96 votes")
        click(page, "button", "Read it this way")
        expect(page.get_by_text("It added 8 subjects and 96 votes")).to_be_visible()
