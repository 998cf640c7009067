"""Names as labels. Clips' names are long and differ at their ends, so they are never cut there."""

import math
import re
from collections import Counter
from collections.abc import Sequence

LINE_LENGTH = 30
MOST_LINES = 4
# The mean width of a character at the labels' size, in px, on the generous side.
_CHARACTER = 6.2
# A name falls into parts after a separator, and before a file's ending. "1.5" and "-3" stay whole.
_BOUNDARY = re.compile(r"(?<=[_ /\\])(?=[^_ /\\])|(?<=\w-)(?=[^\W\d])|(?=\.[A-Za-z]\w{1,3}$)")


def labels_for(names: Sequence[str], length: int = LINE_LENGTH) -> list[str]:
    """Return a distinct label for each name, in lines of at most `length` characters.

    Where a name needs more than a line, the start and the end that all names share become "…".
    What is still too long goes on in further lines, and only past `MOST_LINES` is its middle
    left out. Labels that would be equal are numbered.
    """
    texts = [" ".join(name.split()) for name in names]
    if len(set(texts)) > 1 and max(map(len, texts)) > length:
        texts = _without_shared_ends(texts)
    labels = [wrapped(text, length) for text in texts]
    uses, seen = Counter(labels), Counter[str]()
    for at, label in enumerate(labels):
        if uses[label] > 1:
            seen[label] += 1
            labels[at] = f"{label} ({seen[label]})"
    return labels


def wrapped(text: str, length: int = LINE_LENGTH) -> str:
    """Break `text` into lines of at most `length`: between its parts, if that takes no more."""
    most = length * MOST_LINES
    if len(text) > most:
        text = f"{text[: most // 3]}…{text[-(most - most // 3 - 1) :]}"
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


def _without_shared_ends(texts: Sequence[str]) -> list[str]:
    parts = [_BOUNDARY.split(text) for text in texts]
    spare = min(map(len, parts)) - 1
    start = min(_shared_parts(parts), spare)
    end = min(_shared_parts([each[::-1] for each in parts]), spare - start)
    before, after = "…" * bool(start), "…" * bool(end)
    return [before + "".join(each[start : len(each) - end]).rstrip("_ ") + after for each in parts]


def _shared_parts(parts: Sequence[Sequence[str]]) -> int:
    """How many parts all names begin with."""
    columns = list(zip(*parts, strict=False))
    return next((at for at, column in enumerate(columns) if len(set(column)) > 1), len(columns))
