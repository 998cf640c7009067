"""Reading a chart back from its SVG."""

from xml.etree import ElementTree

from experiments.charts import to_svg


def drawn(chart):
    return ElementTree.fromstring(to_svg(chart))


def labels(chart):
    """Each text in the chart, with its lines joined."""
    return ["".join(text.itertext()).strip() for text in drawn(chart).iterfind(".//{*}text")]


def marks(chart, kind):
    groups = drawn(chart).iterfind(".//{*}g")
    return [mark for g in groups if f"mark-{kind} role-mark" in g.get("class", "") for mark in g]


def dots(chart):
    return marks(chart, "symbol")


def x_of(mark):
    return float(mark.get("transform").removeprefix("translate(").split(",")[0])
