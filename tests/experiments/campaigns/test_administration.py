from datetime import timedelta

import pytest
from django.utils import timezone

from experiments.campaigns.services import campaigns
from experiments.common.errors import NotAllowed
from experiments.models import Campaign, Job, JobStatus, Phase
from screening.plans import PLANS

NEW, QUEUE = "/administration/new-campaign/", "/administration/queue/"
MEMBERS = "/administration/campaigns/sandbox/"


def roles(campaign):
    return dict(campaign.participations.values_list("organisation__slug", "role"))


def job(status, minutes_ago=0):
    made = Job.objects.create(kind="upload", queue="uploads", status=status, error="It broke.")
    Job.objects.filter(pk=made.pk).update(
        created_at=timezone.now() - timedelta(minutes=minutes_ago)
    )
    return made


@pytest.mark.parametrize("preset", PLANS)
def test_a_campaign_starts_with_a_copy_of_its_preset(web, preset):
    fields = {"title": "UHD Phase 2", "preset": preset, "phase": "planning"}
    assert web("admin").post(NEW, fields).url == "/administration/campaigns/uhd-phase-2/"
    campaign = Campaign.objects.get()
    assert (campaign.plan, campaign.phase, campaign.simulated) == (PLANS[preset], "planning", False)
    assert campaign.events.get().actor.username == "admin"


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"title": "SANDBOX"}, "exists already"),
        ({"title": "Other", "slug": "sandbox"}, "already has the short name"),
    ],
)
def test_a_campaign_needs_a_title_or_short_name_of_its_own(web, sandbox, fields, cause):
    page = web("admin").post(NEW, fields | {"preset": "mm", "phase": "testing"})
    assert cause in page.text
    assert Campaign.objects.get().plan == PLANS["p913"]


def test_roles_are_given_changed_and_taken_away_each_with_an_entry_in_the_history(web, sandbox):
    expected = roles(sandbox) | {"outsider": "lab", "lab-b": "ilg"}
    del expected["observer"]
    fields = {"role-outsider": "lab", "role-lab-b": "ilg", "initial-role-observer": "observer"}
    web("admin").post(MEMBERS, fields)
    assert roles(sandbox) == expected
    assert {event.summary for event in sandbox.events.all()} == {
        "gave Outsider the role Lab",
        "gave Lab-B the role ILG",
        "removed Observer from the campaign",
    }


def test_saving_a_stale_page_does_not_let_a_removed_organisation_back_in(web, sandbox):
    sandbox.participations.filter(organisation__slug="lab").delete()
    web("admin").post(MEMBERS, {"role-lab": "lab", "initial-role-lab": "lab"})
    assert "lab" not in roles(sandbox)


def test_access_can_be_ended_in_a_closed_campaign(web, sandbox):
    Campaign.objects.update(phase=Phase.CLOSED)
    fields = {"initial-role-ilg-a": "ilg", "initial-role-ilg-b": "ilg"}
    assert "nobody can review" in web("admin").post(MEMBERS, fields, follow=True).text


def test_editing_the_title_keeps_the_short_name(web, sandbox):
    web("admin").post(f"{MEMBERS}edit/", {"title": "Trials", "slug": "trials"})
    assert Campaign.objects.values_list("slug", "title").get() == ("sandbox", "Trials")


@pytest.mark.parametrize("path", ["/administration/", NEW, MEMBERS, f"{MEMBERS}edit/", QUEUE])
def test_only_the_administrator_opens_these_pages(web, sandbox, path):
    assert web("admin").get(path).status_code == 200
    assert web("ilg-a").get(path).status_code == web("ilg-a").post(path).status_code == 403
    assert web(None).get(path).status_code == 302


def test_the_service_itself_refuses_the_ilg(users, sandbox):
    with pytest.raises(NotAllowed):
        campaigns.set_roles(actor=users["ilg-a"], campaign=sandbox, roles={})


def test_the_queue_page_names_the_oldest_waiting_job(web):
    admin = web("admin")
    job(JobStatus.DONE, 90), job(JobStatus.RUNNING, 60)
    assert "No job is waiting" in admin.get(QUEUE).text
    job(JobStatus.QUEUED)
    assert "That is long" not in admin.get(QUEUE).text
    oldest = job(JobStatus.QUEUED, 12)
    page = admin.get(QUEUE).text
    assert f"upload job {oldest.pk}, was queued 12\xa0minutes ago" in page
    assert "That is long" in page


def test_failed_jobs_say_why_and_are_retried_singly_or_all(web):
    admin = web("admin")
    first, _, done = job(JobStatus.FAILED), job(JobStatus.FAILED), job(JobStatus.DONE)
    assert "It broke." in admin.get(QUEUE).text
    for chosen in (first.pk, done.pk, 10**30, "none"):
        admin.post(QUEUE, {"job": chosen})
    assert [each.status for each in Job.objects.all()] == ["queued", "failed", "done"]
    admin.post(QUEUE)
    assert [each.status for each in Job.objects.all()] == ["queued", "queued", "done"]
