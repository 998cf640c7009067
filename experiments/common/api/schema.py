"""What each operation in the schema gets: a summary, and the errors, which have one shape."""

from typing import Any

from drf_spectacular.openapi import AutoSchema
from rest_framework import serializers

READ_ERRORS = {
    "400": "Bad input; `fields` says where.",
    "401": "No valid token.",
    "403": "You may see this, but not do that.",
    "404": "It does not exist, or you may not see it.",
}
WRITE_ERRORS = READ_ERRORS | {
    "409": "The action does not fit the present state.",
    "415": "The body is of a type that this route does not take.",
    "429": "Too many requests; see Retry-After.",
}


class ErrorSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    detail = serializers.CharField()
    choices = serializers.ListField(
        child=serializers.DictField(),
        required=False,
        help_text="Of a question: send the request again with one's `options`.",
    )

    def get_fields(self) -> dict[str, Any]:
        messages = serializers.ListField(child=serializers.CharField())
        return super().get_fields() | {
            "fields": serializers.DictField(child=messages, required=False)
        }


class Schema(AutoSchema):
    def get_summary(self) -> str | None:
        """The docstring's first sentence."""
        return self.get_description().partition(". ")[0].removesuffix(".") or None

    def get_operation(self, *args: Any, **kwargs: Any) -> dict[str, Any] | None:
        operation = super().get_operation(*args, **kwargs)
        if operation is not None:
            error = self.resolve_serializer(ErrorSerializer(), "response").ref
            meanings = READ_ERRORS if self.method == "GET" else WRITE_ERRORS
            for status, meaning in meanings.items():
                answer = {
                    "description": meaning,
                    "content": {"application/json": {"schema": error}},
                }
                operation["responses"].setdefault(status, answer)
        return operation
