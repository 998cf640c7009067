"""The part of a 2AFC experiment's scores page that offers JOD, and waits for its worker."""

from typing import Any

from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path, reverse
from django.views.decorators.http import require_http_methods
from django_htmx.http import HttpResponseClientRefresh

from accounts.guards import UserRequest
from accounts.models import User
from experiments.common import guards
from experiments.common.lookups import workspace_or_private
from experiments.models import Experiment
from experiments.results.services import jod


@login_required
@require_http_methods(["GET", "HEAD", "POST"])
def jod_part(request: UserRequest, pk: int) -> HttpResponse:
    """Start the scaling on a POST. htmx gets the progress, and the page anew once that ends."""
    experiment = workspace_or_private(request, pk)
    if request.method == "POST":
        jod.start(actor=request.user, experiment=experiment)
    if "HX-Request" not in request.headers:
        return redirect(f"{reverse('scores', args=[pk])}#jod")
    scale = jod.scale_of(experiment.analysis)
    if scale is None or not scale.job.pending:
        return HttpResponseClientRefresh()
    context = {"experiment": experiment, "job": scale.job}
    return render(request, "results/parts/jod_progress.html", context)


def jod_context(viewer: User, experiment: Experiment) -> dict[str, Any]:
    """What `results/parts/jod.html` needs as `jod`: the job, the table, and why none can start."""
    scale = jod.scale_of(experiment.analysis)
    return {
        "job": scale.job if scale else None,
        "table": jod.jod_table(experiment.analysis),
        "refusal": guards.refusal(jod.check_start, viewer, experiment),
    }


urlpatterns = [path("experiments/<int:pk>/jod/", jod_part, name="jod")]
