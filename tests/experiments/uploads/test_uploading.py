import pytest

from experiments.models import Job, JobStatus, Phase
from screening.formats import limits
from tests.sheets import codes, mos, other_vote, sheet


def test_an_accepted_upload_is_screened_and_says_how_many_more_to_run(lab):
    votes = sheet(random_voters=[2])
    assert lab.upload(votes)["status"] == "accepted"
    assert lab.get().json()["quota"] == {"required": 24, "valid": 23, "needed": 1, "to_book": 1}
    assert lab.statuses["2"] == "rejected"
    assert lab.mos == mos(votes.drop(columns="2"))


@pytest.mark.parametrize("subjects", [[25], range(1, 26)], ids=["new column", "whole sheet"])
def test_a_top_up_counts_each_vote_once(lab, subjects):
    lab.upload(sheet())
    top_up = lab.upload(sheet(subjects))
    assert (top_up["effect"]["added_subjects"], top_up["effect"]["added_votes"]) == (1, 48)
    assert lab.screening["votes"] == 25 * 48
    assert lab.mos == mos(sheet(range(1, 26)))


def test_a_top_up_is_matched_by_src_and_hrc_whatever_its_order_and_file_names(lab):
    lab.upload(sheet())
    lab.upload(sheet([25]).assign(File=lambda rows: "b_" + rows["File"])[::-1])
    assert lab.mos == mos(sheet(range(1, 26)))


def test_a_second_session_adds_to_the_same_subjects(lab):
    lab.upload(sheet()[:24])
    assert "new-pvs" in codes(lab.upload(sheet()[24:]))
    assert len(lab.statuses) == 24
    assert lab.mos == mos(sheet())


def test_sending_a_live_upload_again_gives_the_same_upload(lab):
    first, while_queued = lab.start_upload(sheet()), lab.start_upload(sheet())
    lab.settled(first)
    when_accepted = lab.start_upload(sheet())
    assert (while_queued.status_code, when_accepted.status_code) == (200, 200)
    assert first.json()["id"] == while_queued.json()["id"] == when_accepted.json()["id"]


def test_a_refused_file_changes_nothing_and_names_the_cell(lab):
    lab.upload(sheet())
    before, faulty = lab.digest, sheet([25, 26])
    faulty.loc[2, "26"] = 6
    upload = lab.upload(faulty)
    assert upload["status"] == "refused"
    assert [(found["row"], found["column"]) for found in upload["findings"]] == [(4, 6)]
    assert lab.digest == before


def test_a_question_is_answered_without_sending_the_file_again(lab):
    votes = sheet()
    votes.loc[0, "1"] = 0
    asked = lab.upload(votes)
    assert asked["status"] == "needs_input"
    answered = lab.reread(asked, **asked["findings"][0]["choices"][0]["options"])
    assert (answered["status"], lab.again(asked)["status"]) == ("accepted", "replaced")
    assert lab.screening["votes"] == 24 * 48 - 1


def test_missing_codes_may_come_as_one_field(lab):
    votes = sheet()
    votes.loc[0, "1"], votes.loc[1, "1"] = 0, -1
    assert lab.upload(votes, missing="0,-1")["status"] == "accepted"
    assert lab.screening["votes"] == 24 * 48 - 2


def test_a_check_reports_the_quota_and_changes_nothing_until_it_is_confirmed(lab):
    before = lab.digest
    checked = lab.upload(sheet(random_voters=[2]), check_only=True)
    assert (checked["status"], checked["effect"]["quota"]["needed"]) == ("checked", 1)
    assert lab.digest == before
    assert lab.reread(checked)["status"] == "accepted"
    assert lab.screening["quota"]["valid"] == 23


def test_clashing_ids_are_a_question_that_shows_the_cells(lab):
    votes = sheet()
    lab.upload(votes)
    before, changed = lab.digest, other_vote(votes, 5, "3")
    asked = lab.upload(changed[:-1])
    assert (asked["status"], codes(asked)) == ("needs_input", ["subjects-clash"])
    assert asked["effect"]["changes"] == [
        {
            "subject": "3",
            "pvs": "src1_hrc5.avi",
            "dimension": None,
            "held": votes["3"][5],
            "new": changed["3"][5],
        }
    ]
    assert asked["effect"]["removed_votes"] == 24
    assert lab.digest == before


def test_a_correction_replaces_the_votes_and_withdrawing_it_brings_them_back(lab):
    votes = sheet()
    first = lab.upload(votes)
    before, changed = lab.digest, other_vote(votes, 5, "3")[:-1]
    correction = lab.reread(lab.upload(changed), clash="correction")
    assert lab.mos == mos(changed)
    assert lab.again(first)["status"] == "replaced"
    assert lab.act_on(correction, "withdraw", reason="Wrong file.").status_code == 200
    assert (lab.digest, lab.again(first)["status"]) == (before, "accepted")


def test_a_correction_of_one_subject_leaves_the_others_and_their_order(lab):
    first = lab.upload(sheet())
    lab.upload(sheet([3], seed=1), clash="correction")
    assert list(lab.statuses) == [str(number) for number in range(1, 25)]
    assert lab.mos == mos(sheet().assign(**{"3": sheet([3], seed=1)["3"]}))
    assert lab.again(first)["status"] == "accepted"


def test_the_first_file_is_no_repeat_once_it_has_been_corrected(lab):
    lab.upload(sheet())
    lab.upload(sheet([3], seed=1), clash="correction")
    assert codes(lab.upload(sheet())) == ["subjects-clash"]


def test_new_subjects_under_old_ids_are_added_once(lab):
    lab.upload(sheet(range(1, 13)))
    second_day = sheet(range(1, 13), seed=1)
    lab.reread(lab.upload(second_day), clash="new")
    lab.upload(second_day, "copy.tab", clash="new")
    assert list(lab.statuses)[11:14] == ["12", "1 (2)", "2 (2)"]
    assert lab.screening["quota"]["valid"] == 24


def test_votes_that_a_resent_sheet_lacks_stay_with_a_warning(lab):
    lab.upload(sheet())
    assert "votes-stay" in codes(lab.upload(sheet()[:-1]))
    assert lab.screening["votes"] == 24 * 48


def test_two_labs_may_use_the_same_ids(lab, owner, as_):
    owner.patch(labs=["lab", "lab-b"])
    lab.upload(sheet(range(1, 13)))
    assert as_("lab-b").upload(sheet(range(1, 13), seed=1))["status"] == "accepted"
    assert lab.screening["quota"] == {"required": 24, "valid": 24, "needed": 0, "to_book": 0}


def test_another_reading_takes_the_place_of_the_first(lab):
    first = lab.upload(sheet())
    lab.upload(sheet([25]))
    lab.reread(first, column=["ignore=24"])
    assert lab.again(first)["status"] == "replaced"
    assert list(lab.statuses) == [*map(str, range(1, 24)), "25"]


def test_another_reading_is_refused_where_a_later_upload_would_overrule_it(lab):
    first = lab.upload(sheet())
    lab.upload(sheet([3], seed=1), clash="correction")
    before = lab.digest
    assert codes(lab.reread(first, column=["ignore=24"])) == ["later-upload-differs"]
    assert (lab.digest, lab.again(first)["status"]) == (before, "accepted")


def test_a_withdrawn_upload_stops_counting_and_can_be_sent_again(lab):
    lab.upload(sheet(range(1, 13)))
    second = lab.upload(sheet(range(13, 25)))
    assert lab.act_on(second, "withdraw").status_code == 400
    lab.act_on(second, "withdraw", reason="The room was too bright.")
    assert lab.mos == mos(sheet(range(1, 13)))
    assert lab.upload(sheet(range(13, 25)))["status"] == "accepted"
    assert lab.mos == mos(sheet())


def test_an_upload_withdrawn_while_it_waits_is_never_taken_in(lab):
    waiting = lab.start_upload(sheet())
    lab.act_on(waiting.json(), "withdraw", reason="Wrong file.")
    assert lab.settled(waiting)["status"] == "withdrawn"
    assert lab.screening["votes"] == 0


def test_an_upload_that_waited_past_the_end_of_the_campaign_is_refused(lab, sandbox):
    waiting = lab.start_upload(sheet())
    sandbox.phase = Phase.CLOSED
    sandbox.save()
    assert codes(lab.settled(waiting)) == ["campaign-closed"]


def test_a_failed_upload_says_why_and_can_be_retried(lab):
    upload = lab.start_upload(sheet()).json()
    Job.objects.update(status=JobStatus.FAILED, error="The worker died.")
    assert lab.again(upload)["findings"][0]["message"] == "The worker died."
    assert lab.settled(lab.act_on(upload, "retry"))["status"] == "accepted"
    assert lab.act_on(upload, "retry").status_code == 409


def test_the_lab_is_told_when_new_subjects_change_a_verdict(lab):
    votes = sheet([1, 2, 3], random_voters=[3])
    votes["2"] = other_vote(votes, list(range(4)), "3")["3"]
    lab.upload(votes)
    assert lab.statuses["1"] == "rejected"
    upload = lab.upload(sheet(range(4, 25)))
    told = [found["message"] for found in upload["findings"] if found["code"] == "verdict-changed"]
    assert told[0].startswith("Subject 1 was rejected and is now valid")


def test_a_file_of_another_experiment_gets_a_warning(lab):
    assert codes(lab.upload(sheet(code="HD5"))) == ["other-experiment"]


@pytest.mark.parametrize("field", ["rule", "plan", "method", "estimator", "r1", "shet"])
def test_an_upload_cannot_choose_its_screening_or_misspell_an_option(lab, field):
    answer = lab.start_upload(sheet(), **{field: "none"})
    assert (answer.status_code, list(answer.json()["fields"])) == (400, [field])


def test_a_bad_option_and_a_file_too_large_are_refused_at_once(lab, monkeypatch):
    assert "COLUMN=VALUE" in lab.start_upload(sheet(), where="x").json()["fields"]["where"][0]
    monkeypatch.setattr(limits, "FILE_BYTES", 100)
    assert "Split it" in lab.start_upload(sheet()).json()["fields"]["file"][0]
    assert lab.get("uploads/").json()["count"] == 0


def test_the_exact_bytes_can_be_fetched_again(lab):
    upload = lab.upload(sheet(), "vötes; day 1.tab")
    answer = lab.client.get(f"/api/v1/uploads/{upload['id']}/files/1/")
    assert answer.content == sheet().to_csv(sep="\t", index=False).encode()
    assert answer["Content-Disposition"].startswith("attachment; filename*=utf-8''v%C3%B6tes%3B")


def test_rereading_a_replaced_upload_does_not_count_its_file_twice(lab):
    first = lab.upload(sheet())
    second = lab.reread(first, column=["ignore=24"])
    lab.reread(first, column=["ignore=23"])
    assert lab.again(second)["status"] == "replaced"
    assert lab.mos == mos(sheet().drop(columns="23"))


def test_withdrawing_a_correction_does_not_bring_back_votes_outside_the_design(lab, owner):
    first, kept = lab.upload(sheet()), sheet(seed=1).iloc[:40]
    correction = lab.upload(kept, clash="correction")
    clips = [{"pvs": row.File, "src": row[1], "hrc": row[2]} for row in kept.itertuples(False)]
    assert owner.client.patch(f"{owner.root}design/", {"clips": clips}, "json").status_code == 200
    assert lab.act_on(correction, "withdraw", reason="No.").json()["code"] == "votes-do-not-fit"
    assert lab.mos == mos(kept)
    for upload in (first, correction):
        assert lab.act_on(upload, "withdraw", reason="No.").status_code == 200
