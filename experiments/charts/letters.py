"""The letters that papers set beside means: two that share no letter differ.

This is known as a compact letter display. Ours: the groups are grown greedily.
"""

from collections.abc import Collection
from itertools import combinations
from string import ascii_lowercase


def letters_for(count: int, differing: Collection[frozenset[int]]) -> list[str] | None:
    """Return the letters of `count` items, or None if the alphabet does not suffice.

    Args:
        count: How many items there are. The first gets "a".
        differing: The pairs of items, by their indexes, that must share no letter. All other pairs
            will share one.
    """
    groups: list[set[int]] = []
    alone = [(item, item) for item in range(count)]
    for first, second in sorted([*combinations(range(count), 2), *alone]):
        pair = frozenset((first, second))
        if pair in differing or any(pair <= group for group in groups):
            continue
        if len(groups) == len(ascii_lowercase):
            return None
        group = set(pair)
        for other in range(count):
            if not any(frozenset((other, member)) in differing for member in group):
                group.add(other)
        groups.append(group)
    return [
        "".join(ascii_lowercase[at] for at, group in enumerate(groups) if item in group)
        for item in range(count)
    ]
