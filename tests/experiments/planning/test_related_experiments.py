"""What one experiment, or a change of roles, does to the others."""

import pytest

from experiments.campaigns.services import campaigns
from experiments.models import Phase, Role
from experiments.planning.services import phases
from experiments.workflow.services import corrections, states
from screening.planning.simulated import simulated_votes
from screening.plans import PLANS


@pytest.fixture
def pair(stage, call, monkeypatch):
    """Two experiments with votes, and a way to tie either to the source Harbour."""
    monkeypatch.setattr("experiments.releases.rendering.to_svg", lambda spec, width: "")
    campaign = stage.campaign("avhd", "AVHD", plan="avhd")
    campaign.plan_values = PLANS["avhd"].edited({"required": 6}).to_json()
    campaign.save()
    source = call("proponent-a", "post", "campaigns/avhd/sources", name="Harbour")["id"]
    first, second = (stage.register(campaign, code, method="acr") for code in "AB")
    for experiment in (first, second):
        stage.upload(experiment, simulated_votes(subjects=6))

    def tie(experiment):
        src = experiment.analysis.votes.stimuli[0].src
        call("proponent-a", "patch", f"experiments/{experiment.pk}/design", sources={src: source})

    # The overlap is "not stated" for as long as some SRC has no source.
    srcs = {clip.src for clip in second.analysis.votes.stimuli}
    own = {
        src: call("proponent-a", "post", "campaigns/avhd/sources", name=src)["id"] for src in srcs
    }
    call("proponent-a", "patch", f"experiments/{second.pk}/design", sources=own)
    tie(second)
    return first, second, tie


def test_an_overlap_ends_with_a_rejection_and_returns_when_that_is_revoked(pair, stage, rule):
    first, second, tie = pair
    tie(first)
    stage.submit(first)
    stage.review(first, "reject")
    assert rule(second, "source-overlap")["status"] == "met"
    states.reopen(actor=stage.users["ilg-a"], experiment=first, reason="Too harsh.")
    assert rule(second, "source-overlap")["status"] == "deviation"


def test_an_overlap_ends_with_the_correction_that_made_it(pair, stage, rule):
    first, second, tie = pair
    stage.release(first)
    corrections.open_correction(actor=stage.users["ilg-a"], experiment=first, reason="Sources.")
    tie(first)
    assert rule(second, "source-overlap")["status"] == "deviation"
    corrections.cancel_correction(actor=stage.users["ilg-a"], experiment=first)
    assert rule(second, "source-overlap")["status"] == "met"


@pytest.mark.parametrize("role", ["", Role.OBSERVER, Role.LAB])
def test_secrets_stay_secret_when_their_owner_leaves_the_ilg(stage, avhd, call, role):
    hidden = stage.register(avhd, "HIDDEN", by="ilg-a", labs=["proponent-a"])
    pool = call("ilg-a", "post", "campaigns/avhd/sources", name="Unseen")["pool"]
    call("ilg-a", "post", f"source-pools/{pool}/finalise")
    roles = {stage.organisations["ilg-a"]: role}
    campaigns.set_roles(actor=stage.users["admin"], campaign=avhd, roles=roles)
    call("proponent-a", "get", f"experiments/{hidden.pk}", 404)
    assert call("proponent-a", "get", "campaigns/avhd")["progress"] == {}
    assert call("proponent-a", "get", "campaigns/avhd/sources")["count"] == 0
    assert call("ilg-b", "get", "campaigns/avhd/sources")["count"] == 1


def test_a_code_shared_in_secret_does_not_freeze_the_experiment_that_had_it(stage, avhd, call):
    first = stage.register(avhd, "SAME", by="ilg-a")
    stage.register(avhd, "SAME")
    phases.move_to(actor=stage.users["ilg-a"], campaign=avhd, phase=Phase.TESTING)
    assert call("ilg-a", "patch", f"experiments/{first.pk}", title="New")["title"] == "New"
