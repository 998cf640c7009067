"""Whoever ever could see the scores is not blind. What was sent before stays so."""

import pytest

from experiments.campaigns.services import campaigns
from experiments.models.planning import Purchase
from experiments.planning.services import designs, pools, sources
from experiments.uploads.services import uploads
from experiments.workflow.services import experiments
from tests.experiments.comparison.test_models import blind
from tests.screening.labs.simulated import outputs_csv


def test_a_lab_that_is_taken_off_is_not_blind(stage, users, run, send, results):
    experiment = run("A", labs=["lab", "proponent-a"])
    experiments.edit(actor=users["ilg-a"], experiment=experiment, labs=[stage.organisations["lab"]])
    send("Alpha", outputs_csv("A"))
    send("Beta", outputs_csv("A"))
    stage.release(experiment)
    assert (blind(results), blind(results, "Beta")) == ({"A": False}, {"A": True})


def test_a_former_ilg_is_blind_only_to_the_votes_that_came_later(
    stage, users, sandbox, run, send, results
):
    early = run("A")
    for role in ("ilg", "", "proponent"):
        roles = {stage.organisations["proponent-a"]: role}
        campaigns.set_roles(actor=users["admin"], campaign=sandbox, roles=roles)
    late = run("B")
    send("Alpha", outputs_csv())
    stage.release(early), stage.release(late)
    assert blind(results) == {"A": False, "B": True}


def test_a_former_buyer_is_not_blind(stage, users, sandbox, run, send, results):
    ilg, experiment = users["ilg-a"], run("A")
    source = sources.add_source(actor=ilg, campaign=sandbox, values={"name": "Bay", "seller": "S"})
    designs.change_design(actor=ilg, experiment=experiment, sources={"1": source.pk})
    stage.release(experiment)
    for buyers in (["proponent-a"], []):
        pools.set_buyers(actor=ilg, purchase=Purchase.objects.get(), buyers=buyers)
    send("Alpha", outputs_csv("A"))
    send("Beta", outputs_csv("A"))
    assert (blind(results), blind(results, "Beta")) == ({"A": False}, {"A": True})


def reordered(text):
    header, *rows = text.splitlines()
    return "\n".join([header, *reversed(rows)])


@pytest.mark.parametrize(
    ("before", "after", "stays_blind"),
    [
        ([outputs_csv("A")], reordered(outputs_csv("A")), True),
        ([outputs_csv("A")], outputs_csv("A", skip=[("A", 2, 3)]), False),
        ([outputs_csv("A"), outputs_csv("A", noise=0.8)], outputs_csv("A"), False),
    ],
    ids=["unchanged", "a bad clip dropped", "back to the better one"],
)
def test_rows_sent_again_stay_blind_if_unchanged(
    send, publish, results, before, after, stays_blind
):
    for text in before:
        send("Alpha", text)
    publish("A")
    send("Alpha", after)
    assert blind(results) == {"A": stays_blind}


def test_a_lab_that_saw_only_withdrawn_votes_is_not_blind(stage, users, run, send, results):
    ilg, experiment = users["ilg-a"], run("A")
    upload = uploads.withdraw(actor=ilg, upload=experiment.uploads.get(), reason="For a while")
    for labs in (["proponent-a"], ["lab"]):
        named = [stage.organisations[slug] for slug in labs]
        experiments.edit(actor=ilg, experiment=experiment, labs=named)
    uploads.reread(actor=ilg, upload=upload)
    send("Alpha", outputs_csv("A"))
    stage.release(experiment)
    assert blind(results) == {"A": False}
