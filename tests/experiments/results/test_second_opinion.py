import pytest

from experiments.common import jobs
from experiments.models import AuditEvent, Job, JobStatus, Phase
from screening.planning.simulated import simulated_votes
from tests.screening.helpers import plain_lpcc, table_of

VOTES = simulated_votes(random_voters=1, first_subject=101)


@pytest.fixture
def screened(stage, experiment):
    stage.upload(experiment, VOTES)
    return experiment


def route(experiment, name):
    return f"/api/v1/experiments/{experiment.pk}/{name}/"


def page(experiment, name="second-opinion"):
    return f"/experiments/{experiment.pk}/{name}/"


def test_the_api_gives_every_rules_verdict_and_both_scores(api, screened):
    opinion = api("ilg-a").get(route(screened, "second-opinion")).json()
    last, table = opinion["subjects"][-1], table_of(VOTES)
    assert (last["id"], last["verdicts"]["avhd"]["status"]) == ("124", "rejected")
    assert set(last["verdicts"]) == {"lpcc", "lpcc-hrc", "avhd", "bt500", "bt1788", "relative"}
    assert last["inconsistency"] > 1 and opinion["digest"] == screened.analysis.digest
    assert [row["with_rejected"] for row in opinion["scores"]] == pytest.approx(table.mean(axis=1))


def test_a_labs_own_ids_are_not_shown_to_the_owner(stage, api, web, experiment):
    votes = simulated_votes(first_subject=7101)
    votes.value[votes.subject == 1] = votes.value[votes.subject == 0]
    stage.upload(experiment, votes)
    for address in (
        route(experiment, "second-opinion"),
        route(experiment, "second-opinion/threshold"),
    ):
        assert "identical to subject 7101" in api("lab").get(address).text
        assert "identical to subject 1 " in api("proponent-a").get(address).text
    assert "subject 7102" in web("lab").get(page(experiment)).text
    assert "subject 2." in web("proponent-a").get(page(experiment)).text


def test_trying_a_threshold_changes_nothing(api, screened):
    before = screened.analysis.digest, AuditEvent.objects.count()
    trial = api("ilg-a").get(route(screened, "second-opinion/threshold"), {"r1": 0.9}).json()
    falling = {str(int(number) + 100) for number in plain_lpcc(table_of(VOTES), 0.9)}
    assert {row["id"] for row in trial["subjects"]} == falling and len(falling) > 1
    screened.refresh_from_db()
    assert (screened.analysis.digest, AuditEvent.objects.count()) == before


@pytest.mark.parametrize("asked", [{"r1": "2"}, {"r1": "nan"}, {"r1": "x"}, {"rule": "bt500"}])
def test_a_threshold_that_is_none_is_named(api, web, screened, asked):
    answer = api("lab").get(route(screened, "second-opinion/threshold"), asked)
    assert answer.status_code == 400 and list(answer.json()["fields"]) == list(asked)
    assert "the default is shown" in web("lab").get(page(screened), asked).text


def test_the_page_answers_without_a_script(web, screened):
    shown = web("ilg-a").get(page(screened), {"r1": "-0.5", "rule": "avhd"}).text
    assert "At -0.5, nobody would fall: 24 of 24 valid, the quota is met." in shown
    assert "With the rejected subjects, scores move by at most" in shown


def test_the_opinion_follows_new_votes(stage, api, screened):
    address = route(screened, "second-opinion")
    assert len(api("lab").get(address).json()["subjects"]) == 24
    stage.upload(screened, simulated_votes(subjects=1, first_subject=200))
    assert len(api("lab").get(address).json()["subjects"]) == 25


def test_a_worker_runs_the_scramble_test_once_and_reports_its_progress(
    stage, api, web, screened, monkeypatch
):
    address, shares, report = route(screened, "scramble-test"), [], jobs.report_progress
    monkeypatch.setattr(
        jobs, "report_progress", lambda job, share: report(job, shares.append(share) or share)
    )
    assert api("ilg-a").get(address).json()["status"] == "not_started"
    started = api("ilg-a").post(address)
    assert (started.status_code, started.json()["status"]) == (202, "queued")
    assert "<progress" in web("ilg-a").get(page(screened)).text
    web("lab").post(page(screened, "scramble-test"))
    stage.run_jobs()
    assert Job.objects.filter(kind="scramble").count() == 1
    assert len(shares) > 10 and shares == sorted(shares) and shares[-1] == 1
    sentence = "A random voter would have been caught in 1,000 of 1,000 trials."
    assert api("lab").get(address).json()["result"]["sentence"] == sentence
    assert sentence in web("ilg-a").get(page(screened, "review")).text


def test_new_votes_call_for_a_new_scramble_test(stage, api, screened):
    api("lab").post(route(screened, "scramble-test"))
    stage.upload(screened, simulated_votes(subjects=1, first_subject=200))
    assert api("lab").get(route(screened, "scramble-test")).json()["status"] == "not_started"


def test_a_failed_scramble_test_says_why_and_can_be_run_again(api, web, screened):
    api("lab").post(route(screened, "scramble-test"))
    Job.objects.filter(kind="scramble").update(status=JobStatus.FAILED, error="The worker died.")
    assert "The worker died." in web("lab").get(page(screened)).text
    assert api("lab").post(route(screened, "scramble-test")).json()["status"] == "queued"


def test_a_closed_campaign_starts_no_scramble_test(api, web, screened):
    screened.campaign.phase = Phase.CLOSED
    screened.campaign.save()
    assert api("ilg-a").post(route(screened, "scramble-test")).status_code == 409
    part = web("ilg-a").post(page(screened, "scramble-test"), headers={"HX-Request": "true"})
    assert "The campaign is closed" in part.text and "<html" not in part.text


def test_without_votes_there_is_no_opinion_and_the_page_says_what_to_do(api, web, experiment):
    assert api("lab").get(route(experiment, "second-opinion")).status_code == 409
    assert api("lab").post(route(experiment, "scramble-test")).status_code == 409
    assert "Upload them first" in web("lab").get(page(experiment)).text


@pytest.mark.parametrize("name", ["second-opinion", "second-opinion/threshold", "scramble-test"])
def test_others_in_the_campaign_see_nothing(api, web, screened, name):
    assert api("proponent-b").get(route(screened, name)).status_code == 404
    assert web("proponent-b").get(page(screened, name)).status_code == 404


def test_the_scores_page_of_a_2afc_test_gives_fit_position_pairs_and_labs(stage, sandbox, web):
    experiment = stage.register(sandbox, "PC", method="2afc", labs=("lab", "lab-b"))
    for lab, first in (("lab", 1), ("lab-b", 13)):
        votes = simulated_votes("2afc", srcs=2, hrcs=3, subjects=12, first_subject=first)
        stage.upload(experiment, votes, by=lab)
    shown = web("ilg-a").get(page(experiment, "scores")).text
    assert all(
        part in shown for part in ("Deviance", "(or left) clip", "A won", "of 6 comparisons")
    )
    assert "no second opinion" in web("ilg-a").get(page(experiment)).text
