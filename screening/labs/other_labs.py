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
    """Compare one experiment with each of the others on the common set, and with their mean.

    Args:
        panel: The experiment's votes in one dimension.
        others: The other experiments' panels. Those that `compare` cannot judge are passed over.
        common: The common set, as `LabPanel.positions` takes it.

    Returns:
        None if no other panel can be compared. Otherwise JSON: `pairs` holds the agreement with
        each, and `summary` words it. `clips` holds each clip's mean vote `here` and the mean of the
        `others`' means. `line` gives the latter from the former, and `mean_difference` is here
        minus others.
    """
    compared = []
    for other in others:
        if pair := compare(panel, other, common):
            compared.append((other, pair))
    if not compared:
        return None
    elsewhere: dict[ClipKey, list[float]] = {}
    for other, _ in compared:
        for key, at in other.positions(common).items():
            elsewhere.setdefault(key, []).append(other.means[at])
    shared = {at: elsewhere[key] for key, at in panel.positions(common).items() if key in elsewhere}
    here = panel.means[list(shared)]
    there = np.array([np.mean(means) for means in shared.values()])
    line = fit_line(here, there)
    return {
        "dimension": panel.dimension,
        "summary": _sentence(panel.name, [pair for _, pair in compared]),
        "pairs": [pair.to_json() for _, pair in compared],
        "line": asdict(line) if line else None,
        "mean_difference": float(np.mean(here - there)),
        "clips": [
            {"clip": clip_name(panel.clips[at].src, panel.clips[at].hrc), "here": x, "others": y}
            for at, x, y in zip(shared, here.tolist(), there.tolist(), strict=True)
        ],
    }


def _sentence(name: str, pairs: Sequence[Agreement]) -> str:
    parts = []
    for verdict, words in _WORDING.items():
        others = [pair.labs[1] for pair in pairs if pair.verdict == verdict]
        if others:
            parts.append(f"{words} {', '.join(others)}")
    return f"{name} {'; it '.join(parts)}."
