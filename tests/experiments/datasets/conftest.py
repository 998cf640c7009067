import pytest

from experiments.comparison.services import supersets
from experiments.workflow.services import corrections
from screening.planning.simulated import simulated_votes


@pytest.fixture(autouse=True)
def reports_without_charts(monkeypatch):
    """Drawing is most of a build's time, and has tests of its own."""
    monkeypatch.setattr("experiments.releases.rendering.to_svg", lambda spec, width: "")


@pytest.fixture
def approved(stage, complete):
    stage.submit(complete)
    stage.review(complete)
    return complete


@pytest.fixture
def dataset(stage, complete):
    return stage.release(complete)


@pytest.fixture
def correct(stage, users):
    """Publish the next version, with one more subject."""

    def correct(experiment):
        corrections.open_correction(
            actor=users["proponent-a"], experiment=experiment, reason="A viewer was left out"
        )
        stage.upload(experiment, simulated_votes(subjects=1, first_subject=25))
        return stage.release(experiment)

    return correct


@pytest.fixture
def pooled_with(stage, users, sandbox):
    """Publish a superset of a dataset and a second one, whose code a locale sorts before SIM."""

    def pool(dataset):
        other = stage.register(sandbox, "other", method="acr")
        stage.upload(other, simulated_votes(first_subject=30, experiment="other"))
        choices = supersets.Choices("Both", [dataset, stage.release(other)], ["1", "2"])
        ilg = users["ilg-a"]
        made = supersets.propose(actor=ilg, campaign=sandbox, code="ALL", choices=choices)
        supersets.approve(actor=users["ilg-b"], superset=made, digest=made.digest)
        supersets.publish(actor=ilg, superset=made)
        stage.run_jobs()
        made.refresh_from_db()
        return made

    return pool


@pytest.fixture
def superset(pooled_with, dataset):
    return pooled_with(dataset)
