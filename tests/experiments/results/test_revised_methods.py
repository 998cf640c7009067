"""Work that an earlier revision of the methods analysed, and the common set in the portal."""

from dataclasses import replace
from unittest import mock

import pytest
from django.urls import reverse

from experiments.datasets.services import publishing
from experiments.models import Blob, Experiment
from experiments.planning.services import common_sets, designs
from experiments.releases.verification import verify
from screening.planning.simulated import simulated_votes
from tests.screening.helpers import simulated_table, votes_of, with_retouched_copies

COPIES = votes_of(with_retouched_copies(simulated_table(), 2), hrcs=8)


def first_revision():
    todays = Experiment.settings.fget
    settings = property(lambda experiment: replace(todays(experiment), revision=1))
    return mock.patch.object(Experiment, "settings", settings)


@pytest.fixture
def earlier(stage, experiment):
    """Collecting, with two near copies whom the first revision took for valid."""
    with first_revision():
        stage.upload(experiment, COPIES)
    assert experiment.analysis.valid == 24
    return experiment


def test_collecting_work_takes_todays_methods_at_its_next_change_and_is_told(
    earlier, lab, owner, web, new_mail
):
    assert lab.screening["revision"] == 1
    owner.patch(description="Changed.")
    assert (lab.screening["revision"], lab.screening["quota"]["valid"]) == (2, 22)
    assert "methods have been revised" in web("lab").get(earlier.get_absolute_url()).text
    assert "methods-revised" in [one["action"] for one in lab.get("history/").json()["results"]]
    assert {one.to[0] for one in new_mail()} == {"lab@example.org", "proponent-a@example.org"}


def test_an_upload_blames_the_revision_and_not_its_own_votes(earlier, stage):
    top_up = replace(simulated_votes(subjects=1, first_subject=25), stimuli=COPIES.stimuli)
    findings = stage.upload(earlier, top_up).findings
    changes = [one["message"] for one in findings if one["code"] == "verdict-changed"]
    assert len(changes) == 2 and all(one.endswith("the methods were revised.") for one in changes)


def test_a_submission_that_the_revision_blocks_leaves_the_cause_on_the_page(earlier, lab):
    assert lab.post("submit/").json()["code"] == "quota-unmet"
    assert lab.get().json()["headline"] == "22 of 24 valid subjects: run 2 more"


def test_nobody_is_told_where_no_verdict_moves(stage, experiment, owner, new_mail):
    with first_revision():
        stage.upload(experiment, simulated_votes())
    owner.patch(description="Changed.")
    assert owner.screening["revision"] == 2 and new_mail() == []


def test_submitted_work_stays_as_it_was_and_its_reviewer_learns_what_would_differ(
    earlier, stage, users, web
):
    with first_revision():
        stage.submit(earlier)
    page = web("ilg-a").get(reverse("review", args=[earlier.pk])).text
    assert "would judge 2 subjects otherwise, leaving 22 valid" in page
    stage.review(earlier)
    publishing.publish(actor=users["ilg-a"], experiment=earlier)
    stage.run_jobs()
    outcome = verify(Blob.load(earlier.datasets.get().archive_id))
    assert outcome.verified and [one.code for one in outcome.findings] == [
        "release-methods-revised"
    ]


def test_the_campaigns_common_set_is_scored_apart(stage, users, web):
    campaign, votes = stage.campaign("mm", "Multimedia", plan="mm"), simulated_votes("acr-hr")
    proposed = common_sets.propose(
        actor=users["ilg-a"], campaign=campaign, format_group="VGA", clips=votes.stimuli[40:]
    )
    common_sets.settle(actor=users["ilg-a"], common_set=proposed)
    experiment = stage.register(campaign, "V1")
    designs.change_design(actor=users["proponent-a"], experiment=experiment, format_group="VGA")
    stage.upload(experiment, votes)
    rows = [row for row in experiment.analysis.result["hrcs"] if row["hrc"] == "1"]
    by_src = votes.value.reshape(6, 8, 24)[:, 1]
    assert [row["common"] for row in rows] == [False, True]
    assert [row["mos"] for row in rows] == pytest.approx([by_src[:5].mean(), by_src[5].mean()])
    assert (
        "Common set" in web("lab").get(reverse("scores", args=[experiment.pk]) + "?per=hrcs").text
    )
    assert verify(Blob.load(stage.release(experiment).archive_id)).verified
