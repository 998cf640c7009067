"""Drawing a reading's picture: subjects by PVSs, coloured by vote."""

from collections.abc import Sequence

from django.utils.html import format_html, format_html_join

from screening.formats.pictures import NO_VOTE
from screening.remarks import count

# Stretched to the full height, any two subjects would look like stripes.
_FEWEST_ROWS = 8


def picture(lines: Sequence[str]) -> str:
    """The `lines` of `formats.pictures.picture` as inline SVG, or "" if there are none.

    The colours are classes of the style sheet, as the content security policy allows no inline
    style. A cell with no vote stays empty.
    """
    if not lines:
        return ""
    cells: dict[str, list[str]] = {}
    for y, line in enumerate(lines):
        for x, shade in enumerate(line):
            if shade != NO_VOTE:
                cells.setdefault(shade, []).append(f"M{x} {y}h1v1h-1z")
    width, height = max(map(len, lines)), len(lines)
    filled = sum(map(len, cells.values())) / max(width * height, 1)
    paths = ((shade, "".join(own)) for shade, own in sorted(cells.items()))
    return format_html(
        '<svg class="picture" viewBox="0 0 {} {}" preserveAspectRatio="none" role="img" '
        'aria-label="{}">{}</svg>',
        width,
        max(height, _FEWEST_ROWS),
        f"The first {count(height, 'subject')} by {count(width, 'PVS')}, {filled:.0%} with a vote.",
        format_html_join("", '<path class="shade-{}" d="{}"/>', paths),
    )
