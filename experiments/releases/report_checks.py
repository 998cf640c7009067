"""Whether a release's report and citation say what its data files and manifest say.

Charts and fixed wording are not compared, since a later version may draw and word them better.
"""

from collections.abc import Iterable, Iterator
from html.parser import HTMLParser
from itertools import zip_longest
from typing import Any

from experiments.releases.citation import citation_file
from experiments.releases.comparing import TOLERANCE, differences, differing
from experiments.releases.opening import Opened, reading
from experiments.releases.packaging import CITATION, MANIFEST, REPORT, Facts, identity
from experiments.releases.rendering import cell_text, filled
from screening.findings import Finding
from screening.labs.tables import ReportTable


def check_report(
    release: Opened, facts: Facts, tables: Iterable[ReportTable], statements: Iterable[str | None]
) -> Iterator[str | Finding]:
    """The report must hold these tables, and each of these texts somewhere."""
    with reading(REPORT):
        page = _Page(release.content(REPORT).decode())
    named = [facts[name] for name in ("code", "title", "campaign", "owner", "published")]
    text = _squeezed("".join(page.texts))
    places = [place for table in tables for place in _departures(page, filled(table))]
    places += [
        f"it does not state {statement!r:.80}"
        for statement in filter(None, (*named, *statements))
        if _squeezed(statement) not in text
    ]
    faults = differing(REPORT, places, "the other files") + _citation(release, facts)
    manifest, expected = release.json(MANIFEST), identity(facts)
    found = {key: manifest.get(key) for key in expected}
    faults += differing(MANIFEST, differences(found, expected), "its own facts")
    yield from faults
    if not faults:
        yield "The report's tables and facts, and the citation, agree with the data."


def _citation(release: Opened, facts: Facts) -> list[Finding]:
    lines = zip_longest(release.content(CITATION).splitlines(), citation_file(facts).splitlines())
    places = (f"line {number}" for number, (found, right) in enumerate(lines, 1) if found != right)
    return differing(CITATION, places, MANIFEST)


def _departures(page: "_Page", table: ReportTable) -> Iterator[str]:
    shown = page.rows.get(table.caption, [])
    if len(shown) != len(table.rows):
        yield f"“{table.caption}” has {len(shown):,} rows, not {len(table.rows):,}"
        return
    for number, rows in enumerate(zip(shown, table.rows, strict=True), 1):
        for heading, cell, value in zip_longest(table.header, *rows):
            if not _shows(cell or "", value):
                place = f"“{table.caption}”, row {number}, column {heading}"
                yield f"{place} is {cell!r:.60}, not {cell_text(value)!r:.60}"


def _shows(cell: str, value: Any) -> bool:
    """Another machine may round a number that lies halfway the other way."""
    if isinstance(value, float):
        return cell in (cell_text(value - TOLERANCE), cell_text(value + TOLERANCE))
    return cell == cell_text(value)


def _squeezed(text: str) -> str:
    return "".join(text.split())


class _Page(HTMLParser):
    """A page's text, and by caption the rows below each table's header."""

    def __init__(self, html: str) -> None:
        super().__init__()
        self.texts: list[str] = []
        self.rows: dict[str, list[list[str]]] = {}
        self._table: list[list[str]] = []
        self._row: list[str] = []
        self._opened = 0
        self.feed(html)

    def handle_starttag(self, tag: str, attrs: object) -> None:
        if tag in ("caption", "td"):
            self._opened = len(self.texts)

    def handle_data(self, data: str) -> None:
        self.texts.append(data)

    def handle_endtag(self, tag: str) -> None:
        if tag == "caption":
            self._table = self.rows.setdefault("".join(self.texts[self._opened :]), [])
        elif tag == "td":
            self._row.append("".join(self.texts[self._opened :]))
        elif tag == "tr" and self._row:
            self._table.append(self._row)
            self._row = []
