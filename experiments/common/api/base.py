"""What the API's views share. No class here has a docstring, which the schema would repeat."""

from typing import Any, cast

from rest_framework import generics, serializers
from rest_framework.exceptions import ParseError
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.views import APIView

from accounts.models import User
from accounts.throttles import UploadThrottle


# A request body. A misspelt field is refused, since ignoring it could change a result.
class Body(serializers.Serializer[Any]):
    def to_internal_value(self, data: Any) -> Any:
        values = super().to_internal_value(data)
        if unknown := [name for name in data if name not in self.fields]:
            known = ", ".join(name for name, field in self.fields.items() if not field.read_only)
            raise serializers.ValidationError({name: [f"Not one of {known}."] for name in unknown})
        # In a form, the framework would take a flag that was not sent for an unticked box.
        sent = {self.fields[name].source for name in data}
        return {name: value for name, value in values.items() if name in sent}


class ReasonSerializer(Body):
    reason = serializers.CharField(max_length=5000)


class ChoiceSerializer(serializers.Serializer[Any]):
    label: Any = serializers.CharField()
    options = serializers.DictField(help_text="Send these to `reread/` to give this answer.")
    picture = serializers.ListField(
        child=serializers.CharField(),
        required=False,
        help_text="Of a whole reading: a line for each of its first subjects, with a character for "
        "each of its first PVSs. 0 to 9 is the vote from the scale's bottom to its top; . is none.",
    )


class FindingSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    severity = serializers.ChoiceField(["error", "warning", "info"])
    message = serializers.CharField()
    fix = serializers.CharField(allow_null=True)
    file = serializers.CharField(allow_null=True)
    sheet = serializers.CharField(allow_null=True)
    row = serializers.IntegerField(allow_null=True)
    column = serializers.IntegerField(allow_null=True)
    more = serializers.IntegerField(help_text="Further findings like it, not listed.")
    choices = ChoiceSerializer(many=True, help_text="Answers: send one's `options` to `reread/`.")


class Listing(generics.ListAPIView[Any]):
    filter_backends = ()


class TakesFiles(APIView):
    parser_classes = [MultiPartParser]
    throttle_classes = [UploadThrottle]


class Download(APIView):
    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        """A file has one type, and an error is JSON, whatever the client asks for."""
        return super().perform_content_negotiation(request, force=True)


def caller(request: Request) -> User:
    """The user who sent the request. For views that admit only authenticated users."""
    return cast(User, request.user)


def body(request: Request, shape: type[Body], **options: Any) -> Any:
    """Validate the request's body with the serializer `shape`, and return its values.

    `options` go to the serializer, such as `partial=True`. A bad body is answered with 400.
    """
    try:
        serializer = shape(data=request.data, **options)
    except RecursionError:
        raise ParseError("The JSON is nested too deeply.") from None
    serializer.is_valid(raise_exception=True)
    return serializer.validated_data


class QuotaSerializer(serializers.Serializer[Any]):
    valid = serializers.IntegerField()
    needed = serializers.IntegerField(help_text="What the quota lacks; 0 when it is met.")
    to_book = serializers.IntegerField(help_text="How many more people to book.")

    def get_fields(self) -> dict[str, Any]:
        # As a class attribute, the name would collide with the serializer's own.
        return {"required": serializers.IntegerField()} | super().get_fields()


class DoubtSerializer(serializers.Serializer[Any]):
    code = serializers.CharField(help_text="That of the warning behind it.")
    statement = serializers.CharField()
    advice = serializers.CharField()
    rule = serializers.CharField(allow_null=True, help_text="The rule to ask the ILG for.")
    quota = QuotaSerializer(allow_null=True, help_text="Under that rule.")
