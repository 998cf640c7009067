"""What other rules and thresholds would make of an experiment. Nothing here changes a verdict.

Decisions hold throughout: a discarded subject stays out and a kept one stays in.
"""

from dataclasses import asdict, replace

import numpy as np

from screening.analysis import Analysis, DimensionResult
from screening.quota import Quota
from screening.rules import NONE, RULES, criteria_for, thresholds_for, with_rule
from screening.rules.verdicts import Verdicts
from screening.scores.ratings import score_ratings
from screening.scores.table import Row

COMPARED_RULES = tuple(name for name in RULES if name != NONE.name)
THRESHOLD_RULES = tuple(name for name, rule in RULES.items() if rule.thresholds.r1 is not None)


def has_second_opinion(analysis: Analysis) -> bool:
    """Return whether `analysis` has screened ratings, which the other functions here need."""
    return analysis.settings.method != "2afc" and bool(analysis.parts) and bool(len(analysis.votes))


def second_opinion(analysis: Analysis) -> Row:
    """Return what `compare_rules` gives for `analysis`, with `compare_scores` under `scores`."""
    return compare_rules(analysis) | {"scores": compare_scores(analysis)}


def compare_rules(analysis: Analysis) -> Row:
    """Screen `analysis` again under every rule.

    Returns:
        `rules`, with each rule's criteria and number of rejections; and `subjects`, the analysis's
        subject rows with the subject model's bias and inconsistency and each rule's verdict.
    """
    settings = {rule: with_rule(analysis.settings, rule) for rule in COMPARED_RULES}
    verdicts = {
        rule: [part.verdicts.under(settings[rule]) for part in analysis.parts] for rule in settings
    }
    subjects = []
    for at, part in enumerate(analysis.parts):
        model_columns = _subject_model_columns(part)
        for code, row in zip(
            part.subject_codes, part.with_dimension(part.subject_rows()), strict=True
        ):
            row |= {name: column[code] for name, column in model_columns.items()}
            by_rule = {rule: _verdict(verdicts[rule][at], code) for rule in settings}
            subjects.append(row | {"verdicts": by_rule})
    rules = [
        {
            "name": rule,
            "title": RULES[rule].title,
            "criteria": criteria_for(settings[rule]),
            "applied": rule == analysis.settings.rule,
            "rejected": sum(row["verdicts"][rule]["status"] == "rejected" for row in subjects),
        }
        for rule in settings
    ]
    return {"rules": rules, "subjects": subjects}


def at_threshold(analysis: Analysis, r1: float | None = None, rule: str | None = None) -> Row:
    """Screen again at another threshold, to show who would be rejected.

    Args:
        analysis: The experiment as it was screened.
        r1: The threshold to try. None keeps the experiment's under its own rule, and takes the
            rule's default under another.
        rule: One of `THRESHOLD_RULES`. None is the experiment's own rule if that has a threshold,
            and else `lpcc`.

    Returns:
        The `rule`, `r1` and `criteria` applied, the `quota` that would follow, and the `subjects`
        who are rejected now or would be.
    """
    own = analysis.settings.rule
    default_rule = own if own in THRESHOLD_RULES else "lpcc"
    settings = with_rule(analysis.settings, rule or default_rule)
    if r1 is not None:
        settings = replace(settings, r1=r1)
    verdicts = [part.verdicts.under(settings) for part in analysis.parts]
    subjects = [
        row
        for part, alternative in zip(analysis.parts, verdicts, strict=True)
        for row in part.with_dimension(_rejected_by_either(part, alternative))
    ]
    return {
        "rule": settings.rule,
        "r1": thresholds_for(settings).r1,
        "criteria": criteria_for(settings),
        "quota": asdict(
            Quota.over([alternative.quota for alternative in verdicts], settings.required)
        ),
        "subjects": subjects,
    }


def compare_scores(analysis: Analysis) -> list[Row]:
    """Return each PVS's result in `analysis`, beside what it is with the rejected subjects in."""
    rows = []
    for part in analysis.parts:
        scores = zip(part.scores.stimuli, _scores_with_rejected(part), strict=True)
        rows += part.with_dimension(
            [_side_by_side(without, including) for without, including in scores]
        )
    return rows


def _verdict(verdicts: Verdicts, code: int) -> Row:
    return {"status": verdicts.status(code), "reason": verdicts.reason(code)}


def _subject_model_columns(part: DimensionResult) -> dict[str, list[float | None]]:
    """Return each subject's bias and inconsistency, whichever estimator the experiment uses."""
    verdicts = part.verdicts
    model = replace(verdicts.settings, estimator="subject-model")
    scores = score_ratings(part.dimension.votes, verdicts.panel, verdicts.scored, model)
    return scores.subject_columns


def _rejected_by_either(part: DimensionResult, alternative: Verdicts) -> list[Row]:
    subjects, current = part.dimension.votes.subjects, part.verdicts
    return [
        {"id": subjects[code].id, "lab": subjects[code].lab, "status_now": current.status(code)}
        | _verdict(alternative, code)
        for code in part.subject_codes
        if current.rejected[code] or alternative.rejected[code]
    ]


def _scores_with_rejected(part: DimensionResult) -> list[Row]:
    verdicts = part.verdicts
    if not np.any(verdicts.rejected):
        return part.scores.stimuli
    panel = verdicts.panel.only(verdicts.used | verdicts.rejected)
    return score_ratings(part.dimension.votes, panel, panel, verdicts.settings).stimuli


def _side_by_side(without: Row, including: Row) -> Row:
    """Join one PVS's score rows `without` and `including` the rejected subjects into one."""
    is_preference = "mos" in without and bool(without.get("against"))
    score = "mos" if is_preference or "dmos" not in without else "dmos"
    a, b = without[score], including[score]
    identity = {role: without[role] for role in ("pvs", "src", "hrc", "against") if role in without}
    return identity | {
        "score": score,
        "without_rejected": a,
        "ci95": without[f"{score}_ci95"],
        "with_rejected": b,
        "difference": None if a is None or b is None else b - a,
    }
