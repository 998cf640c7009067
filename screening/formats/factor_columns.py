"""Which columns may be kept as factors, by their headings and texts. Factors get published."""

import re
from collections.abc import Collection, Sequence
from functools import lru_cache

from screening.factors import as_level
from screening.formats import headings as names
from screening.formats.clip_names import looks_like_clip
from screening.formats.containers.grid import parse_number
from screening.formats.plain_tables import PlainTable
from screening.formats.vocabulary import (
    COUNTERS,
    DEMOGRAPHICS,
    DESIGN_FACTORS,
    STATISTICS,
    word_set,
)
from screening.formats.words import words
from screening.votes import Level

MOST_FACTORS = 20
_LONGEST_NAME, _LONGEST_LEVEL = 60, 120
_LARGEST = 1e100
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(,[0-9]{3})+")
_OF_PEOPLE = (
    DEMOGRAPHICS
    | names.SUBJECT_WORDS
    | names.LAB_WORDS
    | word_set(
        "by operator experimenter supervisor author owner contact student staff reviewer initials "
        "firstname lastname surname mail phone address ip login account password token comment "
        "comments remark remarks note notes feedback"
    )
)
_OF_VOTES = names.VOTE_WORDS | word_set(
    "mos dmos cmos zmos ci confidence sos std stdev stddev sd votes ratings scores rank ranking "
    "outlier outliers rejected jod jnd"
)
# These head no factor, except beside a word of the design, as in "mean bitrate" or "error rate".
_DOUBTFUL = STATISTICS | COUNTERS | word_set("time rt seat id uuid hash path url file folder")
_OF_DESIGNS = DESIGN_FACTORS | word_set("stall stalls rebuffering freeze freezes")
_UNSTATED = word_set("-9999 nan n/a #n/a na null - –")
_PRIVATE = re.compile(r"\S@\S+\.\w|://|^[A-Za-z]:\\|^[/\\~]\S+[/\\]|\d{1,4}[-/.]\d\d?[-/.]\d{2,4}")


def factor_name(heading: str) -> str:
    """Return the name of the factor under `heading`."""
    return " ".join(heading.split())[:_LONGEST_NAME].strip()


def is_of_design(heading: str) -> bool:
    """Return whether `heading` has a word such as "codec" or "bitrate"."""
    return names.mentions(heading, _OF_DESIGNS)


@lru_cache(maxsize=256)
def may_head_a_factor(heading: str) -> bool:
    """Return whether `heading` names nothing about people, votes or the running of a test."""
    own = set(words(heading))
    singular = own | {word.removesuffix("s") for word in own if len(word) > 3}
    if not any(map(str.isalpha, heading)) or heading.casefold() in ("src", "hrc", "pvs"):
        return False
    if singular & _OF_PEOPLE or own & _OF_VOTES or names.looks_like_subject(heading):
        return False
    if is_of_design(heading):
        return True
    has_other_role = names.role_of(heading) not in (None, "src", "hrc")
    return not (has_other_role or own & _DOUBTFUL or names.is_plain_id(heading))


def is_a_factor(name: str, level: object) -> bool:
    """Return whether a column could give the `name` and `level` that a program states."""
    if name != factor_name(name) or not may_head_a_factor(name) or isinstance(level, bool):
        return False
    if isinstance(level, str):
        return 0 < len(level.strip()) <= _LONGEST_LEVEL and (name + level).isprintable()
    return isinstance(level, int | float) and abs(level) < _LARGEST and name.isprintable()


def factor_levels(heading: str, texts: Sequence[str]) -> list[Level | None] | None:
    """Read a column as a factor.

    Args:
        heading: The column's heading, which `may_head_a_factor`.
        texts: Its text for each clip.

    Returns:
        Each clip's level, with numbers as numbers and None where none is stated. None in place of
        the list if the texts are ids, remarks, dates, addresses or files.
    """
    distinct = set(texts)
    mark = "," if _groups_thousands(distinct) else ""
    read = {text: _level(text.replace(mark, "")) for text in distinct}
    levels = [read[text] for text in texts]
    worded = [level for level in read.values() if isinstance(level, str)]
    if any(len(text) > _LONGEST_LEVEL or _PRIVATE.search(text) for text in worded):
        return None
    stated = [level for level in levels if level is not None]
    if is_of_design(heading):
        return levels if stated else None
    are_ids = len(set(stated)) == len(stated) > 3 and (bool(worded) or _count_up(stated))
    if are_ids or 2 * len(stated) < len(levels) or any(map(looks_like_clip, worded)):
        return None
    return None if any(map(names.looks_like_subject, worded)) else levels


def factors_of_table(table: PlainTable, taken: Collection[int]) -> dict[str, list[Level | None]]:
    """Return the factors in a `table` with a row per clip, from the columns not `taken`."""
    columns = (
        (factor_name(heading), factor_levels(heading, [row[at] for row in table.rows]))
        for at, heading in enumerate(table.header)
        if at not in taken and may_head_a_factor(heading)
    )
    return dict([(name, levels) for name, levels in columns if levels][:MOST_FACTORS])


def _groups_thousands(texts: Collection[str]) -> bool:
    """Whether a column's commas are those of "2,000" beside "500", and no decimal marks."""
    with_comma = [text for text in texts if "," in text]
    plain = [int(text) for text in texts if text.isascii() and text.isdigit() and len(text) < 10]
    are_round = all(text.endswith("00") for text in with_comma)
    return all(map(_GROUPED.fullmatch, with_comma)) and (are_round or max(plain, default=0) >= 100)


def _level(text: str) -> Level | None:
    if not text or text.casefold() in _UNSTATED:
        return None
    number = parse_number(text)
    return text if number is None or abs(number) >= _LARGEST else as_level(number)


def _count_up(numbers: Sequence[Level]) -> bool:
    ordered = sorted(map(float, numbers))
    return ordered[-1] - ordered[0] == len(ordered) - 1
