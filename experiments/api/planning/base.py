"""What the planning routes share: shapes made from the library's records, lists and downloads."""

from collections.abc import Callable, Mapping
from typing import Any

from rest_framework import generics, serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from experiments.api.base import Body, body
from screening.findings import Finding
from screening.planning.fields import Spec
from vqeg_portal.throttles import UploadThrottle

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


def shape(name: str, specs: Mapping[str, Spec], **more: Any) -> type[Body]:
    """A body with one optional field per spec. Null takes a value back."""
    fields = {key: _field(spec) for key, spec in specs.items()}
    return type(f"{name}Serializer", (Body,), fields | more)


def values_in(request: Request, serializer: type[Body]) -> dict[str, Any]:
    """Only the fields that were sent: a form would otherwise turn each absent flag into null."""
    return {key: value for key, value in body(request, serializer).items() if key in request.data}


def lab_field() -> Any:
    return serializers.SlugField(
        required=False, help_text="The ILG names the lab that it acts for."
    )


class PlanningFileSerializer(Body):
    file = serializers.FileField()


class ImportedSerializer(serializers.Serializer[Any]):
    count = serializers.IntegerField(help_text="How many sources, PVSs or files were taken.")
    findings = serializers.ListField(child=serializers.DictField())


def imported(count: int, findings: list[Finding]) -> Response:
    return Response({"count": count, "findings": [finding.to_json() for finding in findings]})


class Listing(generics.ListAPIView[Any]):
    filter_backends = ()


class TakesFiles(APIView):
    parser_classes = [MultiPartParser]
    throttle_classes = [UploadThrottle]


class Download(APIView):
    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        """A file has one type, and an error is JSON, whatever the client asks for."""
        return super().perform_content_negotiation(request, force=True)
