"""The demo's campaigns. Every vote in them is simulated."""

from experiments.demo import comparison, planning, states
from experiments.demo.stage import Stage
from experiments.models import Campaign, Job


def holds_real_campaigns() -> bool:
    return Campaign.objects.filter(simulated=False).exists()


def fill() -> None:
    """Expects the cast's users, and takes each step through the services as they would."""
    stage = Stage()
    stage.campaign("sandbox", "Sandbox", "Empty, for trying your own files.", simulated=False)
    states.fill(stage)
    planning.fill(stage)
    comparison.fill(stage)
    Job.objects.filter(kind="mail").delete()
