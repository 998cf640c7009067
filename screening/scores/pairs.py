"""2AFC: strengths, their fit, each pair's test and the bias toward a position."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from screening.findings import Finding
from screening.grouped import json_numbers, sums
from screening.remarks import first_few, listing
from screening.scores.bradley_terry import PRIOR_SD, Fit, fit_linked, linked_groups
from screening.scores.pair_labs import compare_labs
from screening.scores.pair_tests import SIGNIFICANT, ChoiceSteps, Tally, binomial_p, tally
from screening.scores.ratings import identity_columns
from screening.scores.summary import NORMAL_95
from screening.scores.table import Row, Scores, rows_from
from screening.votes import Codes, Mask, Stimulus, Votes

# The fit holds matrices of this side, and its time grows with the cube.
MOST_LINKED_ITEMS = 2000


def score_pairs(votes: Votes, steps: ChoiceSteps) -> Scores:
    """Score a 2AFC test with one Bradley-Terry fit per linked group of items.

    See "Pair comparison" in docs/methods.md.

    Args:
        votes: The choices of the scored subjects in one dimension.
        steps: Those of the revision in force.

    Returns:
        Each item's strength, with the tables `fits`, `positions`, `pairs` and `between_labs` in
        `choices`. An item has no strength if it was never compared, or if its group has more than
        `MOST_LINKED_ITEMS`.
    """
    votes = steps.tested(votes)
    by_subject = steps.counted_by_subject(votes)
    stimuli, pairs = votes.stimuli, tally(votes, by_subject)
    groups = linked_groups(pairs.a, pairs.b, len(stimuli))
    fits = [_fit(pairs, items) for items in groups if len(items) <= MOST_LINKED_ITEMS]
    strength, se = np.full((2, len(stimuli)), np.nan)
    group = np.zeros(len(stimuli), np.intp)
    for number, fit in enumerate(fits, 1):
        strength[fit.items], se[fit.items], group[fit.items] = fit.strength, fit.se, number
    columns: dict[str, list[Any]] = {
        "n": _subjects_per_item(votes).tolist(),
        "strength": json_numbers(strength),
        "strength_se": json_numbers(se),
        "strength_ci95": json_numbers(NORMAL_95 * se),
        "group": [number or None for number in group.tolist()],
    }
    between_labs, lab_findings = compare_labs(votes, by_subject, steps)
    details = {
        "fits": [_fit_row(number, fit, stimuli) for number, fit in enumerate(fits, 1)],
        "positions": [_position_row(votes)],
        "pairs": _pair_rows(pairs, stimuli),
        "between_labs": between_labs,
    }
    findings = [
        *_too_large(groups),
        *_subject_as_unit(votes, by_subject),
        *(_unlinked(groups, stimuli) if len(votes) else ()),
        *first_few([_prior_warning(fit, pairs, stimuli) for fit in fits if fit.prior]),
        *_poor_fits(details["fits"]),
        *_position_bias(details["positions"][0]),
        *lab_findings,
    ]
    return Scores(
        rows_from(identity_columns(stimuli) | columns), findings=findings, choices=details
    )


def _fit(pairs: Tally, items: Codes) -> Fit:
    """Fit the linked group `items`."""
    inside = np.isin(pairs.a, items)
    a, b = np.searchsorted(items, pairs.a[inside]), np.searchsorted(items, pairs.b[inside])
    wins = np.zeros((len(items), len(items)))
    wins[a, b], wins[b, a] = pairs.for_a[inside], pairs.for_b[inside]
    return fit_linked(wins, items)


def _subjects_per_item(votes: Votes) -> Codes:
    size = max(len(votes.stimuli), 1)
    shown = [column for column in (votes.stimulus, votes.second) if column is not None]
    seen = np.unique(np.concatenate([votes.subject * size + column for column in shown]))
    return np.bincount(seen % size, minlength=len(votes.stimuli))


def _fit_row(number: int, fit: Fit, stimuli: Sequence[Stimulus]) -> Row:
    from scipy.special import chdtrc

    return {
        "group": number,
        "src": stimuli[fit.items[0]].src,
        "items": len(fit.items),
        "deviance": fit.deviance,
        "df": fit.df,
        "p": float(chdtrc(fit.df, fit.deviance)) if fit.df else None,
        "prior": fit.prior,
    }


def _position_row(votes: Votes) -> Row:
    """Count the choices of the first and of the second clip, and test them against 50:50."""
    first, second = int((votes.value > 0.5).sum()), int((votes.value < 0.5).sum())
    decided = first + second
    return {
        "first": first,
        "second": second,
        "ties": len(votes) - decided,
        "share_first": first / decided if decided else None,
        "p": float(binomial_p(first, second)) if decided else None,
    }


def _pair_rows(pairs: Tally, stimuli: Sequence[Stimulus]) -> list[Row]:
    return rows_from(
        {
            "src": [stimuli[code].src for code in pairs.a],
            "a": [stimuli[code].pvs for code in pairs.a],
            "b": [stimuli[code].pvs for code in pairs.b],
            "a_wins": pairs.a_wins.tolist(),
            "b_wins": pairs.b_wins.tolist(),
            "ties": pairs.ties.tolist(),
            "p": json_numbers(binomial_p(pairs.a_wins, pairs.b_wins)),
        }
    )


def _src_name(src: str | None) -> str:
    return "the test" if src is None else f"SRC {src}"


def _subject_as_unit(votes: Votes, by_subject: Mask) -> list[Finding]:
    if not by_subject.any():
        return []
    srcs = dict.fromkeys(votes.stimuli[code].src for code in np.unique(votes.stimulus[by_subject]))
    message = (
        f"Subjects saw the same pair more than once in {listing(list(map(_src_name, srcs)))}. "
        "There, a subject's repeats weigh as one choice in the strengths and their errors, and "
        "their majority is one win in a pair's test."
    )
    return [Finding("repeats-by-subject", "info", message)]


def _too_large(groups: list[Codes]) -> list[Finding]:
    return [
        Finding(
            "too-many-items",
            "error",
            f"{len(items):,} items are compared with each other; one Bradley-Terry scale holds "
            f"at most {MOST_LINKED_ITEMS:,}.",
            "Give each item its SRC, and compare versions of one SRC only.",
        )
        for items in groups
        if len(items) > MOST_LINKED_ITEMS
    ]


def _unlinked(groups: list[Codes], stimuli: Sequence[Stimulus]) -> list[Finding]:
    """Warn of items that were never compared, and of SRCs that fall into several groups."""
    alone = np.ones(len(stimuli), np.bool_)
    first_items: dict[str | None, list[str]] = {}
    for items in groups:
        alone[items] = False
        first_items.setdefault(stimuli[items[0]].src, []).append(stimuli[items[0]].pvs)
    findings = [
        Finding(
            "unlinked-items",
            "warning",
            f"The items of {_src_name(src)} fall into {len(names)} groups that were never "
            f"compared with each other (those of {listing(names)}). They have no common scale: "
            "each group is centred on 0 by itself.",
            "Add comparisons between the groups.",
        )
        for src, names in first_items.items()
        if len(names) > 1
    ]
    if alone.any():
        names = listing([stimuli[code].pvs for code in np.flatnonzero(alone).tolist()])
        message = f"No valid subject compared {names} with another item, so there is no strength."
        findings.insert(0, Finding("unlinked-items", "warning", message, "Add comparisons."))
    return first_few(findings)


def _prior_warning(fit: Fit, pairs: Tally, stimuli: Sequence[Stimulus]) -> Finding:
    """Warn that `fit` needed the prior, naming the items that never lost or never won."""
    items = np.concatenate((pairs.a, pairs.b))
    wins = sums(items, np.concatenate((pairs.for_a, pairs.for_b)), len(stimuli))
    losses = sums(items, np.concatenate((pairs.for_b, pairs.for_a)), len(stimuli))
    causes = []
    for verb, counts in (("lost", losses), ("won", wins)):
        names = [stimuli[code].pvs for code in fit.items if not counts[code]]
        if names:
            causes.append(f"{listing(names)} never {verb}")
    cause = "; ".join(causes) or "one group of items never lost to the others"
    return Finding(
        "weak-prior",
        "warning",
        f"In {_src_name(stimuli[fit.items[0]].src)}, {cause}. "
        f"A weak prior (normal, SD {PRIOR_SD:g}) "
        "keeps these strengths finite; the size of that gap comes from the prior, not the votes.",
        "More subjects, or an item in between, let the votes decide.",
    )


def _poor_fits(fits: list[Row]) -> list[Finding]:
    return first_few(
        [
            Finding(
                "poor-fit",
                "info",
                f"One scale explains the choices of {_src_name(fit['src'])} poorly (deviance "
                f"{fit['deviance']:.1f} on {fit['df']} df, p = {fit['p']:.2g}).",
                "Look for circular preferences, or for groups of subjects who disagree.",
            )
            for fit in fits
            if fit["p"] is not None and fit["p"] < SIGNIFICANT
        ]
    )


def _position_bias(position: Row) -> list[Finding]:
    if position["p"] is None or position["p"] >= SIGNIFICANT:
        return []
    return [
        Finding(
            "position-bias",
            "warning",
            f"The first (or left) clip was chosen in {position['share_first']:.1%} of the choices "
            f"(p = {position['p']:.2g} against 50:50).",
            "Check that each clip of a pair came first half of the time.",
        )
    ]
