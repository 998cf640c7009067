"""Seeded random sequences of a campaign's ordinary actions keep its invariants.

VQEG_WALKS=200 tries more seeds than the suite has time for.
"""

import copy
import os

import pytest
from django.db import transaction

from experiments.models import Blob, Dataset, Upload
from experiments.releases.verification import verify
from tests.experiments.long_life import deeds
from tests.experiments.long_life.world import BOUGHT, QUOTA, SECRET, World
from tests.stored import places_holding

STEPS, STEPS_BETWEEN_WAYS_ON = 60, 20
SEEDS = range(int(os.environ.get("VQEG_WALKS", 3)))


def nothing_secret_is_visible(world):
    hidden = [SECRET] * world.planning + [BOUGHT] * (not world.bought_is_known)
    routes = ["campaigns/long/sources/", "campaigns/long/history/"]
    routes += [f"{account.path}design/sheet/" for account in world.experiments]
    for name in ("lab", "proponent-b", "ilg-b"):
        if hidden and world.roles[name] != "ilg":
            seen = "".join(world.clients[name].get(f"/api/v1/{route}").text for route in routes)
            assert not [marker for marker in hidden if marker in seen], name


def nothing_restricted_is_served(world):
    for name in (None, "lab", "proponent-b", "ilg-b"):
        if any(world.restricted.values()) and world.roles.get(name) != "ilg":
            listed = world.must(name, "datasets/?page_size=100", "get")["results"]
            assert not [one["id"] for one in listed if world.restricted[one["id"]]], name


def no_corrected_version_comes_back(world):
    newest = {}
    for dataset in world.read("datasets/?page_size=100")["results"]:
        if newest.setdefault(dataset["code"], dataset) is not dataset:
            assert dataset["status"] != "current"
            assert dataset["public"] or dataset["public_from"] is None


def nobody_counts_twice(world):
    for account in world.experiments:
        counted = Upload.objects.filter(experiment=account.id).exclude(position=None)
        people = set().union(*(account.people_in[upload.pk] for upload in counted))
        subjects = world.read(f"{account.path}screening/")["subjects"]
        assert sorted((row["lab"], int(row["id"])) for row in subjects) == sorted(people)


def nothing_erased_is_anywhere(world):
    assert not world.erased or places_holding(*world.erased) == set()


def there_is_a_way_on(world):
    """Publish every experiment from where it stands, and then take all that back."""
    trial = copy.copy(world)
    for name in ("experiments", "roles", "restricted", "random"):
        setattr(trial, name, copy.deepcopy(getattr(world, name)))
    with transaction.atomic():
        trial.ask("ilg-a", "campaigns/long/phase/", phase="testing")
        trial.set_role("lab-b", "lab")
        for account in trial.experiments:
            drive_to_publication(trial, account)
        transaction.set_rollback(True)


def drive_to_publication(world, account):
    def state():
        return world.read(account.path)["state"]

    if state() in ("rejected", "abandoned"):
        world.must("ilg-a", f"{account.path}reopen/", **deeds.REASON)
    if state() == "collecting":
        labs = {*world.read(account.path)["labs"], "lab-b"}
        world.must("ilg-a", account.path, "patch", labs=sorted(labs))
        assert world.send_votes(account, "lab-b", range(21, 21 + QUOTA)), world.refusal
        assert world.submit(account, "lab-b"), world.refusal
    if state() == "submitted":
        assert world.review(account, "ilg-a"), world.refusal
    world.publish(account)
    assert state() == "published"


@pytest.mark.parametrize("seed", SEEDS)
def test_a_campaigns_long_life(stage, api, monkeypatch, seed):
    monkeypatch.setattr("experiments.releases.rendering.to_svg", lambda spec, width: "")
    monkeypatch.setattr("accounts.throttles.UploadThrottle.allow_request", lambda *_: True)
    world = World(stage, api, seed)
    for step in range(1, STEPS + 1):
        (deed,) = world.random.choices(list(deeds.WEIGHTS), deeds.WEIGHTS.values())
        if step <= 2:
            deed = deeds.change_role
        account = world.random.choices(world.experiments, (4, 1))[0]
        if deed(world, account):
            print(step, deed.__name__, account.code)
            nothing_secret_is_visible(world)
            nothing_restricted_is_served(world)
            no_corrected_version_comes_back(world)
            nobody_counts_twice(world)
            nothing_erased_is_anywhere(world)
        if step % STEPS_BETWEEN_WAYS_ON == 0:
            there_is_a_way_on(world)
    assert all(verify(Blob.load(dataset.sha256)).verified for dataset in Dataset.objects.all())
