"""Finding the upload that an address names. What the viewer may not see is a 404."""

from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from experiments.models import Upload
from experiments.uploads.access import visible_or_private_uploads, visible_uploads


def upload_of(request: HttpRequest, pk: int) -> Upload:
    """The upload with this id, if the user may see it."""
    return get_object_or_404(visible_uploads(request.user), pk=pk)


def upload_or_private(request: HttpRequest, pk: int) -> Upload:
    """As `upload_of`, or else the upload with this id in one of the user's private analyses."""
    return get_object_or_404(visible_or_private_uploads(request.user), pk=pk)
