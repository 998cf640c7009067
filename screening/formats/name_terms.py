"""The terms in one clip's name that state a factor, such as `750k`, `1080p` or `qp32`.

A term needs its unit or keyword. A bare number could be anything, and is never read.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from screening.factors import as_level
from screening.formats import codecs
from screening.votes import Level

_NUMBER = r"\d{1,6}(?:\.\d{1,3})?"
_RATE = rf"(?:\d\d?p\d{{1,3}}|(?<!,)\d\d?,\d{{1,3}}|{_NUMBER})"
# Only these sizes are told from two bare numbers.
_SIZES = "7680_4320|4096_2160|3840_2160|2560_1440|1920_1080|1280_720|960_540|854_480|640_360"
_PER_SECOND = r"(?:bps|bits?(?:ps)?|bs)"
_TERMS = re.compile(
    rf"""(?:(?<![^\W_])|(?-i:(?<=[a-z0-9])(?=QP|CRF)))(?:
        (?:(?:bitrate|br|b|r)[-_=]?)?(?P<rate>{_RATE})
            (?P<unit>[-_ ]?[km]{_PER_SECOND}|kb?|(?-i:Mb?))
        | (?P<width>\d{{3,4}})[x×](?P<height>\d{{3,4}})
            (?:p|[p@](?P<size_fps>{_NUMBER})(?:fps|hz)?)?
        | (?P<usual_size>{_SIZES})
        | (?!420p|422p|444p)(?P<lines>\d{{3,4}})(?P<scan>[pi])
            (?:@?(?P<lines_fps>{_NUMBER})(?:fps|hz)?)?
        | (?P<size>uhd|fhd|fullhd|qhd)
        | (?P<fps>{_RATE})[ ]?fps | (?P<hz>24|25|30|50|60|90|100|120|144)hz
        | (?P<key>fps|qp|crf|q)[-_= ]?(?P<value>{_NUMBER})
        | (?P<codec>{codecs.PATTERN})
    )(?![^\W_])""",
    re.IGNORECASE | re.VERBOSE,
)
_HEIGHTS = {"fhd": 1080, "fullhd": 1080, "qhd": 1440, "uhd": 2160, "4k": 2160, "8k": 4320}
# 2K is 1080 or 1440 lines, by who says it; the others are as loose.
_SIZES_IN_K = ("2k", "4k", "5k", "6k", "8k")
_FEWEST_LINES = 144
_THOUSANDS_MARK = re.compile(r"(?<!^0),(?=\d{3})")


class Term(NamedTuple):
    """A factor's level, and where the name states it."""

    factor: str
    level: Level
    start: int
    end: int


def terms_in(name: str, small_rates: bool = False) -> list[Term]:
    """Return the terms of `name`, from left to right.

    Args:
        name: A clip's name without its ending, or a folder.
        small_rates: Whether the test has rates so low that `8k` is one, and no picture size.
    """
    terms: list[Term] = []
    for match in _TERMS.finditer(name):
        for factor, level in _stated(match, small_rates):
            term = Term(factor, level, *match.span())
            if terms and (both := _as_one_codec(terms[-1], term)):
                terms[-1] = both
            else:
                terms.append(term)
    return terms


def rate_in(level: Level | None) -> float | None:
    """Return a rate factor's `level` as a number, with a text such as "5 Mbps" in kbit/s."""
    if not isinstance(level, str):
        return level
    terms = terms_in(level.replace(" ", "").replace("/s", "ps"), small_rates=True)
    return float(terms[0].level) if [term.factor for term in terms] == ["bitrate"] else None


def _as_one_codec(first: Term, second: Term) -> Term | None:
    """Join LCEVC with the base codec next to it, and a standard with its encoder: "hevc_x265"."""
    if not first.factor == second.factor == "codec" or second.start > first.end + 1:
        return None
    one, other = str(first.level), str(second.level)
    if "lcevc" in (one, other):
        level = f"lcevc_{other if one == 'lcevc' else one}"
    elif codecs.generation(one) == codecs.generation(other):
        level = one if re.fullmatch(r"h26\d|av1|vp9", codecs.codec_key(other)) else other
    else:
        return None
    return Term("codec", level, first.start, second.end)


def _stated(match: re.Match[str], small_rates: bool) -> Iterator[tuple[str, Level]]:
    text = match[0].casefold()
    if match["size"] or (text in _SIZES_IN_K and not small_rates):
        yield "resolution", _HEIGHTS.get(text, text)
    elif match["rate"]:
        if "m" in match["unit"].casefold():
            yield "bitrate", _number(match["rate"], 1000)
        else:
            yield "bitrate", _number(_THOUSANDS_MARK.sub("", match["rate"]))
    elif match["height"]:
        yield "resolution", min(int(match["width"]), int(match["height"]))
    elif match["usual_size"]:
        yield "resolution", int(text.partition("_")[2])
    elif match["lines"] and int(match["lines"]) >= _FEWEST_LINES:
        interlaced = match["scan"] in "iI"
        yield "resolution", f"{match['lines']}i" if interlaced else int(match["lines"])
    elif match["key"]:
        yield match["key"].casefold(), _number(match["value"])
    elif match["codec"]:
        yield "codec", codecs.plain_codec(text)
    if fps := match["fps"] or match["hz"] or match["size_fps"] or match["lines_fps"]:
        # Names without dots write 59.94 as 5994.
        yield "fps", _number(fps, 0.01 if fps in ("2398", "2997", "5994") else 1)


def _number(digits: str, times: float = 1) -> Level:
    return as_level(round(float(re.sub("[pP,]", ".", digits)) * times, 6))
