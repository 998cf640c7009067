"""Erasing a subject."""

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from experiments.common.api.base import Body, body, caller
from experiments.common.errors import Invalid
from experiments.common.lookups import workspace
from experiments.erasure.services import subjects
from experiments.results.services.subjects import names_for


class EraseSubjectSerializer(Body):
    subject = serializers.CharField(required=False, help_text="Their id, with or without votes.")
    lab = serializers.CharField(required=False, help_text="Needed where labs share that id.")
    number = serializers.IntegerField(required=False, help_text="Instead of `subject`.")
    files = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=2**31),
        required=False,
        max_length=1000,
        help_text="The ids of further side files about them, whose names do not say so.",
    )


class ErasureSerializer(serializers.Serializer[subjects.Erasure]):
    subject = serializers.CharField(help_text="The id that their votes have now.")
    uploads = serializers.ListField(
        child=serializers.IntegerField(), help_text="Whose original files may still name them."
    )


class EraseSubject(APIView):
    @extend_schema(
        summary="Erase a subject's details for good; their votes and the scores stay",
        request=EraseSubjectSerializer,
        responses=ErasureSerializer,
    )
    def post(self, request: Request, pk: int) -> Response:
        actor, experiment = caller(request), workspace(request, pk)
        given = body(request, EraseSubjectSerializer)
        numbered = names_for(actor, experiment.analysis).members.get(str(given.get("number")))
        if "subject" in given and "number" not in given:
            member = subjects.find(actor, experiment, given["subject"], given.get("lab"))
        elif numbered and "subject" not in given:
            member = numbered
        else:
            raise Invalid(subject="Give either a subject's id or its number, as in the screening.")
        files = given.get("files", ())
        erasure = subjects.erase(actor=actor, experiment=experiment, member=member, files=files)
        return Response(ErasureSerializer(erasure).data)


urlpatterns = [path("experiments/<int:pk>/erase/", EraseSubject.as_view(), name="api-erase")]
