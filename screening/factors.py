"""Factors: what is known of each clip besides its SRC and HRC, such as its codec and bitrate."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from screening.ids import plain_id
from screening.votes import Level, Mask, Stimulus

SOURCE = "source"
_DESCRIPTIONS = ("description", "hrc description", "hrc_description")
_UNITS = {"resolution": "p", "fps": " fps"}
_MOST_IN_A_LABEL, _LONGEST_LABEL = 4, 70
# Columns that only some tables of scores or votes have, and that mean one thing in all.
_OWN_COLUMNS = ("group", "strength", "common", "status")


def as_level(number: float) -> Level:
    """Return `number` as a factor holds it: as an int if it is whole."""
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def factor_names(clips: Iterable[Stimulus]) -> list[str]:
    """Return the names of the factors that any of `clips` has, in order of appearance."""
    return list(dict.fromkeys(name for clip in clips for name in clip.factors))


def levels_of(clips: Sequence[Stimulus], name: str) -> list[Level | None]:
    """Return each clip's level of the factor `name`, or its `src` or `hrc`; None if unknown.

    The factor `source` stands in for the SRC of a clip that has none.
    """
    if name == "src":
        return [clip.src or _text(clip.factors.get(SOURCE)) for clip in clips]
    return [clip.hrc if name == "hrc" else clip.factors.get(name) for clip in clips]


def _text(level: Level | None) -> str | None:
    return None if level is None else str(level)


def outside_common_set(clips: Sequence[Stimulus], common_src: Iterable[str]) -> Mask:
    """Mark those of `clips` whose SRC is not among those of the common set, `common_src`."""
    common = set(map(plain_id, common_src))
    return np.array([plain_id(src) not in common for src in levels_of(clips, "src")], np.bool_)


def varying(clips: Sequence[Stimulus]) -> list[str]:
    """Return the factors in which `clips` differ. Lacking a factor counts as a level of it."""
    return [name for name in factor_names(clips) if len(set(levels_of(clips, name))) > 1]


def settles(given: Iterable[object], levels: Iterable[object]) -> bool:
    """Return whether clips that agree in `given` agree in `levels`. Both have an entry per clip."""
    seen: dict[object, object] = {}
    return all(seen.setdefault(key, one) == one for key, one in zip(given, levels, strict=True))


def without(clips: Sequence[Stimulus], names: Collection[str]) -> tuple[Stimulus, ...]:
    """Return `clips` without the factors `names`."""
    return tuple(
        replace(
            clip, factors={name: one for name, one in clip.factors.items() if name not in names}
        )
        if any(name in clip.factors for name in names)
        else clip
        for clip in clips
    )


def with_columns(
    clips: Sequence[Stimulus], columns: Mapping[str, Sequence[Level | None]]
) -> tuple[Stimulus, ...]:
    """Return `clips` with the factors in `columns`, each of which has a level or None per clip."""
    if not columns:
        return tuple(clips)
    rows = (zip(columns, row, strict=True) for row in zip(*columns.values(), strict=True))
    return tuple(
        replace(clip, factors={name: level for name, level in row if level is not None})
        for clip, row in zip(clips, rows, strict=True)
    )


def with_agreed_factors(
    clips: Sequence[Stimulus], statements: Sequence[Stimulus]
) -> tuple[Stimulus, ...]:
    """Give `clips` the factors that several tables state of them.

    Args:
        clips: The distinct clips.
        statements: The clips of all tables. A factor on which two disagree describes no clip, and
            is dropped.
    """
    known: dict[Stimulus, dict[str, Level]] = {}
    disputed = {
        name
        for clip in statements
        for name, level in clip.factors.items()
        if known.setdefault(clip, {}).setdefault(name, level) != level
    }
    described = [replace(clip, factors=known[clip]) if clip in known else clip for clip in clips]
    return without(described, disputed)


def level_text(name: str, level: Level) -> str:
    """Return how a `level` of the factor `name` reads by itself: "hevc", "1080p" or "qp 32"."""
    if name in ("hrc", "src"):
        return f"{name.upper()} {level}" if str(level).isdigit() else str(level)
    if isinstance(level, str):
        return level
    return f"{level}{_UNITS[name]}" if name in _UNITS else f"{name} {level}"


def hrc_labels(
    clips: Sequence[Stimulus], descriptions: Mapping[str, str] | None = None
) -> dict[str, str]:
    """Say in a few words what each HRC of `clips` is.

    Args:
        clips: The clips, without those of a common set, which numbers its HRCs by itself.
        descriptions: What a design says of its HRCs, by id.

    Returns:
        By HRC id, the start of its description, or else the factors that all its clips share and
        that tell it from other HRCs, as in "hevc, 1080p". An HRC of which nothing is known, or
        whose id says as much, is left out.
    """
    named = [clip for clip in clips if clip.hrc is not None and clip.factors]
    shared: dict[str, Mapping[str, Level]] = {}
    for clip in named:
        held = shared.setdefault(str(clip.hrc), clip.factors)
        shared[str(clip.hrc)] = {n: one for n, one in held.items() if clip.factors.get(n) == one}
    telling = [name for name in varying(named) if name != SOURCE]
    labels = {}
    for hrc, own in shared.items():
        described = [name for name in own if name.casefold() in _DESCRIPTIONS]
        names = described[:1] or [name for name in telling if name in own][:_MOST_IN_A_LABEL]
        if not {str(own[name]) for name in names} <= set(hrc.split("_")):
            labels[hrc] = ", ".join(level_text(name, own[name]) for name in names)
    labels |= {hrc: text for hrc, text in (descriptions or {}).items() if text.strip()}
    return {hrc: _shortened(text) for hrc, text in labels.items()}


def _shortened(text: str) -> str:
    line = text.strip().splitlines()[0]
    return line if len(line) <= _LONGEST_LABEL else f"{line[: _LONGEST_LABEL - 1]}…"


def factor_table(
    factors: Sequence[Mapping[str, Level]], taken: Collection[str]
) -> dict[str, list[Level | None]]:
    """Lay out the `factors` of some rows as columns, in alphabetical order.

    A factor that is named like one of the table's own headings, `taken`, is headed "factor …".
    """
    reserved = {name.casefold() for name in (*taken, *_OWN_COLUMNS)}
    return {
        f"factor {name}" if name.casefold() in reserved else name: [
            one.get(name) for one in factors
        ]
        for name in sorted({name for one in factors for name in one})
    }


def with_factor_columns(rows: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """Return rows of scores for a table: with a column for each factor in place of `factors`."""
    flat = [{key: value for key, value in row.items() if key != "factors"} for row in rows]
    table = factor_table([row.get("factors", {}) for row in rows], flat[0] if flat else ())
    for heading, levels in table.items():
        for row, level in zip(flat, levels, strict=True):
            row[heading] = level
    return flat
