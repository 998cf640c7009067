"""Tables that sort, filter and page on the server, so that they need no script."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from django.core.paginator import Page, Paginator
from django.db.models import Q, QuerySet
from django.http import HttpRequest

Row = Mapping[str, Any]


@dataclass(frozen=True)
class Column:
    """One column of a `Table`.

    Attributes:
        key: The key of the cell's value in a row.
        title: The heading.
        kind: How a value is shown; "p" is a p value. The filter searches "text" and "status".
        digits: The decimal places of a number.
        link: The key in a row of the address that the cell links to, if any.
        field: The model field to sort and filter by, where the items are a QuerySet. Such a
            column can do neither without it.
    """

    key: str
    title: str
    kind: Literal["text", "number", "p", "status", "date"] = "text"
    digits: int = 0
    link: str = ""
    field: str = ""


@dataclass
class Table:
    """A table whose filter, order and page come from the address. `{% table x %}` draws it.

    Attributes:
        request: Its query string holds `NAME-q`, `NAME-sort` and `NAME-page`.
        name: That NAME, which is also the table's anchor. It must be unique on the page.
        caption: What screen readers call the table.
        columns: The columns, from left to right.
        items: One for each row. A QuerySet is filtered, sorted and paged in the database.
        as_row: Turns an item into a row: a mapping with the columns' keys.
        empty: The text shown when there are no items.
        per_page: The most rows on one page.
    """

    request: HttpRequest
    name: str
    caption: str
    columns: Sequence[Column]
    items: Sequence[Any] | QuerySet[Any]
    as_row: Callable[[Any], Row] = dict
    empty: str = "Nothing here yet."
    per_page: int = 30

    def _parameter(self, what: str) -> str:
        """This table's query parameter "q", "sort" or "page", or "" if it is absent."""
        return self.request.GET.get(f"{self.name}-{what}", "").replace("\0", "")[:200]

    def _address(self, **changes: object) -> str:
        """A link to this table, with `changes` made to its own query parameters."""
        query = self.request.GET.copy()
        for what, value in changes.items():
            query[f"{self.name}-{what}"] = str(value)
        return f"?{query.urlencode()}#{self.name}"

    @property
    def search(self) -> str:
        """The text that the rows are filtered by, or ""."""
        return self._parameter("q").strip()

    @property
    def in_use(self) -> bool:
        """Whether the address filters, sorts or pages this table, so its `<details>` stays open."""
        return any(self._parameter(what) for what in ("q", "sort", "page"))

    @property
    def other_parameters(self) -> list[tuple[str, Any]]:
        """The query parameters that the filter form passes on: all but its text and the page."""
        own = (f"{self.name}-q", f"{self.name}-page")
        return [(key, value) for key, value in self.request.GET.items() if key not in own]

    @cached_property
    def page(self) -> Page[Any]:
        """The page that the address asks for, after filtering and sorting."""
        sort = self._parameter("sort")
        column = next((c for c in self._sortable if c.key == sort.removeprefix("-")), None)
        arrange = self._in_database if isinstance(self.items, QuerySet) else self._in_memory
        arranged = arrange(column, sort.startswith("-"))
        return Paginator(arranged, self.per_page).get_page(self._parameter("page"))

    @property
    def has_tools(self) -> bool:
        """Whether to show the filter: while it is in use, or for more than ten rows."""
        return bool(self.search) or self.page.paginator.count > 10

    @property
    def previous(self) -> str:
        """The address of the previous page, or "" on the first."""
        return self._address(page=self.page.number - 1) if self.page.has_previous() else ""

    @property
    def next(self) -> str:
        """The address of the next page, or "" on the last."""
        return self._address(page=self.page.number + 1) if self.page.has_next() else ""

    @property
    def headings(self) -> list[dict[str, Any]]:
        """For each `column`, the way it is `sorted` now and the `address` that sorts by it."""
        return [self._heading(column) for column in self.columns]

    def _heading(self, column: Column) -> dict[str, Any]:
        sort = self._parameter("sort")
        ascending, descending = column.key, f"-{column.key}"
        next_sort = descending if sort == ascending else ascending
        return {
            "column": column,
            "sorted": {ascending: "ascending", descending: "descending"}.get(sort),
            "address": self._address(sort=next_sort, page=1) if column in self._sortable else "",
        }

    @property
    def rows(self) -> list[list[dict[str, Any]]]:
        """The rows of the present page, as cells that each have a `column`, `value` and `link`."""
        shown = map(self.as_row, self.page) if isinstance(self.items, QuerySet) else self.page
        return [
            [{"column": c, "value": row.get(c.key), "link": row.get(c.link)} for c in self.columns]
            for row in shown
        ]

    @cached_property
    def _sortable(self) -> list[Column]:
        return [c for c in self.columns if c.field or not isinstance(self.items, QuerySet)]

    @property
    def _searchable(self) -> list[Column]:
        return [column for column in self._sortable if column.kind in ("text", "status")]

    def _in_database(self, column: Column | None, descending: bool) -> Any:
        """The QuerySet, filtered, and sorted by `column` if there is one."""
        assert isinstance(self.items, QuerySet)
        items = self.items
        if self.search:
            terms = [(f"{c.field}__icontains", self.search) for c in self._searchable]
            items = items.filter(Q(*terms, _connector=Q.OR))
        if column is None:
            return items
        return items.order_by(f"-{column.field}" if descending else column.field, "pk")

    def _in_memory(self, column: Column | None, descending: bool) -> Any:
        """The items as rows, filtered, and sorted by `column` with the empty cells last."""
        rows = [self.as_row(item) for item in self.items]
        if wanted := self.search.casefold():
            keys = [c.key for c in self._searchable]
            rows = [r for r in rows if any(wanted in str(r.get(k) or "").casefold() for k in keys)]
        if column is None:
            return rows
        key, as_text = column.key, column.kind in ("text", "status")
        filled = [row for row in rows if row.get(key) is not None]
        filled.sort(
            key=lambda r: _natural_sort_key(r[key]) if as_text else r[key], reverse=descending
        )
        return filled + [row for row in rows if row.get(key) is None]


def columns_with_values(columns: Sequence[Column], rows: Sequence[Row]) -> list[Column]:
    """The columns in which some row has a value."""
    return [column for column in columns if any(row.get(column.key) is not None for row in rows)]


def _natural_sort_key(text: object) -> str:
    """A sort key that ignores case and puts subject 2 before subject 10."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(12), str(text).casefold())
