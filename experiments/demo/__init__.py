"""The demo's campaigns. Every vote in them is simulated."""

from experiments.demo import comparison, planning, private, schedule, states
from experiments.demo.stage import Stage
from experiments.models import Campaign, Job


def holds_real_campaigns() -> bool:
    """Whether the database has a campaign that is not marked as simulated."""
    return Campaign.objects.filter(simulated=False).exists()


def fill() -> None:
    """Create the demo's campaigns, by calling the services as its users would.

    The users must exist already; `logins.create_demo` makes them. The mail that the steps queue is
    dropped.
    """
    stage = Stage()
    about = "To try the workflow on your own files, register an experiment as proponent-a or ilg-a."
    stage.campaign("sandbox", "Sandbox", about, simulated=False)
    states.fill(stage)
    planning.fill(stage)
    comparison.fill(stage)
    private.fill(stage)
    schedule.fill(stage)
    Job.objects.filter(kind="mail").delete()
