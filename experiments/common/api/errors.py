"""Every API error as `{code, detail}`, with `fields` for bad input."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.core.exceptions import PermissionDenied, SuspiciousOperation
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.urls import resolve
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions
from rest_framework.response import Response
from rest_framework.views import exception_handler

from accounts.authentication import HOW_TO_SEND
from experiments.common.errors import Invalid, Question, Refusal
from experiments.common.sent_files import limit_passed

_NOT_FOUND = "There is nothing here that you may see."
_CODES = {401: "not-authenticated", 403: "not-allowed"}


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    """Turn an exception into the API's error response. This is DRF's `EXCEPTION_HANDLER`.

    Returns:
        None for an unexpected exception, which DRF then raises again.
    """
    if fields := _faulty_fields(error):
        return Response(bad_input(fields), 400)
    if isinstance(error, Question):
        choices = [choice.to_json() for choice in error.choices]
        return Response({"code": error.code, "detail": error.detail, "choices": choices}, 409)
    if isinstance(error, Refusal):
        return Response({"code": error.code, "detail": error.detail}, error.status)
    error = _as_api_exception(error)
    response = exception_handler(error, context)
    if response is not None and isinstance(error, exceptions.APIException):
        code = _CODES.get(response.status_code, error.default_code.replace("_", "-"))
        no_token = isinstance(error, exceptions.NotAuthenticated)
        response.data = {"code": code, "detail": HOW_TO_SEND if no_token else str(error.detail)}
    return response


def bad_input(fields: Mapping[str, list[str]]) -> dict[str, Any]:
    """The body of a 400, from the messages about each of the `fields` at fault."""
    detail = " ".join(f"{field}: {' '.join(texts)}" for field, texts in fields.items())
    return {"code": "invalid", "detail": detail, "fields": fields}


@csrf_exempt
def no_such_route(request: HttpRequest) -> HttpResponse:
    """Answer an unknown API address with 404, or with 308 if it only lacks its last slash.

    Django's own redirect to the last slash is a 301, which clients follow with a GET.
    """
    if resolve(f"{request.path_info}/").func is not no_such_route:
        address = request.get_full_path(force_append_slash=True)
        return redirect(address, permanent=True, preserve_request=True)
    return JsonResponse({"code": "not-found", "detail": _NOT_FOUND}, status=404)


def _faulty_fields(error: Exception) -> Mapping[str, list[str]]:
    """The messages about bad input, by field; empty for any other kind of error.

    A message that concerns no single field is listed under `body`.
    """
    if isinstance(error, Invalid):
        return error.fields
    if isinstance(error, SuspiciousOperation):
        return {"body": [limit_passed(error) or "The request could not be read."]}
    if not isinstance(error, exceptions.ValidationError | exceptions.ParseError):
        return {}
    named = error.detail if isinstance(error.detail, dict) else {"body": error.detail}
    return {
        "body" if field == "non_field_errors" else str(field): list(_messages(detail))
        for field, detail in named.items()
    }


def _as_api_exception(error: Exception) -> Exception:
    if isinstance(error, Http404):
        return exceptions.NotFound(_NOT_FOUND)
    if isinstance(error, PermissionDenied):
        return exceptions.PermissionDenied(str(error) or None)
    return error


def _messages(detail: Any) -> Iterator[str]:
    """Flatten DRF's nested error details, putting an inner field's name before its messages."""
    if isinstance(detail, dict):
        for name, inner in detail.items():
            place = "" if name == "non_field_errors" else f"{name}: "
            yield from (place + message for message in _messages(inner))
    elif isinstance(detail, list):
        for inner in detail:
            yield from _messages(inner)
    else:
        yield str(detail)
