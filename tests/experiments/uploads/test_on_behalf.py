"""Somebody else's fix, or tomorrow's side file, is not silently taken for what it is not."""

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.sheets import codes, other_vote, sheet


def mended_subject_1():
    votes = sheet([1])
    for row in range(0, 42, 7):
        votes = other_vote(votes, row, "1")
    return votes


def test_a_fix_from_another_organisation_does_not_fill_the_quota(lab, ilg):
    lab.upload(sheet(range(1, 24)))
    asked = ilg.upload(mended_subject_1())
    assert (asked["status"], codes(asked)) == ("needs_input", ["sent-by-another"])
    assert lab.get().json()["quota"]["valid"] == 23
    assert (
        ilg.reread(asked, **asked["findings"][0]["choices"][0]["options"])["status"] == "accepted"
    )


def test_two_named_labs_are_never_asked_about_each_others_ids(owner, lab, as_):
    owner.patch(labs=["lab", "lab-b"])
    lab.upload(sheet(range(1, 24)))
    assert as_("lab-b").upload(mended_subject_1())["status"] == "accepted"


def test_another_persons_details_under_a_known_id_raise_a_question(experiment, lab):
    def send(text, **more):
        file = SimpleUploadedFile("SIM_sub3.txt", text.encode())
        return lab.client.post(f"{lab.root}side-files/", {"file": file, **more})

    lab.upload(sheet(range(1, 13)))
    send("age: 20\ngender: male")
    assert send("age: 21\ngender: male").status_code < 300
    asked = send("age: 61\ngender: female").json()
    assert asked["choices"][-1]["label"] == "Somebody who has not voted yet"
    send("age: 61\ngender: female", **asked["choices"][-1]["options"])
    ages = {one.subject_id: one.values["age"] for one in experiment.subjectprofiles.all()}
    assert (ages, experiment.sidefiles.count()) == ({"3": 21, "3 (2)": 61}, 2)
    lab.upload(sheet(range(1, 13), seed=1), clash="new")
    assert all(one["has_votes"] for one in lab.get("subject-profiles/").json()["results"])
