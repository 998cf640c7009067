import base64
import re
from dataclasses import replace

import pandas as pd
import pytest

from experiments.releases.report import report
from screening.formats.name_factors import with_all_factors
from screening.planning.simulated import simulated_votes
from screening.planning.simulated_codecs import simulated_codec_study
from screening.settings import Decision
from screening.votes import Stimulus, Subject
from tests.experiments.releases.made import FACTS, snapshot_of
from tests.markup import MARKUP, assert_stays_text, text_of
from tests.system.processes.browser import assert_accessible, assert_fits_a_phone

PANEL = simulated_votes("acr-hr", subjects=27, random_voters=1, lab="lab")
PNG = base64.b64decode(
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg=="
)


def rule(status, name, found="", required=""):
    return {"section": "Viewing", "status": status, "rule": name, "found": found} | {
        "required": required
    }


CONTEXT = {
    "conformance": [
        rule("deviation", "Viewing distance", "7 picture heights", "3 to 5 picture heights"),
        rule("met", "Display size", "42 inches", "40 to 55 inches"),
        rule("not_stated", "Longest session"),
    ],
    "setup": [{"lab": "Lab", "values": [["Light (lux)", "20"]], "photo": "abc"}],
    "sources": [{"src": "1", "values": [["Largest crossed disparity (pixels)", "12"]]}],
    "hrcs": [{"hrc": "1", "description": "H.264 at 8 Mbit/s"}],
    "demographics": {"age": {"20 to 29": 15, "30 to 39": 10}},
}


def text(votes=PANEL, method="acr-hr", **options):
    return text_of(report(snapshot_of(votes, method, **options)))


@pytest.fixture(scope="module")
def full():
    decisions = [Decision(2, "discard", "vision")]
    snapshot = snapshot_of(PANEL, "acr-hr", decisions=decisions, facts={"context": CONTEXT})
    return report(replace(snapshot, photos={"abc": PNG}))


def test_the_report_says_who_was_dropped_and_by_what_criteria(full):
    assert "25 valid subjects gave 1,200 votes on 48 PVSs." in text_of(full)
    assert "27 subjects took part: 25 valid, 1 rejected, 1 discarded." in text_of(full)
    assert "is below 0.75" in text_of(full)
    assert "discarded category: vision" in text_of(full)


def test_the_report_carries_the_conformance_list_and_the_set_up(full):
    for stated in (
        "1 met, 1 deviation, 1 not stated.",
        "Viewing distance 7 picture heights 3 to 5 picture heights",
        "Display size 42 inches",
        "Not stated: Longest session.",
        "Light (lux) 20",
        "Largest crossed disparity (pixels): 12",
        "H.264 at 8 Mbit/s",
        "Age 20 to 29 15",
    ):
        assert stated in text_of(full)
    assert base64.b64encode(PNG) in full


def test_scores_with_the_rejected_are_given_only_where_their_votes_are_released():
    votes = pd.DataFrame({"pvs": PANEL.stimulus, "subject": PANEL.subject, "vote": PANEL.value})
    last = votes[votes["pvs"] == 47]
    valid, everyone = last[last["subject"] < 26]["vote"], last["vote"]
    half = 1.96 * valid.std() / 26**0.5
    row = f"sim_src6_hrc7.avi 6 7 26 {valid.mean():.3f} {valid.std():.3f} {half:.3f}"
    assert f"{row} {everyone.mean():.3f}" in text(method="acr")
    assert f"{row} Subjects" in text(method="acr", plan="mm")


def test_a_pilot_a_correction_and_a_review_that_was_not_independent_are_said():
    review = FACTS["review"] | {"independent": False}
    marked = text(facts={"pilot": True, "correction": "Two clips were swapped", "review": review})
    for stated in ("This is a pilot", "Two clips were swapped", "was not independent"):
        assert stated in marked
        assert stated not in text()


def test_a_photo_that_is_no_photo_is_left_out():
    snapshot = snapshot_of(PANEL, facts={"context": CONTEXT})
    assert b"<img" not in report(replace(snapshot, photos={"abc": b"<svg onload='x()'/>"}))


def marked_up(value):
    if isinstance(value, dict):
        return {key: part if key == "status" else marked_up(part) for key, part in value.items()}
    if isinstance(value, list):
        return [marked_up(part) for part in value]
    return MARKUP if isinstance(value, str) else value


@pytest.mark.parametrize("method", ["acr", "2afc"])
def test_markup_in_any_name_stays_text(method):
    votes = simulated_votes(method, srcs=2, hrcs=4, dimensions=(MARKUP, "comfort"))
    votes = replace(
        votes,
        stimuli=tuple(
            Stimulus(f"{MARKUP}{s.pvs}", f"{MARKUP}{s.src}", f"<b>{s.hrc}") for s in votes.stimuli
        ),
        subjects=tuple(Subject(subject.id, MARKUP) for subject in votes.subjects),
    )
    facts = marked_up(FACTS | {"context": CONTEXT}) | {"published": "2026-03-04"}
    page = report(snapshot_of(votes, method, facts=facts))
    assert_stays_text(page)
    assert text_of(page).count(MARKUP) > 20


def test_the_report_opens_from_a_file_and_is_accessible(full, page, tmp_path):
    (tmp_path / "report.html").write_bytes(full)
    fetched = []
    page.on("request", lambda request: fetched.append(request.url))
    page.goto((tmp_path / "report.html").as_uri())
    assert page.locator("figure svg").count() == 4
    assert fetched == [page.url]
    assert_accessible(page)
    assert_fits_a_phone(page)


def test_the_report_opens_with_what_the_test_found():
    votes = simulated_codec_study(["park", "crowd"], {"old": 1, "new": 0.5})
    shown = text(replace(votes, stimuli=with_all_factors(votes.stimuli)), "acr")
    saving = re.search(r"Summary new needs (\d+)% less bitrate than old", shown)
    assert 40 < int(saving[1]) < 60
    assert saving.start() < shown.index("old (anchor)") < shown.index("Approved on")


def test_the_summary_leaves_out_the_subjects_that_the_scores_do(full):
    snapshot = snapshot_of(PANEL, "acr-hr", decisions=[Decision(2, "discard", "vision")])
    row = snapshot.result["hrcs"][3]
    assert f"HRC 3 6 25 {row['dmos']:.3f}" in text_of(full)
