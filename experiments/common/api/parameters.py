"""Refusing an address whose parameters would otherwise be ignored by mistake.

What a route takes is read from its OpenAPI description, so a new route needs nothing of its own.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse, QueryDict
from django.urls import path
from django.utils.deprecation import MiddlewareMixin
from drf_spectacular.generators import SchemaGenerator

from experiments.common.api.errors import bad_input
from experiments.common.api.near_misses import probably_meant


@dataclass(frozen=True)
class Inputs:
    """The names that one method of one route takes.

    Attributes:
        parameters: Those that belong in the address.
        repeatable: The parameters that may be given several times.
        body_fields: Those that belong in the body.
    """

    parameters: tuple[str, ...]
    repeatable: tuple[str, ...]
    body_fields: tuple[str, ...]

    def mistakes(self, query: QueryDict) -> Iterator[tuple[str, str]]:
        """Yield each mistaken name in `query` with its message. Wholly unknown names pass."""
        for name, values in query.lists():
            if name in self.parameters:
                if len(set(values)) > 1 and name not in self.repeatable:
                    yield name, "It is given several values, and takes one."
            elif name in self.body_fields:
                yield name, "Send this in the body, not in the address."
            elif meant := probably_meant(name, self.parameters + self.body_fields):
                place = "" if meant in self.parameters else ", which belongs in the body"
                yield name, f"There is no such parameter. Did you mean {meant}{place}?"


class ParameterMiddleware(MiddlewareMixin):
    """Answers 400, before the view does anything, to a mistake in an API address's parameters."""

    def process_view(self, request: HttpRequest, *_: Any) -> HttpResponse | None:
        """The refusal, or None to let the request go on."""
        match = request.resolver_match
        if not (request.GET and match and match.route.startswith("api/")):
            return None
        method = "get" if request.method == "HEAD" else str(request.method).lower()
        inputs = _inputs_by_method(match.route, match.func).get(method)
        mistakes = {name: [text] for name, text in inputs.mistakes(request.GET)} if inputs else {}
        return JsonResponse(bad_input(mistakes), status=400) if mistakes else None


@cache
def _inputs_by_method(route: str, view: Callable[..., Any]) -> dict[str, Inputs]:
    """Describe one route alone, as the whole schema would take about a second."""
    generator: Any = SchemaGenerator(patterns=[path(route, view)])  # type: ignore[no-untyped-call]
    schema = generator.get_schema(public=True)
    return {
        method: _inputs(operation, schema["components"])
        for operations in schema["paths"].values()
        for method, operation in operations.items()
    }


def _inputs(operation: dict[str, Any], components: dict[str, Any]) -> Inputs:
    in_query = [each for each in operation.get("parameters", ()) if each["in"] == "query"]
    body_fields: dict[str, Any] = {}
    for content in operation.get("requestBody", {}).get("content", {}).values():
        shape = content["schema"]
        if "$ref" in shape:
            shape = components["schemas"][shape["$ref"].rpartition("/")[2]]
        body_fields |= shape.get("properties", {})
    return Inputs(
        tuple(each["name"] for each in in_query),
        tuple(each["name"] for each in in_query if each["schema"].get("type") == "array"),
        tuple(body_fields),
    )
