"""Self-contained, printable pages. The engine is their own, so no Django settings are needed."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.template import Context, Engine
from django.utils.html import format_html, format_html_join
from django.utils.safestring import mark_safe

from experiments.assets import TEMPLATES_DIR
from experiments.charts import Chart, to_svg
from experiments.releases.packaging import software
from screening.labs.tables import ReportTable

_ENGINE = Engine(dirs=[str(TEMPLATES_DIR / "releases")])


def render(template: str, values: Mapping[str, Any]) -> bytes:
    """Fill a `template` from templates/releases with `values`, and encode the page as UTF-8."""
    context = Context({**values, "software": software()}, use_l10n=False, use_tz=False)
    return _ENGINE.get_template(template).render(context).encode()


def figure(chart: Chart | None, caption: str, width: int = 760) -> str:
    """A chart as an HTML figure with inline SVG, about `width` px wide. Empty for no `chart`."""
    if chart is None:
        return ""
    return format_html(
        '<figure><div role="img" aria-label="{0}"><div aria-hidden="true">{1}</div></div>'
        "<figcaption>{0}</figcaption></figure>",
        caption,
        mark_safe(to_svg(chart, width)),
    )


def without_empty_columns(report_table: ReportTable) -> ReportTable:
    """The table without the columns that have nothing in them, and without rows if none is left."""
    caption, header, rows = report_table
    used = [at for at in range(len(header)) if any(row[at] not in (None, "") for row in rows)]
    kept = [[row[at] for at in used] for row in rows] if used else []
    return ReportTable(caption, [header[at] for at in used], kept)


def table(report_table: ReportTable) -> str:
    """A table as HTML, without its empty columns. Empty if it has nothing to show."""
    caption, header, rows = without_empty_columns(report_table)
    if not rows:
        return ""
    classes = [_class_attribute(cells) for cells in zip(*rows, strict=True)]
    head = zip(classes, header, strict=True)
    body = (
        [format_html_join("", "<td{}>{}</td>", zip(classes, map(cell_text, row), strict=True))]
        for row in rows
    )
    return format_html(
        '<div class="table" role="region" tabindex="0" aria-label="{0}"><table>'
        "<caption>{0}</caption><thead><tr>{1}</tr></thead><tbody>{2}</tbody></table></div>",
        caption,
        format_html_join("", '<th scope="col"{}>{}</th>', head),
        format_html_join("\n", "<tr>{}</tr>", body),
    )


def _class_attribute(cells: Sequence[Any]) -> str:
    """The HTML attribute that marks a column as numeric, if any of its `cells` is a number."""
    numeric = any(isinstance(cell, int | float) for cell in cells)
    return mark_safe(' class="number"' if numeric else "")


def cell_text(cell: Any) -> str:
    """A cell as the reports show it: a float to three decimals, and None as nothing."""
    if isinstance(cell, float):
        return f"{cell:z.3f}"
    return "" if cell is None else str(cell)
