"""How one experiment's common clips sit against those of the others."""

from collections.abc import Collection, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from screening.labs.agreement import Agreement, compare
from screening.labs.clips import clip_name
from screening.labs.lines import fit_line
from screening.labs.panels import ClipKey, LabPanel

_WORDING = {
    "differ": "really differs from",
    "look": "is worth a look against",
    "agree": "agrees with",
    "undecided": "cannot be judged against",
}


def compare_with_others(
    panel: LabPanel, others: Sequence[LabPanel], common: Collection[ClipKey]
) -> dict[str, Any] | None:
    """`clips` holds each one's mean vote here, and the mean of the others' means."""
    compared = [(other, pair) for other in others if (pair := compare(panel, other, common))]
    if not compared:
        return None
    elsewhere: dict[ClipKey, list[float]] = {}
    for other, _ in compared:
        for key, at in other.positions(common).items():
            elsewhere.setdefault(key, []).append(other.means[at])
    shared = {at: elsewhere[key] for key, at in panel.positions(common).items() if key in elsewhere}
    here, there = panel.means[list(shared)], np.array([np.mean(own) for own in shared.values()])
    line = fit_line(here, there)
    return {
        "dimension": panel.dimension,
        "summary": _sentence(panel.name, [pair for _, pair in compared]),
        "pairs": [pair.to_json() for _, pair in compared],
        "line": line and asdict(line),
        "mean_difference": float(np.mean(here - there)),
        "clips": [
            {"clip": clip_name(panel.clips[at].src, panel.clips[at].hrc), "here": x, "others": y}
            for at, x, y in zip(shared, here.tolist(), there.tolist(), strict=True)
        ],
    }


def _sentence(name: str, pairs: Sequence[Agreement]) -> str:
    parts = [
        f"{words} {', '.join(others)}"
        for verdict, words in _WORDING.items()
        if (others := [pair.labs[1] for pair in pairs if pair.verdict == verdict])
    ]
    return f"{name} {'; it '.join(parts)}."
