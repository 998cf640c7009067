"""Finding what an address names, for pages and API alike. What the viewer may not see is a 404."""

from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from experiments.common import access
from experiments.models import Campaign, Experiment


def campaign_of(request: HttpRequest, slug: str) -> Campaign:
    """The campaign with this slug, if the user's organisation takes part in it."""
    return get_object_or_404(access.campaigns(request.user), slug=slug)


def workspace(request: HttpRequest, pk: int) -> Experiment:
    """The experiment with this id, if the user sees it as its owner, one of its labs or the ILG."""
    return get_object_or_404(access.workspaces(request.user), pk=pk)


def workspace_or_private(request: HttpRequest, pk: int) -> Experiment:
    """As `workspace`, or else the user's private analysis with this id."""
    return get_object_or_404(access.workspaces_or_private(request.user), pk=pk)
