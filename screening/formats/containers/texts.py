"""Any cell, file name or sheet name may become an id, and must be safe to store and to show."""

import re

LONGEST_ID = 500

_KEPT_START, _KEPT_END, _DIGITS = 278, 200, 20
_BREAKS = re.compile(r" ?[\t-\r\x1c-\x1f\x85\u2028\u2029]\s*")
# The ranges after the controls proper reorder the text around them.
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\u202a-\u202e\u2066-\u2069]")
_SPACED_NUMBERS = re.compile(r"\[?[-+\d.\s]+\]?")
_FEWEST_LISTED = 10


def without_controls(text: str) -> str:
    """Return `text` with a space for each run of line breaks or tabs, and no other controls."""
    if text.isprintable():
        return text
    return _BREAKS.sub(" ", _CONTROLS.sub("", text)).encode("utf-8", "replace").decode()


def shortened(text: str) -> str:
    """Return `text` in at most `LONGEST_ID` characters.

    A longer one keeps its start and its end, with a checksum of the whole between them, so that
    different texts stay different.
    """
    if len(text) <= LONGEST_ID:
        return text
    from hashlib import blake2b

    checksum = int.from_bytes(blake2b(text.encode(), digest_size=8).digest())
    return f"{text[:_KEPT_START]}…{checksum:0{_DIGITS}}…{text[-_KEPT_END:]}"


def is_list(text: str) -> bool:
    """Return whether `text` lists short items, such as votes or the subjects who gave them."""
    items = text.split() if _SPACED_NUMBERS.fullmatch(text) else re.split(r"[,;|]", text)
    fewest = 2 if text.startswith(("[", "{")) else _FEWEST_LISTED
    return len(items) >= fewest and max(map(len, items)) <= LONGEST_ID


def safe_name(name: str) -> str:
    """Return the `name` of a file or sheet without control characters, and not too long."""
    return shortened(without_controls(name))
