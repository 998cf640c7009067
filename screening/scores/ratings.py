"""MOS and DMOS of the rating methods, per PVS, HRC and SRC."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from screening.findings import Finding
from screening.grouped import numbers
from screening.methods import METHODS
from screening.panel import Panel, coded
from screening.scores import ESTIMATORS, Estimate
from screening.scores.hidden_reference import References
from screening.scores.summary import Summary, summarise
from screening.scores.table import Scores, rows_from
from screening.settings import Settings
from screening.votes import Floats, Stimulus, Votes


def score_ratings(votes: Votes, everyone: Panel, panel: Panel, settings: Settings) -> Scores:
    """`panel` holds the subjects who enter the scores; `everyone` the others too."""
    stimuli = votes.stimuli
    estimate = ESTIMATORS[settings.estimator].run(panel, settings.scale)
    adjusted = panel
    if estimate.bias is not None:
        adjusted = panel.with_values(panel.value - panel.spread(estimate.bias))
    sources = _sources(adjusted, stimuli, settings)
    findings = _collapse(estimate, votes)
    if settings.method == "acr-hr":
        # A subject's bias cancels in the difference, so the DVs come from the votes as given.
        references = References(stimuli, settings)
        sources["dmos"] = references.differences(panel)
        findings += references.cautions(panel, sources["dmos"])

    def columns(panels: dict[str, Panel]) -> dict[str, list[Any]]:
        found = {
            name: summarise(p, estimate.weight, settings.student_t) for name, p in panels.items()
        }
        return _columns(found, settings)

    def pooled(role: str) -> list[dict[str, Any]]:
        names, group = coded(getattr(stimulus, role) for stimulus in stimuli)
        groups = {name: source.pooled(group) for name, source in sources.items()}
        return rows_from({role: names} | columns(groups))

    return Scores(
        rows_from(identities(stimuli) | columns(sources)),
        pooled("hrc"),
        pooled("src"),
        findings,
        _subject_columns(everyone, adjusted, estimate),
    )


def identities(stimuli: Sequence[Stimulus]) -> dict[str, list[Any]]:
    roles = ["pvs", "src", "hrc"] + ["against"] * any(stimulus.against for stimulus in stimuli)
    return {role: [getattr(stimulus, role) for stimulus in stimuli] for role in roles}


def _sources(panel: Panel, stimuli: Sequence[Stimulus], settings: Settings) -> dict[str, Panel]:
    """The votes that each score column is the mean of."""
    if settings.method != "ccr" or not any(stimulus.against for stimulus in stimuli):
        return {METHODS[settings.method].scores[0]: panel}
    preference = np.array([bool(stimulus.against) for stimulus in stimuli])
    if preference.all():
        return {"mos": panel}
    rows = preference[panel.stimulus]
    return {"mos": panel.with_values(-panel.value).take(rows), "dmos": panel.take(~rows)}


def _columns(summaries: dict[str, Summary], settings: Settings) -> dict[str, list[Any]]:
    columns: dict[str, list[Any]] = {
        "n": np.max([summary.n for summary in summaries.values()], axis=0).tolist()
    }
    for name, summary in summaries.items():
        columns[name] = numbers(summary.mean)
        columns[f"{name}_sd"] = numbers(summary.sd)
        columns[f"{name}_ci95"] = numbers(summary.ci95)
    if settings.method == "acr-hr":
        columns["dmos_n"] = summaries["dmos"].n.tolist()
    return columns


def _subject_columns(everyone: Panel, adjusted: Panel, estimate: Estimate) -> dict[str, list[Any]]:
    if estimate.bias is None:
        return {}
    bias, inconsistency = estimate.bias, estimate.inconsistency
    left_out = (everyone.rated > 0) & (adjusted.rated == 0)
    if left_out.any():
        own = habits(everyone.only(left_out), summarise(adjusted, estimate.weight).mean)
        bias = np.where(left_out, own[0], bias)
        inconsistency = None if inconsistency is None else np.where(left_out, own[1], inconsistency)
    if inconsistency is None:
        return {"bias": numbers(bias)}
    return {"bias": numbers(bias), "inconsistency": numbers(inconsistency)}


def habits(panel: Panel, score: Floats) -> tuple[Floats, Floats]:
    """Bias and inconsistency against scores that these subjects had no part in."""
    panel = panel.take(~np.isnan(score)[panel.stimulus])
    offset = panel.value - score[panel.stimulus]
    return panel.subject_means(offset), np.sqrt(panel.subject_means(panel.centred(offset) ** 2))


def _collapse(estimate: Estimate, votes: Votes) -> list[Finding]:
    if estimate.collapsed is None:
        return []
    return [
        Finding(
            "subject-model-collapsed",
            "warning",
            "In the plain subject model the inconsistency of "
            f"{votes.subject_name(estimate.collapsed)} fell to 0, so that one subject would "
            "dictate the scores. The model was fitted again with each variance shrunk toward the "
            "panel's.",
            "More subjects, or more votes per subject, let the plain model stand.",
        )
    ]
