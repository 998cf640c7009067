import pytest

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
