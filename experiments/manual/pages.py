"""The manual's Markdown pages as HTML, with their sections and their entries for findings."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cache
from urllib.parse import urlsplit

from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString
from markdown_it import MarkdownIt
from markdown_it.token import Token

from experiments.assets import DOCS_DIR

CONTENTS = "index"
# A table with this first heading explains findings, and each of its rows is an entry.
_HEADING_OF_CODES = "code"
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")


@dataclass(frozen=True)
class Section:
    """A heading of a page: its `title`, its `address`, and its `level`, 1 for the page's own."""

    title: str
    address: str
    level: int


@dataclass(frozen=True)
class Entry:
    """What a page says of one finding's `code`: the `text` of its row, in a `section`."""

    code: str
    address: str
    section: Section
    text: str


@dataclass(frozen=True)
class Page:
    """One file of the manual, whose `name` lacks the ending."""

    name: str
    html: SafeString
    sections: list[Section]
    entries: list[Entry]

    @property
    def title(self) -> str:
        """The page's first heading."""
        return self.sections[0].title

    @property
    def address(self) -> str:
        """Where the portal serves the page."""
        return _address_of(self.name)


@cache
def pages() -> dict[str, Page]:
    """Return every page of the manual, by name."""
    files = sorted(DOCS_DIR.glob("*.md"))
    return {file.stem: render(file.stem, file.read_text(encoding="utf-8")) for file in files}


def entries_for(code: str) -> list[tuple[Page, Entry]]:
    """Return the entries for a finding's `code`. Several parts of the portal may use one code."""
    found = ((page, entry) for page in pages().values() for entry in page.entries)
    return [(page, entry) for page, entry in found if entry.code == code]


def render(name: str, markdown: str) -> Page:
    """Make the page called `name` from its `markdown`. HTML in the source stays text."""
    tokens = _MARKDOWN.parse(markdown)
    page = _Marker(_address_of(name))
    for place, token in enumerate(tokens):
        if token.type == "heading_open":
            page.mark_heading(token, tokens[place + 1])
        elif token.type == "table_open":
            end = next(i for i in range(place, len(tokens)) if tokens[i].type == "table_close")
            page.mark_table(tokens[place : end + 1])
        for child in token.children or ():
            _point_at_the_portal(child)
    html = _MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {})
    return Page(name, SafeString(html), page.sections, page.entries)


class _Marker:
    """Gives one page's headings and entries their anchors, and lists them."""

    def __init__(self, address: str) -> None:
        self.sections: list[Section] = []
        self.entries: list[Entry] = []
        self._address = address
        self._uses: Counter[str] = Counter()

    def mark_heading(self, opening: Token, content: Token) -> None:
        """Anchor a heading as GitHub does, so that one link serves there and here."""
        title = _text_of(content)
        anchor = self._unused(re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-"))
        opening.attrSet("id", anchor)
        self.sections.append(Section(title, f"{self._address}#{anchor}", int(opening.tag[1])))

    def mark_table(self, table: list[Token]) -> None:
        """Label each cell with its heading, for narrow screens, and anchor any entries."""
        headings, *rows = _rows_of(table)
        labels = [_text_of(content) for _, content in headings]
        for opening, _ in (cell for row in (headings, *rows) for cell in row):
            # The content security policy allows no inline style, which is how columns align.
            if "right" in str(opening.attrs.pop("style", "")):
                opening.attrSet("class", "number")
        for row in rows:
            for (opening, _), label in zip(row, labels, strict=True):
                opening.attrSet("data-label", label)
            if labels[0] == _HEADING_OF_CODES:
                self._mark_entries([content for _, content in row])
        table[0].type, table[-1].type = "html_block", "html_block"
        frame = '<div class="scroll" tabindex="0" role="group" aria-label="Table: {}"><table>'
        table[0].content = format_html(frame, ", ".join(filter(None, labels)))
        table[-1].content = "</table></div>"

    def _mark_entries(self, cells: list[Token]) -> None:
        text = " · ".join(map(_text_of, cells[1:]))
        for span in cells[0].children or ():
            if span.type == "code_inline":
                anchor = self._unused(f"finding-{span.content}")
                span.attrSet("id", anchor)
                address = f"{self._address}#{anchor}"
                self.entries.append(Entry(span.content, address, self.sections[-1], text))

    def _unused(self, anchor: str) -> str:
        earlier = self._uses[anchor]
        self._uses[anchor] += 1
        return f"{anchor}-{earlier}" if earlier else anchor


def _rows_of(table: list[Token]) -> list[list[tuple[Token, Token]]]:
    """Return a table's rows, with each cell as its opening token and its content."""
    rows: list[list[tuple[Token, Token]]] = []
    for place, token in enumerate(table):
        if token.type == "tr_open":
            rows.append([])
        elif token.type in ("th_open", "td_open"):
            rows[-1].append((token, table[place + 1]))
    return rows


def _text_of(inline: Token) -> str:
    return "".join(child.content for child in inline.children or ())


def _point_at_the_portal(token: Token) -> None:
    """Turn a link or an image that names a file of the manual into that file's address."""
    attribute = {"link_open": "href", "image": "src"}.get(token.type)
    if attribute is None:
        return
    target = urlsplit(str(token.attrs[attribute]))
    if target.scheme or not target.path or "/" in target.path:
        return
    if target.path.endswith(".md"):
        address = _address_of(target.path.removesuffix(".md"))
    else:
        address = reverse("help-image", args=[target.path])
    token.attrSet(attribute, target._replace(path=address).geturl())


def _address_of(name: str) -> str:
    return reverse("help") if name == CONTENTS else reverse("help-page", args=[name])
