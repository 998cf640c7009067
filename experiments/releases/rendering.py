"""Self-contained, printable pages. The engine is their own, so no Django settings are needed."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from django.template import Context, Engine
from django.utils.html import format_html, format_html_join
from django.utils.safestring import mark_safe

from experiments.charts import Spec, to_svg
from experiments.releases.packaging import software

_ENGINE = Engine(dirs=[str(Path(__file__).parent / "templates")])


def render(template: str, values: Mapping[str, Any]) -> bytes:
    context = Context({**values, "software": software()}, use_l10n=False, use_tz=False)
    return _ENGINE.get_template(template).render(context).encode()


def figure(spec: Spec | None, caption: str, width: int = 620) -> str:
    if spec is None:
        return ""
    return format_html(
        '<figure><div role="img" aria-label="{0}"><div aria-hidden="true">{1}</div></div>'
        "<figcaption>{0}</figcaption></figure>",
        caption,
        mark_safe(to_svg(spec, width)),
    )


def table(caption: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """Floats get three decimals. A column with nothing in it is left out."""
    columns = [
        (title, cells)
        for title, cells in zip(header, zip(*rows, strict=True), strict=False)
        if any(cell not in (None, "") for cell in cells)
    ]
    if not columns:
        return ""
    kinds = [_kind(cells) for _, cells in columns]
    head = zip(kinds, (title for title, _ in columns), strict=True)
    body = (
        [format_html_join("", "<td{}>{}</td>", zip(kinds, map(_text, row), strict=True))]
        for row in zip(*(cells for _, cells in columns), strict=True)
    )
    return format_html(
        '<div class="table" role="region" tabindex="0" aria-label="{0}"><table>'
        "<caption>{0}</caption><thead><tr>{1}</tr></thead><tbody>{2}</tbody></table></div>",
        caption,
        format_html_join("", '<th scope="col"{}>{}</th>', head),
        format_html_join("\n", "<tr>{}</tr>", body),
    )


def _kind(cells: Sequence[Any]) -> str:
    numeric = any(isinstance(cell, int | float) for cell in cells)
    return mark_safe(' class="number"' if numeric else "")


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        return f"{cell:z.3f}"
    return "" if cell is None else str(cell)
