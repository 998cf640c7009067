"""The manual as the portal serves it, to somebody who is not logged in."""

from functools import cache
from html.parser import HTMLParser
from urllib.parse import unquote, urljoin, urlsplit

import pytest

from experiments.assets import DOCS_DIR
from experiments.manual.pages import pages, render

pytestmark = pytest.mark.django_db


class Parsed(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.ids, self.targets, self.attributes = [], [], set()
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.attributes |= {name for name, _ in attributes}
        self.ids += [value for name, value in attributes if name == "id"]
        self.targets += [value for name, value in attributes if name in ("href", "src")]


def test_every_link_and_anchor_resolves(client):
    get, parse = cache(client.get), cache(Parsed)

    def resolves(link):
        response, anchor = get(link.path), unquote(link.fragment)
        is_there = response.status_code == 200
        return is_there and (not anchor or parse(response.text).ids.count(anchor) == 1)

    links = {
        urljoin(page.address, target)
        for page in pages().values()
        for target in (
            *Parsed(page.html).targets,
            *(place.address for place in (*page.sections, *page.entries)),
        )
    }
    inside = [link for link in map(urlsplit, links) if not link.netloc]
    assert len(inside) > 300
    broken = [link.geturl() for link in inside if not resolves(link)]
    assert broken == []


def test_the_contents_lead_to_every_page(client):
    others = {f"/help/{file.stem}/" for file in DOCS_DIR.glob("*.md")} - {"/help/index/"}
    assert "/help/methods/" in others <= set(Parsed(client.get("/help/").text).targets)


@pytest.mark.parametrize("name", [None, "lab", "observer", "admin"])
def test_the_menu_has_help_for_everybody(web, name):
    assert ">Help</a>" in web(name).get("/", follow=True).text


def test_markdown_becomes_what_the_content_security_policy_allows():
    page = render(
        "sample",
        "# A title\n## Twice, with `code`\n## Twice, with `code`\n<script>1</script>\n\n"
        "![A picture](review.png) [On](methods.md#quota) [Out](https://example.org/a.md)\n\n"
        "| name | n |\n|---|--:|\n| a | 1 |\n",
    )
    parsed = Parsed(page.html)
    assert parsed.ids == ["a-title", "twice-with-code", "twice-with-code-1"]
    assert parsed.targets == [
        *("/help/images/review.png", "/help/methods/#quota", "https://example.org/a.md")
    ]
    assert "style" not in parsed.attributes and "<script" not in page.html
    assert '<td class="number" data-label="n">1</td>' in page.html


def test_only_pages_and_pictures_are_served(client):
    picture = client.get("/help/images/review.png")
    assert picture["Content-Type"] == "image/png"
    assert picture.content == (DOCS_DIR / "review.png").read_bytes()
    for address in ("images/methods.md", "images/absent.png", "images/..", "absent/"):
        assert client.get(f"/help/{address}").status_code == 404, address
