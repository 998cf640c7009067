"""MOS and DMOS of the rating methods, per PVS, HRC and SRC."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from screening.findings import Finding
from screening.grouped import json_numbers
from screening.ids import plain_id
from screening.methods import METHODS
from screening.panel import Panel, assign_codes
from screening.scores import ESTIMATORS, Estimate
from screening.scores.hidden_reference import References
from screening.scores.summary import Summary, summarise
from screening.scores.table import Scores, rows_from
from screening.settings import Settings
from screening.votes import Codes, Floats, Stimulus, Votes


def score_ratings(votes: Votes, everyone: Panel, panel: Panel, settings: Settings) -> Scores:
    """Score one dimension of a rating test, per PVS, HRC and SRC.

    Ours: an HRC's or SRC's figures are over each subject's mean on its PVSs, references included,
    so that n is always a number of subjects.

    Args:
        votes: The dimension's votes, for the names of the PVSs and subjects.
        everyone: The panel of all subjects. Those who are not in `panel` enter no score, but are
            given a bias and an inconsistency where the estimator has them.
        panel: The subjects who enter the scores.
        settings: The settings in force, with any method but 2AFC.
    """
    stimuli = votes.stimuli
    estimate, adjusted = _estimated(panel, settings)
    by_score = _panels_by_score(adjusted, stimuli, settings)
    findings = _collapse_warning(estimate, votes)
    if settings.method == "acr-hr":
        # A subject's bias cancels in the difference, so the DVs come from the votes as given.
        references = References(stimuli, settings)
        by_score["dmos"] = references.differences(panel)
        findings += references.cautions(panel, by_score["dmos"])

    def columns(panels: dict[str, Panel]) -> dict[str, list[Any]]:
        summaries = {
            name: summarise(values, estimate.weight, settings.student_t)
            for name, values in panels.items()
        }
        return _columns(summaries, settings)

    def pooled(role: str) -> list[dict[str, Any]]:
        names, group = _groups(stimuli, role, settings.common_src)
        groups = {name: per_pvs.pooled(group) for name, per_pvs in by_score.items()}
        return rows_from(names | columns(groups))

    return Scores(
        rows_from(identity_columns(stimuli) | columns(by_score)),
        pooled("hrc"),
        pooled("src"),
        findings,
        _subject_columns(everyone, adjusted, estimate),
    )


def result_votes(
    stimuli: Sequence[Stimulus], panel: Panel, settings: Settings
) -> tuple[Panel, Panel, Floats | None]:
    """Return what the method's result is the mean of, such as the differential votes of ACR-HR.

    Args:
        stimuli: The PVSs.
        panel: The subjects who enter the scores.
        settings: The settings in force, with any method but 2AFC.

    Returns:
        Those votes as given; the same as the estimator adjusts them; and its weight per subject.
    """
    estimate, adjusted = _estimated(panel, settings)
    if settings.method == "acr-hr":
        differences = References(stimuli, settings).differences(panel)
        return differences, differences, estimate.weight
    *_, given = _panels_by_score(panel, stimuli, settings).values()
    *_, adjusted = _panels_by_score(adjusted, stimuli, settings).values()
    return given, adjusted, estimate.weight


def _estimated(panel: Panel, settings: Settings) -> tuple[Estimate, Panel]:
    """Run the estimator, and take any bias out of the votes."""
    estimate = ESTIMATORS[settings.estimator].run(panel, settings.scale)
    if estimate.bias is None:
        return estimate, panel
    return estimate, panel.with_values(panel.value - panel.per_row(estimate.bias))


def _groups(
    stimuli: Sequence[Stimulus], role: str, common_src: Sequence[str]
) -> tuple[dict[str, list[Any]], Codes]:
    """Group `stimuli` by their "hrc" or "src", with those of the common set apart.

    The common set numbers its HRCs by itself, so its HRC 1 is not the experiment's.

    Returns:
        The columns that name the groups, and each stimulus's group; -1 where it has no such id.
    """
    names, group = assign_codes(getattr(stimulus, role) for stimulus in stimuli)
    if not common_src:
        return {role: names}, group
    srcs = set(map(plain_id, common_src))
    common = np.array([plain_id(stimulus.src) in srcs for stimulus in stimuli], np.bool_)
    named = group >= 0
    keys, group[named] = np.unique((common * len(names) + group)[named], return_inverse=True)
    is_common, name = np.divmod(keys, max(len(names), 1))
    return {role: [names[code] for code in name], "common": (is_common > 0).tolist()}, group


def identity_columns(stimuli: Sequence[Stimulus]) -> dict[str, list[Any]]:
    """Return the columns that name `stimuli`: `pvs`, `src`, `hrc`, `factors`, any `against`."""
    roles = ["pvs", "src", "hrc"]
    if any(stimulus.against for stimulus in stimuli):
        roles.append("against")
    columns = {role: [getattr(stimulus, role) for stimulus in stimuli] for role in roles}
    return columns | {"factors": [dict(stimulus.factors) for stimulus in stimuli]}


def _panels_by_score(
    panel: Panel, stimuli: Sequence[Stimulus], settings: Settings
) -> dict[str, Panel]:
    """Return, for each score column, the votes that it is the mean of.

    A CCR pair without a reference gets its mean preference as `mos`, and the others a `dmos`.
    """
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
        columns[name] = json_numbers(summary.mean)
        columns[f"{name}_sd"] = json_numbers(summary.sd)
        columns[f"{name}_ci95"] = json_numbers(summary.ci95)
    if settings.method == "acr-hr":
        columns["dmos_n"] = summaries["dmos"].n.tolist()
    return columns


def _subject_columns(everyone: Panel, adjusted: Panel, estimate: Estimate) -> dict[str, list[Any]]:
    """Return each subject's bias and inconsistency, as far as the estimator has them.

    Ours: a subject who enters no score is measured against the others' scores.
    """
    if estimate.bias is None:
        return {}
    bias, inconsistency = estimate.bias, estimate.inconsistency
    left_out = (everyone.rated > 0) & (adjusted.rated == 0)
    if left_out.any():
        score = summarise(adjusted, estimate.weight).mean
        their_bias, their_inconsistency = bias_and_inconsistency(everyone.only(left_out), score)
        bias = np.where(left_out, their_bias, bias)
        if inconsistency is not None:
            inconsistency = np.where(left_out, their_inconsistency, inconsistency)
    if inconsistency is None:
        return {"bias": json_numbers(bias)}
    return {"bias": json_numbers(bias), "inconsistency": json_numbers(inconsistency)}


def bias_and_inconsistency(panel: Panel, score: Floats) -> tuple[Floats, Floats]:
    """Measure subjects against scores that they had no part in.

    Args:
        panel: Those subjects' votes.
        score: Each PVS's score. Votes on a PVS whose score is NaN are left out.

    Returns:
        By subject code, the mean of vote - score, and its SD with n below the line.
    """
    panel = panel.take(~np.isnan(score)[panel.stimulus])
    offset = panel.value - score[panel.stimulus]
    return panel.subject_means(offset), np.sqrt(panel.subject_means(panel.centred(offset) ** 2))


def _collapse_warning(estimate: Estimate, votes: Votes) -> list[Finding]:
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
