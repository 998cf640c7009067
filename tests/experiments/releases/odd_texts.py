"""Texts that have broken CSV, HTML, YAML, charts or databases."""

STORABLE = (
    *("\r", "\r\n", "\n", "\t", "\x0b", "\x0c", "\x01", "\x1a", "\x1c", "\x1b[31m", "\x7f", "\x85"),
    *("\u2028", "\u2029", "\u202e", "\ufeff", "\uffff", "\xa0", "e\u0301", "\U0001f3ac", " "),
    *('"', '""', "'", ",", ";", "\\", "\\u0000", "=1+1", "'=A1", "@x", "-", "+", "#", ": "),
    *("<!--", "</td>", "<script>", "]]>", "&amp;", "&#13;", "{{ x }}", "{0}", "%s", "None", "NaN"),
)
UNSTORABLE = ("\0", "\ud800")
VERY_LONG = ("x" * 140_000, "ab," * 47_000)


def odd(draw, name, pieces=STORABLE):
    """`name` with odd pieces before, in or after it."""
    before, inside, after = ("".join(draw.sample(pieces, draw.randrange(3))) for _ in range(3))
    return f"{before}{name[0]}{inside}{name[1:]}{after}"
