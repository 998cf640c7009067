"""Common clips that lie far off their experiment's line in a superset."""

from collections.abc import Sequence

import numpy as np

from screening.findings import Finding
from screening.labs.clips import clip_name
from screening.labs.recipe import Row
from screening.remarks import first_few, listing

ASTRAY = "common-clip-astray"

_SHARE_OF_SCALE = 0.2


def astray_clips(fits: Sequence[Row], common: Sequence[Row], scale_width: float) -> list[Finding]:
    """Warn of each common clip that lies over a fifth of the scale off a line, farthest first.

    The limit is ours. In VQEG's HDTV superset the farthest clip is 0.51 off, on a scale 4 wide.

    Args:
        fits: The `experiments` of a superset's JSON.
        common: Its `common` clips.
        scale_width: The top of the voting scale minus its bottom.
    """
    limit = _SHARE_OF_SCALE * scale_width
    gains, offsets = (np.array([fit[name] for fit in fits]) for name in ("gain", "offset"))
    found = []
    for clip in common:
        mapped = gains * np.array(clip["scores"]) + offsets
        off = np.abs(mapped - clip["mean"])
        if off.max() <= limit:
            continue
        # One wrong score drags the mean, and with it the sound experiments off their lines.
        named = (off > limit) & (np.abs(mapped - np.median(mapped)) > limit)
        named[off.argmax()] = True
        names = [fits[at]["id"] for at in np.argsort(-off) if named[at]]
        found.append((float(off.max()), _finding(clip, names, fits, float(off.max()), limit)))
    return first_few([finding for _, finding in sorted(found, key=lambda each: -each[0])])


def _finding(
    clip: Row, names: Sequence[str], fits: Sequence[Row], distance: float, limit: float
) -> Finding:
    """Word the warning on `clip`, which is astray in the experiments `names`, farthest first."""
    scores = {fit["id"]: score for fit, score in zip(fits, clip["scores"], strict=True)}
    # Of two experiments, either may be the one at fault.
    suspects = list(scores) if len(scores) == 2 else names
    here = [f"{scores[name]:.2f} in {name}" for name in suspects]
    if elsewhere := [score for name, score in scores.items() if name not in suspects]:
        here.append(f"about {np.median(elsewhere):.2f} elsewhere")
    return Finding(
        ASTRAY,
        "warning",
        f"The common clip {clip_name(clip['src'], clip['hrc'])} lies {distance:.2f} off the "
        f"line of {names[0]}, where over {limit:g} is suspect. It scores {listing(here)}. "
        f"Probably {' or '.join(suspects)} played another file or mislabelled its votes, which "
        "bends the mapping of every score.",
        "Check that the labs played the same file. Then correct the votes, or leave the clip out "
        "of the superset.",
    )
