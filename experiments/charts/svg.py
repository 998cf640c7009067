"""Drawing a spec without a browser."""

import json
import re

from experiments.charts.theme import Spec

# JSON's escapes for the control characters that XML cannot hold.
_NOT_IN_XML = re.compile(r"\\\\|\\u00[01][0-9a-f]|\\[bf]")


def to_svg(spec: Spec, width: int = 620) -> str:
    """An `<svg>` element whose plot is `width` px wide. Text in the spec is escaped."""
    import vl_convert

    if "vconcat" in spec:
        sized = spec | {"vconcat": [panel | {"width": width} for panel in spec["vconcat"]]}
    else:
        sized = spec | {"width": width}
    text = _NOT_IN_XML.sub(lambda at: at[0] if at[0] == "\\\\" else " ", json.dumps(sized))
    return vl_convert.vegalite_to_svg(text, allowed_base_urls=[])
