"""Checking that a release's report and citation say what its data files and manifest say.

Charts and fixed wording are not compared, since a later version may draw and word them better.
"""

from collections.abc import Iterable, Iterator
from html.parser import HTMLParser
from itertools import zip_longest
from typing import Any

from experiments.releases.citation import citation_file
from experiments.releases.differences import TOLERANCE, json_differences, mismatch_findings
from experiments.releases.opening import OpenedRelease, checking_format
from experiments.releases.packaging import CITATION, MANIFEST, REPORT, Facts, package_fields
from experiments.releases.rendering import cell_text, without_empty_columns
from screening.findings import Finding
from screening.labs.tables import ReportTable


def check_report(
    release: OpenedRelease,
    facts: Facts,
    tables: Iterable[ReportTable],
    statements: Iterable[str | None],
) -> Iterator[str | Finding]:
    """Check the report, the citation and the manifest's Frictionless fields against the data.

    Args:
        release: The release, unpacked.
        facts: What its manifest states under `vqeg`. The report must state the code, title,
            campaign, owner and date from them.
        tables: The tables that the report must hold. Each is found by its caption.
        statements: Texts that it must hold somewhere, whitespace aside. Empty ones are skipped.

    Yields:
        An error for each of the three files that differs, or else a sentence that they agree.
    """
    with checking_format(REPORT):
        page = _ParsedReport(release.content(REPORT).decode())
    named = [facts[name] for name in ("code", "title", "campaign", "owner", "published")]
    text = _without_whitespace("".join(page.texts))
    places = [
        place
        for table in tables
        for place in _table_differences(page, without_empty_columns(table))
    ]
    places += [
        f"it does not state {statement!r:.80}"
        for statement in filter(None, (*named, *statements))
        if _without_whitespace(statement) not in text
    ]
    faults = mismatch_findings(REPORT, places, "the other files") + _check_citation(release, facts)
    manifest, expected = release.json(MANIFEST), package_fields(facts)
    found = {key: manifest.get(key) for key in expected}
    faults += mismatch_findings(MANIFEST, json_differences(found, expected), "its own facts")
    yield from faults
    if not faults:
        yield "The report's tables and facts, and the citation, agree with the data."


def _check_citation(release: OpenedRelease, facts: Facts) -> list[Finding]:
    lines = zip_longest(release.content(CITATION).splitlines(), citation_file(facts).splitlines())
    places = (
        f"line {number}" for number, (found, expected) in enumerate(lines, 1) if found != expected
    )
    return mismatch_findings(CITATION, places, MANIFEST)


def _table_differences(page: "_ParsedReport", table: ReportTable) -> Iterator[str]:
    """Yield a phrase for each place where the page's table of that caption differs from `table`."""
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
    """Whether `cell` is how the report writes `value`.

    Another machine may round a number that lies halfway the other way, so both ways count.
    """
    if isinstance(value, float):
        return cell in (cell_text(value - TOLERANCE), cell_text(value + TOLERANCE))
    return cell == cell_text(value)


def _without_whitespace(text: str) -> str:
    return "".join(text.split())


class _ParsedReport(HTMLParser):
    """A page's text, and by caption the rows below each table's header."""

    def __init__(self, html: str) -> None:
        super().__init__()
        self.texts: list[str] = []
        self.rows: dict[str, list[list[str]]] = {}
        self._table: list[list[str]] = []
        self._row: list[str] = []
        self._cell_start = 0
        self.feed(html)

    def handle_starttag(self, tag: str, attrs: object) -> None:
        if tag in ("caption", "td"):
            self._cell_start = len(self.texts)

    def handle_data(self, data: str) -> None:
        self.texts.append(data)

    def handle_endtag(self, tag: str) -> None:
        if tag == "caption":
            self._table = self.rows.setdefault("".join(self.texts[self._cell_start :]), [])
        elif tag == "td":
            self._row.append("".join(self.texts[self._cell_start :]))
        elif tag == "tr" and self._row:
            self._table.append(self._row)
            self._row = []
