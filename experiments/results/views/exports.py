"""Templates, scores and votes as files."""

from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpResponse
from django.urls import path

from accounts.guards import UserRequest
from accounts.models import User
from experiments.common import guards
from experiments.common.downloads import download
from experiments.common.lookups import workspace_or_private
from experiments.models import Experiment
from experiments.results.services import exports


def can_export(viewer: User, experiment: Experiment, name: str) -> bool:
    """Whether a page should offer the file `name`, which is one of `exports.NAMES`."""
    return not guards.refusal(exports.check_export, viewer, experiment, name)


@login_required
def export(request: UserRequest, pk: int, name: str) -> HttpResponse:
    """Serve a template, the scores or the votes as a file."""
    experiment = workspace_or_private(request, pk)
    if name not in exports.NAMES:
        raise Http404
    return download(*exports.export(actor=request.user, experiment=experiment, name=name))


urlpatterns = [path("experiments/<int:pk>/exports/<str:name>", export, name="export")]
