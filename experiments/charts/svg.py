"""Drawing a spec without a browser."""

import json
import re

from experiments.charts.theme import Spec

# The renderer aborts the process on what XML cannot hold (raw, or as JSON escapes it), and fails
# where it shortens a label in the middle of a character beyond U+FFFF.
_UNDRAWABLE = re.compile(r"\\\\|\\u00[01][0-9a-f]|\\[bf]|[\ud800-\udfff\ufffe-\U0010ffff]")


def to_svg(spec: Spec, width: int = 620) -> str:
    """Draw `spec` as an `<svg>` element whose plot is `width` px wide. Its text is escaped."""
    import vl_convert

    if "vconcat" in spec:
        sized = spec | {"vconcat": [panel | {"width": width} for panel in spec["vconcat"]]}
    else:
        sized = spec | {"width": width}
    text = json.dumps(sized, ensure_ascii=False)
    text = _UNDRAWABLE.sub(_replacement, text)
    return vl_convert.vegalite_to_svg(text, allowed_base_urls=[])


def _replacement(match: re.Match[str]) -> str:
    """U+FFFD for a character that cannot be drawn.

    An escaped backslash stays. It is matched only so that what follows is not taken for an escape.
    """
    return match[0] if match[0] == "\\\\" else "\ufffd"
