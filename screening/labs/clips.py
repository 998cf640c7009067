"""How clips are recognised across files: by SRC and HRC, since labs rename them."""

import re
from collections.abc import Sequence

_NUMBERED = re.compile(r"(?:src|hrc)?[ _-]?0*(\d+)(?:\.0)?")
_REFERENCES = ("0", "ref", "reference")
_NAMED = 10


def plain_id(written: object) -> str:
    """`07`, `7.0`, `src7` and `SRC_07` are all `7`."""
    text = "" if written is None else str(written).strip().casefold()
    number = _NUMBERED.fullmatch(text)
    return number[1] if number else text


def is_reference(hrc: object, reference_hrc: str | None = None) -> bool:
    return plain_id(hrc) in (_REFERENCES if reference_hrc is None else (plain_id(reference_hrc),))


def clip_name(src: object, hrc: object, experiment: object = None) -> str:
    return f"{experiment or ''} SRC {src} HRC {hrc}".strip()


def listed(names: Sequence[str]) -> str:
    """The first few names, and how many more there are."""
    more = len(names) - _NAMED
    return ", ".join(names[:_NAMED]) + (f" and {more:,} more" if more > 0 else "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def comma_list(text: str | None) -> tuple[str, ...]:
    return tuple(filter(None, (part.strip() for part in (text or "").split(","))))
