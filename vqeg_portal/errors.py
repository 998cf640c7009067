"""The answer when a request ends in an exception."""

import sys

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string


def server_error(request: HttpRequest) -> HttpResponse:
    """Answer 503 if the database is down and 500 otherwise: JSON for the API, or else a page.

    The status tells a script whether trying again is worth it. This touches no database.
    """
    database_down = isinstance(sys.exception(), OperationalError | InterfaceError)
    status, headers = (503, {"Retry-After": "10"}) if database_down else (500, {})
    if not request.path.startswith("/api/"):
        page = render_to_string("500.html", {"passing": database_down})
        return HttpResponse(page, status=status, headers=headers)
    if database_down:
        body = {"code": "unavailable", "detail": "The database does not answer. Try again shortly."}
    else:
        body = {
            "code": "internal-error",
            "detail": "The portal had a fault. Its log says why.",
        }
    return JsonResponse(body, status=status, headers=headers)
