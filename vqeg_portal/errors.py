"""The answer when a request ends in an exception."""

import sys

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from experiments.common.api.errors import bad_input
from experiments.common.sent_files import limit_passed


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    """Answer 400 to a request that Django would not read, naming the limit that it passed.

    That is JSON for the API, or else a page.
    """
    cause = limit_passed(exception) or "It is malformed, or names a host that is not this portal's."
    if request.path.startswith("/api/"):
        return JsonResponse(bad_input({"body": [cause]}), status=400)
    return HttpResponse(render_to_string("400.html", {"cause": cause}), status=400)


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
