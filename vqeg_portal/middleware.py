"""The health check, which is answered ahead of all other middleware."""

import logging
from collections.abc import Callable

from django.db import Error as DatabaseError
from django.http import HttpRequest, HttpResponseBase, JsonResponse

from accounts.models import User

logger = logging.getLogger(__name__)

Handler = Callable[[HttpRequest], HttpResponseBase]


def health_check(get_response: Handler) -> Handler:
    """Answer /healthz ahead of the host and HTTPS checks, which a container's probe would fail."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        if request.path not in ("/healthz", "/healthz/"):
            return get_response(request)
        try:
            User.objects.exists()
        except DatabaseError as error:
            logger.error("The database does not answer: %s", error)
            return JsonResponse({"status": "database unavailable"}, status=503)
        return JsonResponse({"status": "ok"})

    return middleware
