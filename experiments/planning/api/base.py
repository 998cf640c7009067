"""What the planning routes share, such as serializers made from the library's records."""

from collections.abc import Callable, Mapping
from typing import Any

from rest_framework import serializers
from rest_framework.response import Response

from experiments.common.api.base import Body, FindingSerializer
from screening.findings import Finding
from screening.planning.fields import Spec

TAGS = ["planning"]

_FIELDS: dict[str, Callable[..., Any]] = {
    "number": serializers.FloatField,
    "whole": serializers.IntegerField,
    "flag": serializers.BooleanField,
}


def _field(spec: Spec) -> Any:
    common: dict[str, Any] = {"required": False, "allow_null": True}
    common["help_text"] = f"{spec.caption}. {spec.hint}".strip()
    if spec.kind in _FIELDS:
        return _FIELDS[spec.kind](**common)
    if spec.kind in ("range", "numbers"):
        return serializers.ListField(child=serializers.FloatField(), max_length=100, **common)
    if spec.choices:
        common["help_text"] += f" From: {', '.join(spec.choices)}."
    if spec.kind in ("words", "choices"):
        return serializers.ListField(child=serializers.CharField(), max_length=100, **common)
    return serializers.CharField(allow_blank=True, **common)


def body_serializer(name: str, specs: Mapping[str, Spec], **more: Any) -> type[Body]:
    """Make the class `<name>Serializer`, with an optional field per spec and those in `more`.

    Null in a spec's field takes its value back.
    """
    fields = {key: _field(spec) for key, spec in specs.items()}
    return type(f"{name}Serializer", (Body,), fields | more)


def lab_field() -> Any:
    """The optional field in which the ILG names the lab that it acts for."""
    return serializers.SlugField(
        required=False, help_text="The ILG names the lab that it acts for."
    )


class PlanningFileSerializer(Body):
    file = serializers.FileField()


class ImportedSerializer(serializers.Serializer[Any]):
    count = serializers.IntegerField(help_text="How many sources, PVSs or files were taken.")
    findings = FindingSerializer(many=True)


def import_response(count: int, findings: list[Finding]) -> Response:
    """Answer an import with how many things were taken, and the findings."""
    return Response({"count": count, "findings": [finding.to_json() for finding in findings]})
