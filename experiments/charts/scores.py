"""Scores with their 95% intervals."""

from collections.abc import Sequence
from typing import Literal

from experiments.charts import theme
from experiments.charts.chart import Chart, Numbers, Room, Row, numbers_of
from experiments.charts.intervals import Estimate, around, named_panel, ranked_panel, shared_scale
from experiments.charts.labels import labels_for, width_of
from screening.labs.clips import clip_name

SCORE_TITLES = {"mos": "MOS", "dmos": "DMOS", "strength": "Strength", "jod": "JOD"}
# For each table of a result: the key that names a row, and what a row is called.
_ROW_KINDS = {"stimuli": ("pvs", "PVS"), "hrcs": ("hrc", "HRC"), "srcs": ("src", "SRC")}
_JOD_NOTE = "At 1 JOD apart, 75% prefer the better. A reference is at 10, or else the mean at 0."
_NAMING_COLUMNS = ("dimension", "pvs", "against", "src", "hrc", "common", "group", "n")


def score_title(result: Row) -> str:
    """The title of the axis of an analysis's score, which says which way is better."""
    better = "higher" if result["higher_is_better"] else "lower"
    return f"{SCORE_TITLES.get(result['score'], result['score'])} ({better} is better)"


def estimate_of(row: Row, score: str, name: str) -> Estimate:
    """The `score` in a `row` of an analysis, with its interval, under `name`."""
    if row.get(f"{score}_low") is not None:
        return Estimate(name, row[score], row[f"{score}_low"], row[f"{score}_high"])
    return around(name, row[score], row.get(f"{score}_ci95"))


def score_numbers(rows: Sequence[Row], score: str) -> Numbers:
    """The table of an analysis's `rows`: what names each, and its `score` with the interval."""
    parts = ("", "_ci95", "_low", "_high")
    return numbers_of(rows, [*_NAMING_COLUMNS, *(score + part for part in parts)])


def scores_with_intervals(
    result: Row,
    dimension: str | None = None,
    of: Literal["stimuli", "hrcs", "srcs"] = "stimuli",
    most_named: int = theme.MOST_NAMED_ROWS,
) -> Chart | None:
    """Chart the scores in order, each with its 95% interval.

    The scores of a pair comparison compare only within their `group`, usually a scene, so each
    group gets a panel.

    Args:
        result: An analysis's result, as JSON.
        dimension: The only dimension to draw. By default each gets a panel.
        of: Whether to draw a score per PVS, per HRC or per SRC.
        most_named: More scores than this in a dimension or scene are drawn unnamed, by rank.

    Returns:
        The chart, or None if nothing has a score.
    """
    score, title = result["score"], score_title(result)
    rows = [
        row
        for row in result.get(of, ())
        if row.get(score) is not None and dimension in (None, row.get("dimension"))
    ]
    if not rows:
        return None
    key, what = _ROW_KINDS[of]
    groups = theme.grouped(rows, lambda row: (row.get("dimension"), row.get("group")))
    shown = list(groups.values())[: theme.MOST_PANELS]
    in_scenes = rows[0].get("group") is not None
    # JOD lies around 0 in a scene that has no reference, and below 10 in one that has.
    scales = {
        anchor: shared_scale([estimate_of(row, score, "") for row in alike])
        for anchor, alike in theme.grouped(rows, lambda row: row.get("jod_anchor")).items()
    }
    panels, widths = [], []
    for group, heading in zip(shown, _panel_titles(shown, in_scenes), strict=True):
        group.sort(key=lambda row: row[score], reverse=result["higher_is_better"])
        names, scale = _names(group, key, in_scenes), scales[group[0].get("jod_anchor")]
        estimates = [estimate_of(row, score, name) for row, name in zip(group, names, strict=True)]
        if len(group) > most_named:
            panels.append(theme.titled(ranked_panel(estimates, what, title, scale), heading))
            continue
        labels = labels_for(names)
        widths.append(width_of(labels))
        for part in theme.parts_of(len(group)):
            axis_title = None if in_scenes else what
            panel = named_panel(estimates[part], labels[part], axis_title, title, scale)
            panels.append(theme.titled(panel, heading))
    room = Room.for_rows(max(widths) + (15 if in_scenes else 40), 800) if widths else Room()
    notes = [_JOD_NOTE] if score == "jod" else []
    note = " ".join([*notes, theme.first_panels_note(len(groups), "scenes")]).strip()
    return Chart(panels, score_numbers(rows, score), room, note=note)


def superset_scores(superset: Row, higher_is_better: bool) -> Chart | None:
    """Do as `scores_with_intervals` for the JSON of a `superset`, whose clips name their test."""
    clips = [
        {**row, "pvs": clip_name(row["src"], row["hrc"], row["experiment"])}
        for row in superset["stimuli"]
    ]
    return scores_with_intervals(
        {**superset, "stimuli": clips, "higher_is_better": higher_is_better}
    )


def _names(rows: Sequence[Row], key: str, in_scene: bool) -> list[str]:
    """What to call each row. Within a scene its HRC is enough, if that tells it from the rest."""
    hrcs = {row.get("hrc") for row in rows} - {None}
    if in_scene and len(hrcs) == len(rows):
        return [_with_role("HRC", row["hrc"]) for row in rows]
    return [
        row[key]
        + (f" against {row['against']}" if row.get("against") else "")
        + (" (common)" if row.get("common") else "")
        for row in rows
    ]


def _panel_titles(groups: Sequence[Sequence[Row]], in_scenes: bool) -> list[str | None]:
    if not in_scenes:
        return [group[0].get("dimension") for group in groups]
    titles = []
    for first, *_ in groups:
        scene = _with_role("SRC", first["src"]) if first.get("src") else f"Group {first['group']}"
        titles.append(f"{scene}: {first['dimension']}" if first.get("dimension") else scene)
    return list(labels_for(titles, 40))


def _with_role(role: str, name: str) -> str:
    return f"{role} {name}" if name.isdecimal() else name
