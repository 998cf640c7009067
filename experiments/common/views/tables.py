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
    """`link` is the key of a row's URL. Over a QuerySet, `field` is what sorts and filters."""

    key: str
    title: str
    kind: Literal["text", "number", "status", "date"] = "text"
    digits: int = 0
    link: str = ""
    field: str = ""


@dataclass
class Table:
    """Drawn by `{% table x %}`. `name` sets it apart in the address; `as_row` dresses an item."""

    request: HttpRequest
    name: str
    caption: str
    columns: Sequence[Column]
    items: Sequence[Any] | QuerySet[Any]
    as_row: Callable[[Any], Row] = dict
    empty: str = "Nothing here yet."
    per_page: int = 30

    def _asked(self, what: str) -> str:
        return self.request.GET.get(f"{self.name}-{what}", "").replace("\0", "")[:200]

    def _address(self, **changes: object) -> str:
        query = self.request.GET.copy()
        for what, value in changes.items():
            query[f"{self.name}-{what}"] = str(value)
        return f"?{query.urlencode()}#{self.name}"

    @property
    def search(self) -> str:
        return self._asked("q").strip()

    @property
    def in_use(self) -> bool:
        """For a `<details>` around the table, which should stay open."""
        return any(self._asked(what) for what in ("q", "sort", "page"))

    @property
    def other_parameters(self) -> list[tuple[str, Any]]:
        own = (f"{self.name}-q", f"{self.name}-page")
        return [(key, value) for key, value in self.request.GET.items() if key not in own]

    @cached_property
    def page(self) -> Page[Any]:
        sort = self._asked("sort")
        column = next((c for c in self._sortable if c.key == sort.removeprefix("-")), None)
        arrange = self._in_database if isinstance(self.items, QuerySet) else self._in_memory
        arranged = arrange(column, sort.startswith("-"))
        return Paginator(arranged, self.per_page).get_page(self._asked("page"))

    @property
    def has_tools(self) -> bool:
        return bool(self.search) or self.page.paginator.count > 10

    @property
    def previous(self) -> str:
        return self._address(page=self.page.number - 1) if self.page.has_previous() else ""

    @property
    def next(self) -> str:
        return self._address(page=self.page.number + 1) if self.page.has_next() else ""

    @property
    def headings(self) -> list[dict[str, Any]]:
        sort = self._asked("sort")
        return [
            {
                "column": column,
                "sorted": {column.key: "ascending", f"-{column.key}": "descending"}.get(sort),
                "address": column in self._sortable
                and self._address(
                    sort=f"-{column.key}" if sort == column.key else column.key, page=1
                ),
            }
            for column in self.columns
        ]

    @property
    def rows(self) -> list[list[dict[str, Any]]]:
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

    def _in_database(self, column: Column | None, falling: bool) -> Any:
        assert isinstance(self.items, QuerySet)
        items = self.items
        if self.search:
            terms = [(f"{c.field}__icontains", self.search) for c in self._searchable]
            items = items.filter(Q(*terms, _connector=Q.OR))
        return items.order_by(f"{'-' * falling}{column.field}", "pk") if column else items

    def _in_memory(self, column: Column | None, falling: bool) -> Any:
        rows = [self.as_row(item) for item in self.items]
        if wanted := self.search.casefold():
            keys = [c.key for c in self._searchable]
            rows = [r for r in rows if any(wanted in str(r.get(k) or "").casefold() for k in keys)]
        if column is None:
            return rows
        key, as_text = column.key, column.kind in ("text", "status")
        stated = [row for row in rows if row.get(key) is not None]
        stated.sort(key=lambda r: _natural(r[key]) if as_text else r[key], reverse=falling)
        return stated + [row for row in rows if row.get(key) is None]


def stated(columns: Sequence[Column], rows: Sequence[Row]) -> list[Column]:
    """The columns in which some row has a value."""
    return [column for column in columns if any(row.get(column.key) is not None for row in rows)]


def _natural(text: object) -> str:
    """Puts subject 2 before subject 10."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(12), str(text).casefold())
