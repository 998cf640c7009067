"""Purchased sources, and supersets, which must not give away their sources' scores."""

import pytest

from experiments.models.planning import Purchase
from experiments.planning.services import designs, pools, sources
from experiments.workflow.services import corrections
from screening.planning.simulated import simulated_votes
from tests.sheets import sheet

BOUGHT = {"name": "Harbour", "purchased": True, "seller": "A stock agency", "cost": "900 EUR"}
NEXT_CENTURY = {"public_from": "2101-01-01T00:00:00Z"}


def make_public(api, dataset, body=None):
    return api("ilg-a").post(f"/api/v1/datasets/{dataset.pk}/public/", body)


def test_purchased_sources_keep_a_dataset_to_their_buyers(api, stage, users, complete, new_mail):
    def sell_to(*buyers):
        pools.set_buyers(actor=users["ilg-a"], purchase=Purchase.objects.get(), buyers=buyers)

    def downloaders():
        address = f"/api/v1/datasets/{dataset.pk}/download/"
        return {name for name in users if api(name).get(address).status_code == 200}

    owner = users["proponent-a"]
    source = sources.add_source(actor=owner, campaign=complete.campaign, values=BOUGHT)
    designs.change_design(actor=owner, experiment=complete, sources={"1": source.pk})
    sell_to("proponent-a")
    dataset = stage.release(complete)
    assert downloaders() == {"ilg-a", "ilg-b", "proponent-a"}
    told = {mail.to[0] for mail in new_mail() if dataset.sha256 in mail.body}
    assert told == {"ilg-b@example.org", "proponent-a@example.org"}
    assert make_public(api, dataset).json()["code"] == "purchased-sources"
    sell_to("proponent-a", "proponent-b")
    assert downloaders() == {"ilg-a", "ilg-b", "proponent-a", "proponent-b"}


def test_a_superset_is_never_public_before_its_sources(api, superset):
    first, second = superset.sources.all()
    make_public(api, first)
    make_public(api, second, NEXT_CENTURY)
    assert make_public(api, superset.dataset).json()["code"] == "source-not-public"
    assert make_public(api, superset.dataset, NEXT_CENTURY).status_code == 200
    later = make_public(api, second, {"public_from": "2102-01-01T00:00:00Z"})
    called_off = api("ilg-a").delete(f"/api/v1/datasets/{second.pk}/public/")
    assert later.json()["code"] == called_off.json()["code"] == "superset-public"


def test_withdrawing_a_source_calls_off_its_supersets_date(api, web, superset, dataset):
    for each in (*superset.sources.all(), superset.dataset):
        make_public(api, each, NEXT_CENTURY)
    api("ilg-a").post(f"/api/v1/datasets/{dataset.pk}/withdraw/", {"reason": "Faulty display"})
    record = api("lab").get(f"/api/v1/datasets/{superset.dataset.pk}/").json()
    assert (record["experiment"], record["public_from"]) == (None, None)
    assert record["marks"] == ["SIM version 1 has been withdrawn."]
    assert record["marks"][0] in web("lab").get(superset.dataset.get_absolute_url()).text


@pytest.fixture
def untied(stage, users, complete):
    """Version 1 uses a purchased source. Its correction no longer names it."""
    owner = users["proponent-a"]
    source = sources.add_source(actor=owner, campaign=complete.campaign, values=BOUGHT)
    designs.change_design(actor=owner, experiment=complete, sources={"1": source.pk})
    first = stage.release(complete)
    corrections.open_correction(actor=owner, experiment=complete, reason="Wrong source")
    designs.change_design(actor=owner, experiment=complete, sources={"1": None})
    return first, stage.release(complete)


def lift(api, dataset, by="ilg-a", reason="It never used that source."):
    return api(by).post(f"/api/v1/datasets/{dataset.pk}/lift-restriction/", {"reason": reason})


def status_for(api, name, dataset):
    return api(name).get(f"/api/v1/datasets/{dataset.pk}/download/").status_code


def test_a_version_inherits_a_restriction_until_the_ilg_lifts_it(api, untied, complete, correct):
    first, second = untied
    assert status_for(api, "proponent-b", second) == 404
    assert make_public(api, second).json()["code"] == "purchased-sources"
    assert lift(api, second, by="proponent-a").status_code == 403
    assert lift(api, second, reason=" ").status_code == 400
    assert lift(api, first).json()["code"] == "nothing-to-lift"

    assert lift(api, second).json()["restricted"] is False
    assert [status_for(api, "proponent-b", each) for each in untied] == [404, 200]
    assert complete.events.get(action="restriction-lifted").reason == "It never used that source."
    assert status_for(api, "proponent-b", correct(complete)) == 200


def test_a_restriction_passes_through_a_withdrawn_version(api, untied, complete, correct):
    api("ilg-a").post(f"/api/v1/datasets/{untied[1].pk}/withdraw/", {"reason": "Faulty"})
    assert status_for(api, "proponent-b", correct(complete)) == 404


def test_a_superset_is_restricted_while_a_source_is(api, untied, pooled_with):
    pooled = pooled_with(untied[1]).dataset
    assert lift(api, pooled).json()["code"] == "nothing-to-lift"
    lift(api, untied[1])
    assert status_for(api, "proponent-b", pooled) == 404
    lift(api, pooled)
    assert status_for(api, "proponent-b", pooled) == 200


def test_a_lab_learns_a_purchased_sources_name_only_once_that_is_submitted(
    api, web, stage, users, sandbox
):
    owner = users["proponent-a"]
    experiment = stage.register(sandbox, "SIM", labs=["proponent-b", "lab"])
    stage.upload(experiment, simulated_votes())

    def buy_and_tie(name, src):
        source = sources.add_source(actor=owner, campaign=sandbox, values=BOUGHT | {"name": name})
        designs.change_design(actor=owner, experiment=experiment, sources={src: source.pk})

    def known_to(who):
        places = (
            web(who).get(f"/experiments/{experiment.pk}/design/"),
            api(who).get(f"/api/v1/experiments/{experiment.pk}/design/sheet/"),
        )
        return [[name for name in ("Harbour", "Meadow") if name in one.text] for one in places]

    buy_and_tie("Harbour", "1")
    assert (known_to("proponent-b"), known_to("proponent-a")) == ([[], []], [["Harbour"]] * 2)
    stage.release(experiment)
    corrections.open_correction(actor=owner, experiment=experiment, reason="One more source")
    buy_and_tie("Meadow", "2")
    assert known_to("proponent-b") == [["Harbour"]] * 2
    assert "Meadow" not in api("lab-b").get("/api/v1/campaigns/sandbox/sources/").text


def test_a_tie_outlives_the_withdrawal_of_its_votes(api, stage, users, experiment, lab, owner):
    upload = lab.upload(sheet())
    source = sources.add_source(
        actor=users["proponent-a"], campaign=experiment.campaign, values=BOUGHT
    )
    owner.client.patch(f"{owner.root}design/", {"sources": {"1": source.pk}}, format="json")
    lab.act_on(upload, "withdraw", reason="Wrong file")
    owner.client.patch(f"{owner.root}design/", {"frame_rate": 25}, format="json")
    lab.upload(sheet(seed=1))
    assert status_for(api, "proponent-b", stage.release(experiment)) == 404


def test_a_purchase_can_gain_buyers_after_its_source_has_gone(api, users, untied):
    purchase = Purchase.objects.get()
    sources.remove_source(actor=users["proponent-a"], source=purchase.sources.get())
    api("ilg-a").patch(f"/api/v1/purchases/{purchase.pk}/", {"buyers": ["lab"]}, format="json")
    assert status_for(api, "lab", untied[0]) == 200
