"""Finding the private analysis that an address names. Anyone else's is a 404."""

from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from experiments.common import access
from experiments.models import Experiment


def private_analysis(request: HttpRequest, pk: int) -> Experiment:
    """The user's own private analysis with this id."""
    return get_object_or_404(access.private_analyses(request.user), pk=pk)
