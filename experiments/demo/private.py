"""A private analysis for the demo's lab, so that its dashboard shows one."""

from django.core.files.base import ContentFile

from experiments.demo.stage import Stage
from experiments.private.services import analyses
from screening.formats import writers
from screening.planning.simulated import simulated_votes
from screening.settings import Settings


def fill(stage: Stage) -> None:
    """Drop a simulated pilot's file on the lab's dashboard."""
    votes = simulated_votes(subjects=16, random_voters=1, seed=16)
    file = ContentFile(writers.votes_csv(votes, Settings()), "my_pilot_simulated.csv")
    analyses.start(actor=stage.users["lab"], files=[file])
    stage.run_jobs()
