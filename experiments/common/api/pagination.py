"""How the API's lists are cut into pages."""

from rest_framework import pagination, serializers
from rest_framework.request import Request

PAGE_SIZE = 50
LARGEST_PAGE_SIZE = 500


class Pagination(pagination.PageNumberPagination):
    page_size_query_param = "page_size"
    page_size_query_description = (
        f"How many results a page has: {PAGE_SIZE} if left out, and at most {LARGEST_PAGE_SIZE}."
    )

    def get_page_size(self, request: Request) -> int:
        """The size asked for, up to the cap. The framework would ignore one that is no size."""
        asked = request.query_params.get("page_size") or PAGE_SIZE
        try:
            size: int = serializers.IntegerField(min_value=1).run_validation(asked)
        except serializers.ValidationError as error:
            raise serializers.ValidationError({"page_size": error.detail}) from error
        return min(size, LARGEST_PAGE_SIZE)
