"""One drop on the dashboard, and all that its owner can choose afterwards."""

import io

import pandas as pd
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from experiments.common import jobs
from experiments.models import Campaign, Job, JobStatus
from experiments.uploads.services import uploads
from screening.formats import writers
from screening.settings import Settings
from tests.markup import MARKUP, assert_stays_text
from tests.screening.helpers import narrow_votes
from tests.sheets import LEAD, mos, other_vote, sheet


def marks(frame):
    """The same votes from 0 to 100."""
    votes = frame.columns.drop(LEAD)
    return frame.assign(**{name: frame[name] * 22 - 15 + at % 5 for at, name in enumerate(votes)})


@pytest.mark.parametrize("name", ["lab", "observer", "outsider", "admin"])
def test_one_drop_leads_anyone_to_the_verdict_and_the_results(person, name):
    me, frame = person(name), sheet(random_voters=[2])
    page = me.drop(frame)
    assert page.resolver_match.url_name == "scores"
    for words in (
        "23 of 24 valid subjects: run 1 more",
        "Subject 2</a>",
        "Taken as <strong>ACR-HR",
    ):
        assert words in page.text
    assert "this is votes" not in page.text
    assert mos(frame.drop(columns="2")) == me.mos
    assert "votes.tab" in me.client.get("/").text
    assert me.client.get(f"/experiments/{me.private.pk}/exports/template.tab").status_code == 200


def test_the_page_waits_for_the_worker_and_then_moves_on(me, stage):
    page = me.drop(sheet(), run=False)
    assert "Reading and screening" in page.text
    poll = {"path": page.request["PATH_INFO"], "headers": {"HX-Request": "true"}}
    assert me.client.get(**poll).status_code == 204
    stage.run_jobs()
    assert me.client.get(**poll)["HX-Refresh"] == "true"
    assert me.client.get(poll["path"]).url == f"/experiments/{me.private.pk}/scores/"


def test_no_file_leaves_nothing_behind(me):
    assert "Choose a file." in me.post("/private/").text
    assert not Campaign.with_private.exists()


def test_a_question_comes_first_and_its_answer_leads_to_the_results(me):
    frame = sheet()
    frame.loc[[3, 9, 20], "5"] = 0
    assert me.drop(frame).resolver_match.url_name == "upload"
    assert me.answer("no vote").resolver_match.url_name == "scores"
    assert (me.result["method"], me.result["votes"]) == ("acr-hr", 48 * 24 - 3)


def test_a_stated_scale_takes_back_an_answer_that_dropped_its_lowest_votes(me):
    frame = sheet()
    frame.loc[[3, 9, 20], "5"] = 0
    assert "state the scale" in me.drop(frame).text
    assert "Your answers" in me.answer("no vote").text
    me.do("choices", low=0, high=5, rule="none")
    assert me.result["method"] == "acr-hr"
    assert mos(frame) == me.mos


def test_going_back_to_pick_another_sheet_replaces_the_first(me):
    book = io.BytesIO()
    with pd.ExcelWriter(book) as writer:
        marks(sheet()).to_excel(writer, sheet_name="Slider", index=False)
        sheet().to_excel(writer, sheet_name="Steps", index=False)
    me.post("/private/", {"file": SimpleUploadedFile("two.xlsx", book.getvalue())})
    question = f"/uploads/{me.private.uploads.get().pk}/answer/"
    for name, method in (("Slider", "samviq"), ("Steps", "acr-hr")):
        me.post(question, {"choice": f"several-sheets:{name}"})
        assert me.result["method"] == method
    assert mos(sheet()) == me.mos


def test_it_is_named_after_the_file_that_took_the_place_of_the_first(me):
    me.drop(sheet())
    me.post(f"/uploads/{me.private.uploads.get().pk}/withdraw/", {"reason": "Wrong file."})
    me.top_up(marks(sheet()), "right.tab")
    assert (me.private.title, me.private.method) == ("right.tab", "samviq")


def test_a_warning_about_the_file_stands_with_the_results(me):
    frame = sheet().astype({"5": float})
    frame.loc[3, "5"] = 3.5
    assert "3.5 lies between the steps" in me.drop(frame).text


def test_another_method_keeps_the_scale_that_the_votes_are_on(me):
    frame = marks(sheet())
    me.drop(frame)
    assert (me.result["method"], me.result["rule"]) == ("samviq", "bt1788")
    page = me.do("choices", method="acr-hr", rule="none")
    assert "from 0 to 100" in page.text
    assert (me.result["method"], me.result["rule"]) == ("acr-hr", "none")
    assert mos(frame) == me.mos
    me.do("choices")
    assert (me.result["method"], me.result["rule"]) == ("samviq", "bt1788")


def test_a_scale_that_does_not_fit_shows_no_old_scores_and_loses_no_file(me):
    first, second = marks(sheet(range(1, 13))), marks(sheet(range(13, 25)))
    me.drop(first)
    me.top_up(second)
    before = me.result["stimuli"]
    page = me.do("choices", method="acr", low=1, high=5)
    assert "the scale of this ACR test is 1 to 5" in page.text
    assert me.result["votes"] == 0
    me.do("choices")
    assert me.result["stimuli"] == before


def test_files_are_read_again_in_their_order_whichever_job_runs_first(me):
    frame = sheet()
    corrected = other_vote(frame, 7, "3")
    me.drop(frame)
    me.top_up(corrected[[*LEAD, "3"]])
    me.answer("orrection")
    assert mos(corrected) == me.mos
    me.do("choices", run=False, method="acr")
    for job in Job.objects.filter(status=JobStatus.QUEUED).order_by("-pk"):
        jobs.run(job.pk)
    assert me.result["method"] == "acr"
    assert mos(corrected) == me.mos
    assert not Job.objects.exclude(status=JobStatus.DONE).exists()


def test_a_withdrawn_file_stays_out_when_the_method_changes(me):
    me.drop(sheet(range(1, 13)))
    me.top_up(sheet(range(13, 25)))
    me.post(f"/uploads/{me.private.uploads.first().pk}/withdraw/", {"reason": "Wrong file."})
    me.do("choices", method="acr")
    assert mos(sheet(range(1, 13))) == me.mos


def test_a_second_file_does_not_change_the_method_of_the_first(me):
    me.drop(sheet(range(1, 13)))
    me.top_up(marks(sheet(range(13, 25))))
    assert (me.private.method, me.private.uploads.first().outcome) == ("acr-hr", "refused")


def test_a_refused_reading_leaves_the_method_of_the_votes_that_count(me):
    frame = sheet()
    me.drop(frame)
    upload = me.private.uploads.first()
    assert upload.outcome == "accepted"
    uploads.reread(actor=upload.uploaded_by, upload=upload, options={"where": ["File=x"]})
    me.stage.run_jobs()
    assert me.private.uploads.first().outcome != "accepted"
    assert me.private.method == me.result["method"] == "acr-hr"


def test_the_owner_picks_the_rule_and_is_never_sent_to_an_ilg(me):
    file = SimpleUploadedFile("close.csv", writers.votes_csv(narrow_votes(), Settings()))
    page = me.post("/private/", {"file": file})
    assert "Try the relative rule before booking anyone" in page.text
    for path in (page.request["PATH_INFO"], me.private.get_absolute_url()):
        assert "ILG" not in me.client.get(path).text
    assert "24 of 24 valid subjects" in me.do("rule", rule="relative").text


def test_the_owner_keeps_a_rejected_subject_and_that_outlives_a_new_method(person):
    me, frame = person("admin"), sheet(random_voters=[2])
    me.drop(frame)
    body = {"action": "keep", "reason": "Honest.", "digest": me.private.analysis.digest}
    me.post(f"/experiments/{me.private.pk}/subjects/2/", body)
    me.do("choices", method="acr")
    assert mos(frame) == me.mos


@pytest.mark.parametrize(
    ("body", "error"),
    [
        ({"rule": "none", "r1": 0.5}, "has no threshold r1"),
        ({"low": 9, "high": 1}, "must rise from bottom to top"),
        ({"estimator": "jod"}, "JOD is for choices"),
        ({"method": "dcr", "crush": "on"}, "Only ACR-HR has a hidden reference"),
    ],
)
def test_a_bad_choice_is_named_and_changes_nothing(me, body, error):
    me.drop(sheet())
    before = me.private.analysis
    assert error in me.do("choices", **body).text
    assert (me.private.analysis, me.private.method_choice.chosen) == (before, False)


def test_a_files_name_stays_text(me):
    name = MARKUP.replace("/", "") + ".tab"
    page = me.drop(sheet(), name)
    pk = me.private.pk
    for shown in (page, *(me.client.get(to) for to in ("/", f"/private/{pk}/delete/"))):
        assert_stays_text(shown.text)
