"""How clips and subjects are recognised from one file to the next, however they are spelled."""

import re

from screening.votes import Stimulus

_NUMBERED = re.compile(r"(?:(?:src|hrc)[ _-]?)?0*([0-9]+)(?:\.0)?")
_SUBJECT = re.compile(r"(?:(?:subject|subj|sub|s|user|viewer|observer)[ _-]?)?0*([0-9]+)")
_USUAL_REFERENCES = ("0", "ref", "reference")
_VIDEO_ENDINGS = ("avi", "yuv", "y4m", "mp4", "mkv", "mov", "webm", "ts", "m2ts", "mpg", "wmv")


def plain_id(written: object) -> str:
    """`07`, `7.0`, `src7` and `SRC 07` are all `7`; likewise for HRCs."""
    return _plain(_NUMBERED, written)


def plain_subject(written: str) -> str:
    """`07`, `sub7` and `Viewer 07` are all `7`."""
    return _plain(_SUBJECT, written)


def _plain(numbered: re.Pattern[str], written: object) -> str:
    text = "" if written is None else str(written).strip().casefold()
    number = numbered.fullmatch(text)
    return number[1] if number else text


def plain_name(pvs: str) -> str:
    """A player logs a clip with or without its folder and ending."""
    base = pvs.replace("\\", "/").rpartition("/")[2].casefold()
    stem, dot, ending = base.rpartition(".")
    return stem if dot and ending in _VIDEO_ENDINGS else base


def is_reference(hrc: object, reference_hrc: str | None = None) -> bool:
    return plain_id(hrc) in ((plain_id(reference_hrc),) if reference_hrc else _USUAL_REFERENCES)


def condition(pvs: Stimulus) -> tuple[str, str] | None:
    """Labs rename their files, so a clip is known by its SRC and HRC."""
    if pvs.src is None or pvs.hrc is None:
        return None
    return plain_id(pvs.src), "0" if is_reference(pvs.hrc) else plain_id(pvs.hrc)


def ids_agree(one: Stimulus, other: Stimulus) -> bool:
    """Whether the SRCs and HRCs are the same, as far as both are known."""
    if condition(one) and condition(other):
        return condition(one) == condition(other)
    pairs = ((one.src, other.src), (one.hrc, other.hrc))
    return all(plain_id(a) == plain_id(b) for a, b in pairs if a and b)
