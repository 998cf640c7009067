"""A lab's stored answers about its file, in its own words."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from screening.formats.containers.encodings import CODE_PAGES
from screening.formats.options import ALL_SHEETS, LAYOUTS, OVERLAPS, ROLES, ReadOptions

ROLE_TITLES = ROLES | {
    "subject": "Who voted",
    "shown": "What was shown",
    "vote": "Votes",
    "ignore": "Not used",
}
_NAMED = 6


def role_titles(column: dict[str, Any]) -> dict[str, str]:
    """What each role is called for this `column` of a preview. A factor is used without one."""
    return ROLE_TITLES | {"ignore": "Factor"} if column.get("factor") else ROLE_TITLES


def in_words(stored: Mapping[str, Any]) -> list[str]:
    """A phrase for each answer among the `stored` reading options, such as "Who voted: “Name”"."""
    options = ReadOptions.from_json(stored)
    return [*_about_the_sheet(options), *_about_columns(options), *_about_cells(options)]


def place_in_words(name: str) -> str:
    """How a page calls the column or header row that an option calls `name`."""
    if found := re.fullmatch("@(?:([A-Za-z]+)|([0-9]+))", name):
        return f"column {found[1].upper()}" if found[1] else f"row {found[2]}"
    return f"“{name}”"


def _about_the_sheet(options: ReadOptions) -> Iterator[str]:
    if options.sheet:
        yield "All sheets" if options.sheet == ALL_SHEETS else f"Sheet “{options.sheet}”"
    if options.encoding:
        yield f"Encoding: {CODE_PAGES.get(options.encoding, options.encoding)}"
    if options.header_row:
        yield f"Header in row {options.header_row}" if int(options.header_row) else "No header"
    if options.layout:
        yield LAYOUTS[options.layout].capitalize()
    if options.overlap:
        yield OVERLAPS[options.overlap]


def _about_columns(options: ReadOptions) -> Iterator[str]:
    roles = options.roles()
    places: dict[str, list[str]] = {}
    for name, role in {name: role for role, name in roles if name}.items():
        places.setdefault(role, []).append(place_in_words(name))
    for role, own in places.items():
        many = f"{len(own):,} columns, from {own[0]} to {own[-1]}"
        yield f"{ROLE_TITLES[role]}: {many if len(own) > _NAMED else ', '.join(own)}"
    for role in dict.fromkeys(role for role, name in roles if not name and role not in places):
        yield f"{ROLE_TITLES[role]}: no column"


def _about_cells(options: ReadOptions) -> Iterator[str]:
    for name, value, keep in options.filters():
        yield f"{'Only' if keep else 'Without'} rows where {place_in_words(name)} is “{value}”"
    if options.skip_rows:
        yield f"Rows left out: {', '.join(options.skip_rows)}"
    if options.missing:
        yield f"No vote: {_quoted(options.missing)}"
    for word, vote in options.labels().items():
        yield f"“{word}” is the vote {vote:g}"
    if options.first:
        yield f"“{options.first}” means first"
    if hrcs := options.to_json().get("hidden_reference"):
        yield f"Hidden reference: HRC {_quoted(hrcs)}"


def _quoted(texts: Sequence[str]) -> str:
    return ", ".join(f"“{text}”" for text in texts)
