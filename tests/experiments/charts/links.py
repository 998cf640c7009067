"""Following a page's links to its charts' files."""

import csv
import html
import io
import re


def offered(page, extension):
    """The addresses of the page's charts in one format."""
    queries = re.findall(rf'<a href="(\?[^"]*download=[^"]*\.{extension})"', page.text)
    return [page.request["PATH_INFO"] + html.unescape(query) for query in queries]


def rows_of(answer):
    return list(csv.DictReader(io.StringIO(answer.content.decode("utf-8-sig"))))
