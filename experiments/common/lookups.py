"""Finding what an address names, for pages and API alike. What the viewer may not see is a 404."""

from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from experiments.common import access
from experiments.models import Campaign, Experiment


def campaign_of(request: HttpRequest, slug: str) -> Campaign:
    return get_object_or_404(access.campaigns(request.user), slug=slug)


def workspace(request: HttpRequest, pk: int) -> Experiment:
    return get_object_or_404(access.workspaces(request.user), pk=pk)
