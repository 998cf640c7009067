"""Names as labels. Clips' names are long and differ at their ends, so they are never cut there."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from screening.formats.clip_names import without_ending

LINE_LENGTH = 30
MOST_LINES = 4
_LEAST_LEFT_OUT, _LONGEST_NAME = 8, 500
# The mean width of a character at the labels' size, in px, on the generous side.
_CHARACTER = 6.2
# A name falls into parts after a separator, and before a file's ending. "1.5" and "-3" stay whole.
_BOUNDARY = re.compile(r"(?<=[_ /\\])(?=[^_ /\\])|(?<=\w-)(?=[^\W\d])|(?=\.[A-Za-z]\w{1,3}$)")


def labels_for(names: Sequence[str], length: int = LINE_LENGTH) -> list[str]:
    """Return a distinct label for each name, in lines of at most `length` characters.

    Where a name needs more than a line, an ending such as ".mp4" goes, and the long stretches that
    all names share become "…". What is still too long goes on in further lines, and only past
    `MOST_LINES` is its middle left out. Labels that would be equal are numbered.
    """
    texts = [_without_middle(" ".join(name.split()), _LONGEST_NAME) for name in names]
    if len(set(texts)) > 1 and max(map(len, texts)) > length:
        bare = list(map(without_ending, texts))
        texts = _without_shared_parts(bare if len(set(bare)) == len(set(texts)) else texts)
    labels = [wrapped(text, length) for text in texts]
    uses, seen = Counter(labels), Counter[str]()
    for at, label in enumerate(labels):
        if uses[label] > 1:
            seen[label] += 1
            labels[at] = f"{label} ({seen[label]})"
    return labels


def wrapped(text: str, length: int = LINE_LENGTH) -> str:
    """Break `text` into lines of at most `length`: between its parts, if that takes no more."""
    text = _without_middle(text, length * MOST_LINES)
    fewest = max(math.ceil(len(text) / length), 1)
    lines = [""]
    for part in _BOUNDARY.split(text):
        if lines[-1] and len((lines[-1] + part).rstrip()) > length:
            lines.append("")
        lines[-1] += part
    lines = [line.rstrip() for line in lines]
    if len(lines) > min(fewest + 1, MOST_LINES) or max(map(len, lines)) > length:
        step = math.ceil(len(text) / fewest)
        lines = [text[start : start + step] for start in range(0, len(text), step)]
    return "\n".join(lines)


def width_of(labels: Sequence[str]) -> int:
    """About how many px the longest line of `labels` takes."""
    longest = max((len(line) for label in labels for line in label.split("\n")), default=0)
    return math.ceil(longest * _CHARACTER)


def lines_of(labels: Sequence[str]) -> int:
    """How many lines the tallest of `labels` has."""
    return max((label.count("\n") + 1 for label in labels), default=1)


def _without_middle(text: str, most: int) -> str:
    start = most // 3
    return text if len(text) <= most else f"{text[:start]}…{text[start + 1 - most :]}"


def _without_shared_parts(texts: Sequence[str]) -> list[str]:
    """Leave out the parts that each text has just once, unless that would make two texts equal."""
    parts = [_BOUNDARY.split(text) for text in texts]
    shared = set.intersection(*({part for part in own if own.count(part) == 1} for own in parts))
    shortened = [_without(own, shared) for own in parts]
    return shortened if len(set(shortened)) == len(set(texts)) else list(texts)


def _without(parts: Sequence[str], shared: set[str]) -> str:
    def is_spare(at: int) -> bool:
        # A bare number keeps the word that says what it counts, as in "qp_32".
        following = parts[at + 1] if at + 1 < len(parts) else ""
        names_a_number = following not in shared and following.rstrip("_ ").isdecimal()
        return parts[at] in shared and not names_a_number

    text = ""
    for spare, run in groupby(range(len(parts)), is_spare):
        joined = "".join(parts[at] for at in run)
        text += "…" if spare and len(joined) >= _LEAST_LEFT_OUT else joined
    return text
