"""An AVHD campaign from `planning` to a release, by clicking, on a real server and worker."""

import io
import zipfile
from dataclasses import replace

import pytest
from PIL import Image
from playwright.sync_api import expect

from screening.formats.writers import plan_tab
from screening.planning.simulated import simulated_votes
from screening.votes import Stimulus
from tests.system.processes.browser import assert_accessible, assert_fits_a_phone, log_in

CLIPS = tuple(Stimulus(f"hd_src{n}_hrc{n % 8}.avi", str(n), str(n % 8)) for n in range(16))
NEW_CAMPAIGN = (
    "from experiments.demo.stage import Stage;"
    "Stage().campaign('avhd', 'Streaming', plan='avhd', phase='planning')"
)


@pytest.fixture
def portal(portal_with_users):
    with portal_with_users() as portal:
        portal.python(NEW_CAMPAIGN)
        yield portal


class Person:
    def __init__(self, page, portal):
        self.page, self.portal = page, portal

    def becomes(self, name, *links):
        log_in(self.page, self.portal.url, name, name)
        self.page.goto(f"{self.portal.url}/campaigns/avhd/")
        self.follows(*links)

    def follows(self, *links):
        for name in links:
            self.page.locator("main").get_by_role("link", name=name, exact=True).first.click()

    def presses(self, name):
        self.page.get_by_role("button", name=name).click()

    def fills(self, **values):
        for name, value in values.items():
            field = self.page.locator(f"[name={name}]")
            is_list = field.evaluate("field => field.tagName") == "SELECT"
            (field.select_option if is_list else field.fill)(value)

    def chooses(self, name, content, field="file"):
        buffer = content.encode() if isinstance(content, str) else content
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": buffer}
        self.page.set_input_files(f"[name={field}]", file)

    def sees(self, text):
        expect(self.page.locator("main")).to_contain_text(text, timeout=60_000)


def votes(**panel):
    return plan_tab(replace(simulated_votes(srcs=2, **panel), stimuli=CLIPS), "HD")


def plan_it(user):
    user.becomes("proponent-a", "Planning", "Hand in a model")
    user.fills(name="Model A", sha256="ab" * 32)
    user.presses("Hand in")
    user.follows("Add sources from a spreadsheet")
    rows = "".join(f"Scene {n},25,60\n" for n in range(1, 16))
    user.chooses("pool.csv", f"name,frame rate,length\nScene 0,15,60\n{rows}")
    user.presses("Add the sources")
    user.sees("16 sources, of which 1 breaks the test plan")
    user.follows("Scene 0", "Edit")
    user.fills(fps="25")
    user.presses("Save the source")
    user.presses("Submit for comment")
    user.follows("Experiments", "Register an experiment")
    user.fills(code="HD", title="Simulated ladder")
    user.page.check("[name=labs][value=lab]")
    user.presses("Register")
    user.follows("Plan", "Design")
    rows = "".join(f"{clip.src},{clip.hrc},Scene {clip.src}\n" for clip in CLIPS)
    user.chooses("design.csv", f"src,hrc,source\n{rows}")
    user.presses("Register the design")
    user.sees("16 PVSs, from 16 SRCs and 8 HRCs")
    user.follows("Describe the design")
    user.page.get_by_label("How HRC 7 was made").fill("H.264 at 100 kbit/s")
    user.presses("Save")


def set_up_the_lab(user):
    user.becomes("lab", "HD")
    user.sees("No votes are taken until the ILG opens testing")
    user.follows("Plan", "State the set-up")
    user.fills(kind="TV", model="X65", inches="65", distance="3")
    photo = io.BytesIO()
    Image.new("RGB", (64, 48), "grey").save(photo, "PNG")
    user.chooses("room.png", photo.getvalue(), "photo")
    user.page.get_by_label("Viewing:").check()
    user.presses("Save the set-up")
    user.sees("65 inches for a TV")
    assert (
        user.page.get_by_alt_text("The test room").evaluate(
            "image => image.decode().then(() => image.naturalWidth)"
        )
        == 64
    )
    assert_accessible(user.page)
    assert_fits_a_phone(user.page)
    user.follows("Playlists", "Make playlists")
    user.presses("Make the playlists")
    with user.page.expect_download() as download:
        user.follows("Download plain lists")
    assert len(zipfile.ZipFile(download.value.path()).namelist()) == 24
    user.follows("Plan", "Consent form and instructions")
    user.sees("Rating takes about 18 minutes")


def open_testing(user):
    user.becomes("ilg-a", "Planning", "Sources of proponent-a")
    user.fills(text="Good range")
    user.presses("Comment")
    user.presses("Make the pool final")
    user.follows("Planning", "Open testing")
    user.sees("No model has come from: proponent-b")
    user.presses("Open testing")


def run_viewers(user):
    user.becomes("lab", "HD", "Plan", "Subjects and side files")
    user.chooses("HD_sub9.txt", "Age: 30\nVisual acuity: 20/50")
    user.presses("Send the files")
    user.follows("Votes")
    user.chooses("HD_SubjectiveData.tab", votes())
    user.sees("23 of 24 valid subjects: run 1 more")
    user.chooses("more.tab", votes(subjects=1, first_subject=25))
    user.sees("24 of 24 valid subjects")
    user.presses("Submit for review")


def test_an_avhd_campaign_goes_from_planning_to_a_release(portal, page):
    user = Person(page, portal)
    for step in (plan_it, set_up_the_lab, open_testing, run_viewers):
        step(user)
    user.becomes("ilg-a", "HD", "Review")
    user.sees("40 to 55 inches for a TV")
    user.fills(comment="The larger screen is accepted.")
    user.presses("Approve with 1 deviation")
    user.presses("Publish")
    user.sees("HD version 1")

    api = portal.api("proponent-b")
    (dataset,) = api.all("datasets/")
    report = api.get(f"datasets/{dataset['id']}/files/report.html").text
    for fact in ("65 inches for a TV", "The larger screen", "H.264 at 100", "data:image/jpeg"):
        assert fact in report
    assert "20/50" not in report
