"""What the API's views share."""

from typing import Any, cast

from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.request import Request

from experiments import access
from experiments.models import Campaign, Experiment
from vqeg_portal.accounts.models import User


class Body(serializers.Serializer[Any]):
    """A request body. A misspelt field is refused, since ignoring it could change a result."""

    def to_internal_value(self, data: Any) -> Any:
        values = super().to_internal_value(data)
        if unknown := [name for name in data if name not in self.fields]:
            known = ", ".join(self.fields)
            raise serializers.ValidationError({name: [f"Not one of {known}."] for name in unknown})
        return values


class ReasonSerializer(Body):
    reason = serializers.CharField(max_length=5000)


def caller(request: Request) -> User:
    return cast(User, request.user)


def body(request: Request, shape: type[serializers.Serializer[Any]], **options: Any) -> Any:
    serializer = shape(data=request.data, context={"request": request}, **options)
    serializer.is_valid(raise_exception=True)
    return serializer.validated_data


def workspace(request: Request, pk: int) -> Experiment:
    return get_object_or_404(access.workspaces(request.user), pk=pk)


def visible_experiment(request: Request, pk: int) -> Experiment:
    """Also one that the caller sees only because it is published."""
    return get_object_or_404(access.experiments(request.user), pk=pk)


def campaign_of(request: Request, slug: str) -> Campaign:
    return get_object_or_404(access.campaigns(request.user), slug=slug)
