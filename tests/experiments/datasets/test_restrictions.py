"""Purchased sources, and supersets, which must not give away their sources' scores."""

import pytest

from experiments.comparison.services import supersets
from experiments.models.planning import Purchase
from experiments.planning.services import designs, pools, sources
from screening.planning.simulated import simulated_votes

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


@pytest.fixture
def superset(stage, users, sandbox, dataset):
    other = stage.register(sandbox, "TWO", method="acr")
    stage.upload(other, simulated_votes(first_subject=30, experiment="TWO"))
    choices = supersets.Choices("Both", [dataset, stage.release(other)], ["1", "2"])
    made = supersets.propose(actor=users["ilg-a"], campaign=sandbox, code="ALL", choices=choices)
    supersets.approve(actor=users["ilg-b"], superset=made, digest=made.digest)
    supersets.publish(actor=users["ilg-a"], superset=made)
    stage.run_jobs()
    made.refresh_from_db()
    return made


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
