"""Every API error as `{code, detail}`, with `fields` for bad input."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import PermissionDenied, SuspiciousOperation
from django.http import Http404, HttpRequest, JsonResponse
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions
from rest_framework.response import Response
from rest_framework.views import exception_handler

from experiments.errors import Invalid, Refusal

NOT_FOUND = "There is nothing here that you may see."


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, Refusal):
        fields = {"fields": error.fields} if isinstance(error, Invalid) else {}
        return Response({"code": error.code, "detail": error.detail, **fields}, error.status)
    error = _as_api_exception(error)
    response = exception_handler(error, context)
    if response is None or not isinstance(error, exceptions.APIException):
        return response
    if isinstance(error, exceptions.ValidationError):
        named = error.detail if isinstance(error.detail, dict) else {"body": error.detail}
        found = {field: list(_messages(detail)) for field, detail in named.items()}
        detail = " ".join(f"{field}: {' '.join(texts)}" for field, texts in found.items())
        response.data = {"code": "invalid", "detail": detail, "fields": found}
    else:
        code = error.default_code.replace("_", "-")
        response.data = {"code": code, "detail": " ".join(_messages(error.detail))}
    return response


@csrf_exempt
def no_such_route(request: HttpRequest) -> JsonResponse:
    return JsonResponse({"code": "not-found", "detail": NOT_FOUND}, status=404)


def _as_api_exception(error: Exception) -> Exception:
    if isinstance(error, Http404):
        return exceptions.NotFound(NOT_FOUND)
    if isinstance(error, PermissionDenied):
        return exceptions.PermissionDenied(str(error) or None)
    if isinstance(error, SuspiciousOperation):
        return exceptions.ParseError("The request has too many parts, or is too large.")
    return error


def _messages(detail: Any) -> Iterator[str]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            yield from (f"{name}: {message}" for message in _messages(inner))
    elif isinstance(detail, list):
        for inner in detail:
            yield from _messages(inner)
    else:
        yield str(detail)
