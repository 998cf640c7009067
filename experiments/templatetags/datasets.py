"""Publishing, as an experiment's own pages show it."""

from typing import Any

from django import template

from experiments import access
from experiments.models import Experiment, State
from experiments.models.datasets import with_status
from experiments.services import guards, publishing
from vqeg_portal.accounts.models import User

register = template.Library()


@register.simple_tag
def publication(viewer: User, experiment: Experiment) -> dict[str, Any]:
    shown: dict[str, Any] = {
        "versions": with_status(access.datasets(viewer)).filter(experiment=experiment)
    }
    if experiment.state == State.APPROVED:
        shown["job"] = publishing.job_of(experiment)
        shown["refusal"] = guards.refusal(publishing.check_publish, viewer, experiment)
    return shown
