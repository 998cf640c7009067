"""How clips and subjects are recognised from one file to the next, however they are spelled."""

import re
from collections.abc import Iterable

from screening.votes import Stimulus

_NUMBERED = re.compile(r"(?:(?:src|hrc)[ _-]?)?0*([0-9]+)(?:\.0)?")
_SUBJECT = re.compile(r"(?:(?:subject|subj|sub|s|user|viewer|observer)[ _-]?)?0*([0-9]+)")
_LISTED = re.compile(r"""\[['"]([^'"]+)['"]\]""")
_USUAL_REFERENCES = ("0", "ref", "reference")
_VIDEO_ENDINGS = ("avi", "yuv", "y4m", "mp4", "mkv", "mov", "webm", "ts", "m2ts", "mpg", "wmv")


def plain_id(written: object) -> str:
    """Return the SRC or HRC id `written` in the form in which ids are compared.

    `07`, `7.0`, `src7` and `SRC 07` are all `7`; likewise for HRCs. Any other id is trimmed and put
    in lower case, and None gives "".
    """
    return _plain(_NUMBERED, written)


def plain_subject(written: str) -> str:
    """Return the subject id `written` in the form in which ids are compared.

    `07`, `sub7` and `Viewer 07` are all `7`. Any other id is trimmed and put in lower case.
    """
    return _plain(_SUBJECT, written)


def _plain(numbered: re.Pattern[str], written: object) -> str:
    text = "" if written is None else str(written).strip().casefold()
    number = numbered.fullmatch(text)
    return number[1] if number else text


def plain_name(pvs: str) -> str:
    """Return the clip name `pvs` in lower case, without its folder and video ending.

    A player may log a clip with or without them, or as a list of one.
    """
    listed = _LISTED.fullmatch(pvs)
    base = (listed[1] if listed else pvs).replace("\\", "/").rpartition("/")[2].casefold()
    stem, dot, ending = base.rpartition(".")
    return stem if dot and ending in _VIDEO_ENDINGS else base


def is_reference(hrc: object, reference_hrc: str | None = None) -> bool:
    """Return whether an HRC is the unprocessed reference.

    Args:
        hrc: The HRC's id, in any spelling.
        reference_hrc: The test's reference HRC. With None, it is `0`, `ref` or `reference`.
    """
    if reference_hrc:
        return plain_id(hrc) == plain_id(reference_hrc)
    return plain_id(hrc) in _USUAL_REFERENCES


def are_references(hrcs: Iterable[str | None], reference_hrc: str | None = None) -> list[bool]:
    """Return `is_reference` for each of `hrcs`, of which few are distinct."""
    listed = list(hrcs)
    known = {hrc: is_reference(hrc, reference_hrc) for hrc in set(listed)}
    return [known[hrc] for hrc in listed]


def condition(pvs: Stimulus) -> tuple[str, str] | None:
    """Return the plain SRC and HRC ids of `pvs`, or None if it lacks either.

    Labs rename their files, so this is what a clip is known by. The HRCs `ref` and `reference` are
    given as `0`.
    """
    if pvs.src is None or pvs.hrc is None:
        return None
    hrc = "0" if is_reference(pvs.hrc) else plain_id(pvs.hrc)
    return plain_id(pvs.src), hrc


def srcs_of(clips: Iterable[Stimulus]) -> tuple[str, ...]:
    """Return the distinct SRCs that `clips` state, in their order."""
    return tuple(dict.fromkeys(clip.src for clip in clips if clip.src))


def ids_agree(one: Stimulus, other: Stimulus) -> bool:
    """Return whether `one` and `other` have the same SRC and HRC, as far as both state them."""
    if condition(one) and condition(other):
        return condition(one) == condition(other)
    pairs = ((one.src, other.src), (one.hrc, other.hrc))
    return all(plain_id(a) == plain_id(b) for a, b in pairs if a and b)
