"""What a column's heading and the look of its cells say for each role, in points."""

from screening.formats import headings as names
from screening.formats.detect.layout import STIMULUS_ROLES
from screening.formats.detect.profile import Column, Columns
from screening.formats.detect.statistics import is_even
from screening.formats.vocabulary import BOOKKEEPING, DESIGN_FACTORS

# A clear heading outweighs what the votes can say for another reading.
CLEAR, LIKELY, HINT, UNLIKELY, CONTRARY = 8.0, 5.0, 2.0, -4.0, -12.0
_WORDS = names.SUBJECT_WORDS, names.STIMULUS_WORDS


def is_factor(column: Column) -> bool:
    return names.mentions(column.heading, DESIGN_FACTORS)


def is_bookkeeping(column: Column) -> bool:
    occasion = names.names_an_occasion(column.heading)
    return column.dates or (names.mentions(column.heading, BOOKKEEPING) and not occasion)


def is_dealt(columns: Columns, at: int) -> bool:
    """Every subject has each of its values equally often: a factor, whatever its heading says."""
    who = columns.headed.get("subject", at)
    if who == at or columns[who].levels < 4 or columns[at].levels < 2 or columns[at].filled < 1:
        return False
    crossed = columns.size([who, at]) == columns[who].levels * columns[at].levels
    return crossed and is_even(columns.key([who, at]))


def _has_a_rival(columns: Columns, at: int) -> bool:
    """Of two columns that are headed as the subject and cross each other, one is what was shown."""
    return columns[at].role == "subject" and any(
        columns.size([at, one]) >= 2 * max(columns[at].levels, columns[one].levels)
        for one in columns.open()[:60]
        if columns[one].role == "subject"
    )


def as_subject(columns: Columns, at: int) -> float:
    column = columns[at]
    if columns.table.stated.get(at) == "subject":
        return CLEAR
    one_of_many = column.fits and names.looks_like_subject(column.heading)
    if column.clips or column.role in ("vote", "mos", "choice") or one_of_many:
        return CONTRARY
    if _has_a_rival(columns, at):
        return LIKELY
    if column.role == "subject":
        return CLEAR if columns.headed.get("subject") == at else HINT
    if column.people:
        return CLEAR if "subject" not in columns.headed else HINT
    if column.role in STIMULUS_ROLES or is_factor(column):
        return CONTRARY
    if column.role or names.names_no_vote(column.heading) or column.dates:
        return UNLIKELY
    people, clips = (names.mentions(column.heading, own) for own in _WORDS)
    if people != clips:
        return LIKELY if people else UNLIKELY
    return HINT if names.is_plain_id(column.heading) and not column.composed else 0


def as_stimulus(columns: Columns, at: int) -> float:
    column = columns[at]
    if at in columns.table.stated or column.clips or column.role in STIMULUS_ROLES:
        return CLEAR
    if _has_a_rival(columns, at) or (column.role == "vote" and is_dealt(columns, at)):
        return HINT
    if column.role in ("subject", "mos") or (column.people and not is_factor(column)):
        return CONTRARY
    if column.role in ("vote", "choice") and column.fits:
        return CONTRARY
    if is_factor(column) or names.mostly(names.looks_like_stimulus, column.texts):
        return LIKELY
    if names.mentions(column.heading, names.STIMULUS_WORDS):
        return HINT
    if names.mentions(column.heading, names.SUBJECT_WORDS) or column.dates:
        return UNLIKELY
    if column.numeric and names.names_no_vote(column.heading):
        return UNLIKELY
    return HINT if column.composed and not is_bookkeeping(column) else 0


def as_vote(columns: Columns, at: int) -> float:
    table = columns.table
    heading, declared = table.headings[at], table.sheet.settings.dimensions
    role = names.role_of(heading)
    if at in table.stated:
        return CLEAR
    if role == "vote" or names.dimension_of(heading, declared):
        return UNLIKELY if is_dealt(columns, at) else CLEAR
    if role == "mos":  # beside a subject's id, whole numbers are that subject's votes
        whole = table.profile.fits[at] and not columns[at].broken
        return LIKELY if whole and "subject" in columns.headed else 0
    if role:
        return LIKELY if role == "choice" else CONTRARY
    if names.is_plain_id(heading):  # ids are dealt out evenly, and votes are not
        return CONTRARY if columns[at].orderly or not columns[at].fits else UNLIKELY
    if names.names_no_vote(heading):
        return UNLIKELY
    if names.looks_like_subject(heading) or names.looks_like_stimulus(heading) or heading.isdigit():
        return UNLIKELY
    return HINT if names.mentions(heading, names.VOTE_WORDS) else 0
