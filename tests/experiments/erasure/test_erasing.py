"""Markers are planted in all that is said of a subject, and looked for in every table and blob."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from experiments.common.pseudonyms import is_telling
from experiments.models import Blob, Phase
from experiments.releases.verification import verify
from tests.sheets import codes, other_vote, sheet
from tests.stored import places_holding

MARKERS = ("zqnote", "zqfile", "zqscan", "zqrow", "zqolder", "zqreason", "zqcomment", "20/160")
NAME = "Zqjane Zqdoe"


@pytest.fixture(autouse=True)
def reports_without_charts(monkeypatch):
    monkeypatch.setattr("experiments.releases.rendering.to_svg", lambda spec, width: "")


@pytest.fixture
def experiment(stage):
    return stage.register(stage.campaign("avhd", "AVHD", plan="avhd"), "SIM", method="acr")


def send_side_files(lab, **contents):
    files = [SimpleUploadedFile(name, text.encode()) for name, text in contents.items()]
    answer = lab.client.post(f"{lab.root}side-files/", {"file": files})
    assert answer.status_code < 300, answer.content
    return answer.json()


def side_files(lab):
    return sorted(one["name"] for one in lab.get("side-files/").json()["results"])


@pytest.fixture
def told_of_3(lab, ilg):
    """Subject 3 failed an eye test. Subject 13 has details and a discard too."""
    lab.upload(sheet(range(1, 28)))
    lab.post("decisions/", subject="3", action="discard", reason="zqreason")
    lab.post("decisions/undo/", subject="3", reason="zqreason again")
    lab.post("decisions/", subject="13", action="discard", reason="Other words")
    send_side_files(lab, **{"SIM_sub3.txt": "zqolder"})
    files = {
        "SIM_sub3.txt": "acuity: 20/160\nnotes: zqnote",
        "zqfile_sub03.pdf": "zqscan",
        "people.csv": "subject,age,notes\n3,31,zqrow\n13,44,Other notes",
        "SIM_sub13.txt": "gender: male",
    }
    send_side_files(lab, **files)
    lab.post("submit/")
    ilg.review("changes", "Subject 13 is fine. Ask subject 3 about zqcomment. Thanks.")
    assert {marker for _, marker in places_holding(*MARKERS)} == set(MARKERS)


@pytest.mark.parametrize("state", ["collecting", "approved", "published", "closed", "correcting"])
def test_an_erased_subject_is_nowhere_and_no_number_moves(
    stage, experiment, lab, owner, ilg, told_of_3, state
):
    if state == "approved":
        lab.post("submit/"), ilg.review()
    elif state != "collecting":
        stage.release(experiment)
    if state == "correcting":
        owner.post("correction/", reason="A slip")
    if state == "closed":
        experiment.campaign.phase = Phase.CLOSED
        experiment.campaign.save()
    mos, statuses = lab.mos, lab.statuses

    assert owner.post("erase/", subject="3").status_code == 403
    assert lab.post("erase/", subject="3").json()["subject"] == "3"
    assert places_holding(*MARKERS) == set()
    if state == "correcting":
        owner.post("correction/cancel/")
        owner.post("correction/", reason="Another slip")
    if state == "approved":
        ilg.post("publish/")
        assert ilg.state == "published"

    assert places_holding(*MARKERS) == set()
    assert (mos, statuses) == ([row["mos"] for row in lab.screening["stimuli"]], lab.statuses)
    reasons = {row["id"]: row["reason"] for row in lab.screening["subjects"]}
    assert reasons["3"].startswith("Failed an eye test")
    assert reasons["13"] == "Other: Other words"
    assert side_files(lab) == ["SIM_sub13.txt"]
    assert experiment.subjectprofiles.get(subject_id="13").values["age"] == 44
    assert experiment.reviews.last().comment == "Subject 13 is fine. [erased] Thanks."
    assert experiment.events.filter(action="subject-erased").count() == 1
    assert [label.slug for label in experiment.labs.all()] == ["lab"]
    assert all(verify(Blob.load(one.sha256)).verified for one in experiment.datasets.all())


def test_details_that_a_correction_removed_do_not_come_back(
    stage, experiment, lab, owner, told_of_3
):
    stage.release(experiment)
    owner.post("correction/", reason="A slip")
    owner.patch(labs=["lab", "lab-b"])
    for file in experiment.sidefiles.all():
        lab.client.delete(f"/api/v1/side-files/{file.pk}/")
    profile = experiment.subjectprofiles.get(subject_id="3")
    lab.client.delete(f"/api/v1/subject-profiles/{profile.pk}/")
    lab.post("erase/", subject="3")
    assert owner.post("correction/cancel/").json()["labs"] == ["lab"]
    assert places_holding(*MARKERS) == set()
    assert side_files(lab) == ["SIM_sub13.txt"]
    assert b"male" in lab.client.get(f"/api/v1/side-files/{experiment.sidefiles.get().pk}/").content


def test_a_name_gives_way_to_a_pseudonym_and_its_bearer_still_counts_once(lab):
    names = [f"{letter}nna Smith" for letter in "ABCDEFGH"]
    votes = sheet([*names, NAME])
    first = lab.upload(votes)
    correction = lab.upload(other_vote(votes, 0, NAME), f"{NAME}.tab", clash="correction")
    lab.post("decisions/", subject=NAME, action="discard", reason="Left early", category="left")
    lab.post("subject-profiles/", subject=NAME.upper(), age=30)
    mos = lab.mos

    erasure = lab.post("erase/", subject=NAME).json()
    assert sorted(erasure["uploads"]) == [first["id"], correction["id"]]
    for upload in (first, correction):
        lab.act_on(upload, "erase")
    assert places_holding(*NAME.split()) == set()

    lab.act_on(correction, "withdraw", reason="It was right before")
    again = lab.upload(sheet([*names, NAME, "Inna Smith"]).rename(columns={NAME: NAME.lower()}))
    assert (again["status"], again["effect"]["added_subjects"]) == ("accepted", 1)
    assert lab.statuses[erasure["subject"]] == "discarded"
    lab.act_on(again, "withdraw", reason="To compare")
    assert mos == [row["mos"] for row in lab.screening["stimuli"]]


@pytest.mark.parametrize(
    ("subject", "others", "telling"),
    [
        *(("7", ["8"], False), ("Viewer 07", [], False), ("3 (2)", [], False)),
        *(("P07", ["P08"], False), ("B", ["A"], False), ("anna87", ["P08"], True)),
        *(("JD", ["MK"], True), ("20231234", ["20231299"], True), ("a@b.org", [], True)),
    ],
)
def test_only_an_id_that_could_tell_who_it_is_is_replaced(subject, others, telling):
    assert is_telling(subject, others) is telling


def test_a_namesake_keeps_their_details(experiment, lab):
    lab.upload(sheet(range(1, 13)))
    lab.upload(sheet(range(1, 13), seed=1), clash="new")
    lab.post("decisions/", number=3, action="discard", reason="Monday's words")
    lab.post("decisions/", number=15, action="discard", reason="zqreason")
    asked = lab.post("erase/", subject="3").json()
    assert asked["code"] == "subjects-unclear"
    assert lab.post("erase/", **asked["choices"][1]["options"]).json()["subject"] == "3 (2)"
    assert places_holding("zqreason") == set()
    assert experiment.decisions.get(subject_id="3").reason == "Monday's words"
    assert experiment.events.filter(reason="Monday's words").exists()


def test_someone_who_never_voted_is_erased_on_the_page_with_a_scan(web, experiment, lab):
    send_side_files(lab, **{"SIM_sub40.txt": "notes: zqnote", "consent.pdf": "zqscan"})
    address = f"/experiments/{experiment.pk}/erase/"
    ((key, shown),) = web("lab").get(address).context["form"].fields["subject"].choices[1:]
    scan = experiment.sidefiles.get(name="consent.pdf")
    answer = web("lab").post(address, {"subject": key, "files": [scan.pk]})
    assert (shown, answer.status_code, places_holding(*MARKERS)) == ("40", 302, set())
    assert lab.post("erase/", subject="41").status_code == 400


def with_addresses():
    rows = sheet().melt(
        ["SRC Num", "HRC Num", "File"], list(map(str, range(1, 25))), "subject", "vote"
    )
    return rows.assign(email="zqmail" + rows["subject"] + "@example.org")


def test_an_original_file_is_erased_and_its_hash_and_votes_stay(stage, web, experiment, lab, ilg):
    checked = lab.upload(with_addresses(), check_only=True)
    upload, mos = lab.reread(checked), lab.mos
    stage.release(experiment)
    assert places_holding("zqmail")

    erased = lab.act_on(upload, "erase").json()
    assert places_holding("zqmail") == set()
    assert (erased["status"], erased["files"]) == ("accepted", upload["files"])
    assert mos == [row["mos"] for row in lab.screening["stimuli"]]
    assert lab.client.get(f"/api/v1/uploads/{checked['id']}/files/1/").status_code == 410
    assert "Erased on" in web("lab").get(f"/uploads/{upload['id']}/").text
    assert experiment.events.first().action == "upload-erased"

    ilg.post("correction/", reason="A slip")
    assert lab.act_on(upload, "reread").json()["code"] == "erased"
    assert ilg.patch(method="acr-hr").json()["code"] == "votes-do-not-fit"
    assert lab.start_upload(with_addresses()).status_code == 200
    assert places_holding("zqmail") == set()


def test_a_refused_file_is_no_longer_quoted_and_another_experiments_copy_stays(
    stage, web, experiment, lab, as_
):
    faulty = sheet().astype(str)
    faulty.loc[5, "3"] = "zqmail"
    upload = lab.upload(faulty)
    assert "zqmail" in str(upload["findings"])
    other = as_("lab", stage.register(experiment.campaign, "TWO", method="acr"))
    copy = other.upload(faulty)
    assert "votes.tab in TWO" in web("lab").get(f"/uploads/{upload['id']}/erase/").text

    erased = lab.act_on(upload, "erase").json()
    assert codes(erased) == codes(upload)
    assert b"zqmail" in other.client.get(f"/api/v1/uploads/{copy['id']}/files/1/").content
    other.act_on(copy, "erase")
    assert places_holding("zqmail") == set()
