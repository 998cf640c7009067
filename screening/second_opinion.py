"""What other rules and thresholds would make of an experiment. Nothing here changes a verdict.

Decisions hold throughout: a discarded subject stays out and a kept one stays in.
"""

from dataclasses import asdict, replace

import numpy as np

from screening.analysis import Analysis, Part
from screening.rules import NONE, RULES, criteria_for, thresholds_for
from screening.rules.verdicts import Quota, Verdicts
from screening.scores.ratings import score_ratings
from screening.scores.table import Row
from screening.settings import Settings

COMPARED_RULES = tuple(name for name in RULES if name != NONE.name)
THRESHOLD_RULES = tuple(name for name, rule in RULES.items() if rule.thresholds.r1 is not None)


def has_second_opinion(analysis: Analysis) -> bool:
    return analysis.settings.method != "2afc" and bool(analysis.parts) and bool(len(analysis.votes))


def second_opinion(analysis: Analysis) -> Row:
    return compare_rules(analysis) | {"scores": compare_scores(analysis)}


def compare_rules(analysis: Analysis) -> Row:
    """Every rule's verdict on each subject, beside their bias and inconsistency."""
    settings = {rule: _under(analysis.settings, rule) for rule in COMPARED_RULES}
    verdicts = {
        rule: [_screened(part, settings[rule]) for part in analysis.parts] for rule in settings
    }
    subjects = []
    for at, part in enumerate(analysis.parts):
        habits = _habits(part)
        for code, row in zip(part.subject_codes, part.named(part.subject_rows()), strict=True):
            row |= {name: column[code] for name, column in habits.items()}
            said = {rule: _verdict(verdicts[rule][at], code) for rule in settings}
            subjects.append(row | {"verdicts": said})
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
    """Who would fall. By default under the experiment's own rule, if that has a threshold."""
    own = analysis.settings.rule
    settings = _under(analysis.settings, rule or (own if own in THRESHOLD_RULES else "lpcc"))
    if r1 is not None:
        settings = replace(settings, r1=r1)
    verdicts = [_screened(part, settings) for part in analysis.parts]
    subjects = [
        row
        for part, then in zip(analysis.parts, verdicts, strict=True)
        for row in part.named(_rejected_now_or_then(part, then))
    ]
    return {
        "rule": settings.rule,
        "r1": thresholds_for(settings).r1,
        "criteria": criteria_for(settings),
        "quota": asdict(Quota.over([then.quota for then in verdicts], settings.required)),
        "subjects": subjects,
    }


def compare_scores(analysis: Analysis) -> list[Row]:
    """The method's result per PVS, as it stands and with the rejected subjects' votes."""
    rows = []
    for part in analysis.parts:
        scores = zip(part.scores.stimuli, _scores_with_rejected(part), strict=True)
        rows += part.named([_side_by_side(without, including) for without, including in scores])
    return rows


def _under(settings: Settings, rule: str) -> Settings:
    """Thresholds that were set belong to the experiment's own rule."""
    return settings if rule == settings.rule else replace(settings, rule=rule, r1=None, r2=None)


def _screened(part: Part, settings: Settings) -> Verdicts:
    now = part.verdicts
    if settings == now.settings:
        return now
    return Verdicts(now.panel, settings, list(now.decisions.values()), now.name)


def _verdict(verdicts: Verdicts, code: int) -> Row:
    return {"status": verdicts.status(code), "reason": verdicts.reason(code)}


def _habits(part: Part) -> dict[str, list[float | None]]:
    verdicts = part.verdicts
    model = replace(verdicts.settings, estimator="subject-model")
    scores = score_ratings(part.dimension.votes, verdicts.panel, verdicts.scored, model)
    return scores.subject_columns


def _rejected_now_or_then(part: Part, then: Verdicts) -> list[Row]:
    subjects, now = part.dimension.votes.subjects, part.verdicts
    return [
        {"id": subjects[code].id, "lab": subjects[code].lab, "status_now": now.status(code)}
        | _verdict(then, code)
        for code in part.subject_codes
        if now.rejected[code] or then.rejected[code]
    ]


def _scores_with_rejected(part: Part) -> list[Row]:
    verdicts = part.verdicts
    if not np.any(verdicts.rejected):
        return part.scores.stimuli
    panel = verdicts.panel.only(verdicts.used | verdicts.rejected)
    return score_ratings(part.dimension.votes, panel, panel, verdicts.settings).stimuli


def _side_by_side(without: Row, including: Row) -> Row:
    preference = "mos" in without and without.get("against")
    score = "mos" if preference or "dmos" not in without else "dmos"
    a, b = without[score], including[score]
    return {role: without[role] for role in ("pvs", "src", "hrc", "against") if role in without} | {
        "score": score,
        "without_rejected": a,
        "ci95": without[f"{score}_ci95"],
        "with_rejected": b,
        "difference": None if a is None or b is None else b - a,
    }
