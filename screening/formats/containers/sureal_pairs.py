"""sureal's datasets of pair comparisons, as a row per choice.

Each video's `os` is keyed by a subject and the other video's `asset_id`. 1 says that the video won,
0 that it lost, and 0.5 is a tie. JSON has no such keys, so they come as Python prints them.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from screening.findings import Finding
from screening.formats.containers.grid import parse_number

_HEADER = ["subject", "src", "first", "first_hrc", "second", "second_hrc", "choice"]
_KEY = re.compile(r"""\((?P<quote>['"]?)(?P<subject>.*)(?P=quote), (?P<other>\d+)\)""")
_CHOICES = {1.0: "first", 0.5: "tie", 0.0: "second"}


class Video(NamedTuple):
    """One of a dataset's `dis_videos`: its `asset_id`, its `os`, and what names it."""

    asset: str
    scores: Any
    pvs: str
    src: str
    hrc: str
    dimension: str


def holds_pairs(videos: Sequence[Video]) -> bool:
    """Return whether any of `videos` has its scores keyed by a subject and another video."""
    return any(
        isinstance(video.scores, dict) and _KEY.fullmatch(next(iter(video.scores), ""))
        for video in videos
    )


def position_note(file: str) -> Finding:
    """Return the finding that the dataset named `file` does not say which clip came first."""
    message = (
        "sureal's datasets do not say which clip was shown first. Positions are given in turn, so "
        "the test for position bias says nothing."
    )
    return Finding("position-unstated", "info", message, None, file)


def pair_rows(videos: Sequence[Video]) -> list[list[str]]:
    """Return a header, and a row for each comparison among `videos`.

    Each subject's winner is put first and second in turn.

    Raises:
        ValueError: A key or a score is not one of a comparison. The message says which.
    """
    rows, made = [_HEADER], Counter[str]()
    comparisons = list(_comparisons(videos))
    within_sources = all(one.src == other.src for _, one, other, _ in comparisons)
    for subject, first, second, score in comparisons:
        made[subject] += score != 0.5
        if score != made[subject] % 2:
            first, second, score = second, first, 1 - score
        src = first.src if within_sources else ""
        rows.append([subject, src, first.pvs, first.hrc, second.pvs, second.hrc, _CHOICES[score]])
    return rows


def _comparisons(videos: Sequence[Video]) -> Iterator[tuple[str, Video, Video, float]]:
    """Yield each subject, pair and score. One that both videos list comes once."""
    by_asset = {video.asset: video for video in videos}
    listed = set()
    for video in videos:
        scores = video.scores if isinstance(video.scores, dict) else dict(enumerate(video.scores))
        for key, given in scores.items():
            parts, score = _KEY.fullmatch(str(key)), parse_number(str(given))
            if not parts:
                raise ValueError(f"in {video.pvs}, {key!r:.60} names no other video")
            if parts["other"] not in by_asset:
                raise ValueError(f"in {video.pvs}, no video has the asset_id {parts['other']}")
            if score is None or score not in _CHOICES:
                raise ValueError(f"in {video.pvs}, the score of {key:.60} is not 0, 0.5 or 1")
            if (parts["subject"], parts["other"], video.asset, 1 - score) not in listed:
                listed.add((parts["subject"], video.asset, parts["other"], score))
                yield parts["subject"], video, by_asset[parts["other"]], score
