"""The demo's campaigns. Every vote in them is simulated."""

from experiments.demo import comparison, planning, states
from experiments.demo.stage import Stage
from experiments.models import Campaign, Job


def holds_real_campaigns() -> bool:
    return Campaign.objects.filter(simulated=False).exists()


def fill() -> None:
    """Expects the cast's users, and takes each step through the services as they would."""
    stage = Stage()
    how = "For your own files. As proponent-a or ilg-a, register an experiment and drop them in."
    stage.campaign("sandbox", "Sandbox", how, simulated=False)
    states.fill(stage)
    planning.fill(stage)
    comparison.fill(stage)
    Job.objects.filter(kind="mail").delete()
