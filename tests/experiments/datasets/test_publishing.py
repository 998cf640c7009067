import json
from dataclasses import replace

from experiments.common import jobs
from experiments.datasets.services import publishing
from experiments.models import Blob, Dataset, Job, Phase
from experiments.releases.verification import verify
from experiments.results.services import decisions
from experiments.workflow.services import states
from screening.planning.simulated import simulated_votes
from screening.votes import Subject
from tests.experiments.releases.made import files_of


def publish(client, experiment):
    return client.post(f"/api/v1/experiments/{experiment.pk}/publish/")


def state_of(experiment):
    experiment.refresh_from_db()
    return experiment.state


def test_the_state_turns_only_when_the_release_is_built(api, stage, approved):
    assert publish(api("ilg-a"), approved).status_code == 202
    assert (state_of(approved), Dataset.objects.count()) == ("approved", 0)
    stage.run_jobs()
    assert state_of(approved) == "published"
    content = Blob.load(approved.datasets.get().sha256)
    assert verify(content).findings == []
    stated = json.loads(files_of(content)["datapackage.json"])["vqeg"]
    assert stated["digest"] == approved.reviews.get().analysis.digest
    assert (stated["owner"], stated["labs"]) == ("Proponent-A", ["Lab"])
    assert approved.events.filter(action="dataset-published").get().actor.username == "ilg-a"


def test_only_the_ilg_publishes_and_only_what_is_approved(api, stage, complete):
    assert publish(api("ilg-a"), complete).json()["code"] == "wrong-state"
    stage.submit(complete)
    stage.review(complete)
    answers = {name: publish(api(name), complete).status_code for name in ("lab", "observer", None)}
    assert answers == {"lab": 403, "observer": 404, None: 401}
    assert not Job.objects.filter(kind="publish").exists()


def test_pressed_twice_it_gives_one_release(api, stage, approved):
    assert [publish(api(name), approved).status_code for name in ("ilg-a", "ilg-b")] == [202, 202]
    assert Job.objects.filter(kind="publish").count() == 1
    stage.run_jobs()
    assert publish(api("ilg-a"), approved).status_code == 409
    assert Dataset.objects.count() == 1


def test_an_approval_revoked_during_the_build_publishes_nothing(
    stage, users, approved, monkeypatch
):
    def revoked_and_approved_again(content):
        states.reopen(actor=users["ilg-b"], experiment=approved, reason="A doubt")
        stage.submit(approved)
        stage.review(approved)
        return verify(content)

    monkeypatch.setattr(publishing, "verify", revoked_and_approved_again)
    publishing.publish(actor=users["ilg-a"], experiment=approved)
    stage.run_jobs()
    assert (state_of(approved), Dataset.objects.count()) == ("approved", 0)
    assert approved.reviews.count() == 2


def test_scores_that_do_not_follow_from_the_votes_are_never_published(
    api, web, stage, approved, settings
):
    analysis, sound = approved.analysis, approved.analysis.stored_result_id
    analysis.result["stimuli"][0]["mos"] += 0.01
    analysis.stored_result_id = Blob.store_json(analysis.result)
    analysis.save()
    publish(api("ilg-a"), approved)
    for _ in range(settings.JOB_MAX_ATTEMPTS):
        jobs.run(Job.objects.get(kind="publish").pk)
    assert (state_of(approved), Dataset.objects.count()) == ("approved", 0)
    build = api("lab").get(f"/api/v1/experiments/{approved.pk}/publish/").json()
    assert (build["status"], "does not verify" in build["error"]) == ("failed", True)
    assert "could not be built" in web("ilg-a").get(approved.get_absolute_url()).text

    analysis.stored_result_id = sound
    analysis.save()
    publish(api("ilg-a"), approved)
    stage.run_jobs()
    assert state_of(approved) == "published"


def test_a_closed_campaign_publishes_nothing(api, sandbox, approved):
    sandbox.phase = Phase.CLOSED
    sandbox.save()
    assert publish(api("ilg-a"), approved).json()["code"] == "campaign-closed"


def test_the_campaign_is_told_once_with_the_hash(api, stage, approved, new_mail):
    new_mail()
    publish(api("ilg-a"), approved)
    stage.run_jobs()
    mails = new_mail()
    told = sorted(mail.to[0].removesuffix("@example.org") for mail in mails)
    assert told == ["ilg-b", "lab", "lab-b", "observer", "proponent-a", "proponent-b"]
    assert mails[0].subject == "SIM version 1 is published"
    assert approved.datasets.get().sha256 in mails[0].body


def test_a_labs_own_ids_and_a_discards_reason_reach_no_file(api, stage, experiment):
    votes = simulated_votes(subjects=26, random_voters=1)
    own = tuple(Subject(f"private-{number}") for number in range(26))
    stage.upload(experiment, replace(votes, subjects=own))
    decisions.decide(
        actor=stage.users["lab"],
        experiment=experiment,
        member=experiment.analysis.roster[3],
        action="discard",
        category="vision",
        reason="private: has a cataract",
    )
    files = files_of(Blob.load(stage.release(experiment).sha256))
    assert [name for name, content in files.items() if b"private" in content] == []
    subject = json.loads(files["screening.json"])["subjects"][3]
    assert (subject["id"], subject["status"], subject["category"]) == ("4", "discarded", "vision")


def test_a_correction_is_a_new_version_and_leaves_the_first_as_it_was(api, dataset, correct):
    first = api("observer").get(f"/api/v1/datasets/{dataset.pk}/download/").content
    second = correct(dataset.experiment)
    listed = api("observer").get("/api/v1/datasets/").json()["results"]
    assert [(one["version"], one["status"]) for one in listed] == [
        (2, "current"),
        (1, "superseded"),
    ]
    assert api("observer").get(listed[1]["download"]).content == first
    assert b"A viewer was left out" in files_of(Blob.load(second.sha256))["report.html"]


def test_the_page_offers_publishing_to_the_ilg_and_follows_the_build(web, stage, approved):
    ilg, page, poll = (
        web("ilg-a"),
        approved.get_absolute_url(),
        f"/experiments/{approved.pk}/publishing/",
    )
    action = f"/experiments/{approved.pk}/publish/"
    assert action in ilg.get(page).text
    assert action not in web("lab").get(page).text
    assert "being built" in ilg.post(action, follow=True).text
    assert ilg.get(poll).status_code == 204
    stage.run_jobs()
    assert ilg.get(poll)["HX-Refresh"] == "true"
    assert approved.datasets.get().get_absolute_url() in ilg.get(page).text
