"""A chart as a file, drawn without a browser: SVG, PDF, PNG, or its numbers as CSV."""

import json
import math
import re
import textwrap
import zlib

from experiments.charts import theme
from experiments.charts.chart import Chart, Spec
from experiments.charts.renderer import RENDERER
from screening.formats.writers import for_excel, table_csv

MEDIA_TYPES = {
    "svg": "image/svg+xml",
    "pdf": "application/pdf",
    "png": "image/png",
    "csv": "text/csv; charset=utf-8",
}
# At this width the labels are 8 pt when the figure spans the 7 inches of a two-column page.
PAPER_WIDTH = 680
PNG_PPI = 300
MOST_PIXELS = 40_000_000

_GAP = 18
# The renderer carries Liberation Sans, and measures text by it. The others have the same widths.
_FONT = "Liberation Sans, Arial, Helvetica, sans-serif"
# The renderer aborts on what XML cannot hold (raw, or as JSON escapes it), and fails where it
# shortens a label in the middle of a character beyond U+FFFF.
_UNDRAWABLE = re.compile(r"\\\\|\\u00[01][0-9a-f]|\\[bf]|[\ud800-\udfff\ufffe-\U0010ffff]")
_GRADIENT = re.compile(r'(<linearGradient id="|<path [^>]*fill="url\(#)gradient_\d+')
_SIZE = re.compile(r'width="([\d.]+)" height="([\d.]+)"')


def to_file(chart: Chart, extension: str) -> bytes:
    """Return `chart` as a file whose kind `extension`, a key of `MEDIA_TYPES`, names.

    Raises:
        DrawingError: If it could not be drawn.
    """
    if extension == "csv":
        return for_excel(table_csv(*chart.numbers))
    svg = to_svg(chart)
    if extension == "pdf":
        return bytes(RENDERER.call("svg_to_pdf", svg))
    if extension == "png":
        return bytes(RENDERER.call("svg_to_png", svg, ppi=_ppi(svg)))
    return svg.encode()


def to_svg(chart: Chart, width: int = PAPER_WIDTH) -> str:
    """Draw `chart` as an `<svg>` element about `width` px wide. Its text is escaped."""
    text = json.dumps(_laid_out(chart, width), ensure_ascii=False)
    text = _UNDRAWABLE.sub(_replacement, text)
    svg = RENDERER.call("vegalite_to_svg", text, allowed_base_urls=[])
    # Vega numbers gradients by how many it has drawn before, yet equal charts must be equal files.
    return _GRADIENT.sub(rf"\1gradient_{zlib.crc32(text.encode())}", svg)


def _laid_out(chart: Chart, width: int) -> Spec:
    """The key, the panels and the note as one spec. static/charts/charts.js does so for pages."""
    room, count = chart.room, len(chart.panels)
    fitting = max((width + _GAP) // (room.tile + _GAP), 1) if room.tile else 1
    columns = math.ceil(count / math.ceil(count / fitting))
    each = min(max((width + _GAP) // columns - _GAP, room.least), room.most)
    apart = {"scale": dict.fromkeys(("color", "shape", "strokeDash"), "independent")}
    grid = {
        "concat": [panel | {"width": each - room.labels} for panel in chart.panels],
        "columns": columns,
        "spacing": _GAP,
        "resolve": apart,
    }
    spec = {
        "vconcat": [chart.key | {"width": 1}, grid] if chart.key else [grid],
        "spacing": 4,
        "resolve": apart,
        "params": [{"name": "room", "value": max(each, min(width, columns * (each + _GAP)))}],
        "config": theme.CONFIG | {"font": _FONT, "background": "white"},
        "padding": 6,
    }
    if chart.note:
        lines = textwrap.wrap(chart.note, int(columns * each / 5.2))
        style = {"fontSize": 11, "fontWeight": 400, "color": theme.GREY, "offset": 10}
        spec["title"] = {"text": lines, "orient": "bottom", **style}
    return spec


def _ppi(svg: str) -> float:
    """The PNG's resolution: `PNG_PPI`, or less for a figure that would pass `MOST_PIXELS`."""
    size = _SIZE.search(svg)
    assert size
    square_inches = float(size[1]) * float(size[2]) / 72**2
    return min(PNG_PPI, math.sqrt(MOST_PIXELS / square_inches))


def _replacement(match: re.Match[str]) -> str:
    """U+FFFD for a character that cannot be drawn.

    An escaped backslash stays. It is matched only so that what follows is not taken for an escape.
    """
    return match[0] if match[0] == "\\\\" else "\ufffd"
