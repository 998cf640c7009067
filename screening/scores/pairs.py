"""2AFC: strengths, their fit, each pair's test and the bias toward a position."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from screening.findings import Finding
from screening.grouped import numbers
from screening.remarks import first_few, listing
from screening.scores.bradley_terry import PRIOR_SD, Fit, fit_linked, linked
from screening.scores.pair_labs import compare_labs
from screening.scores.pair_tests import SIGNIFICANT, Tally, binomial_p, tally
from screening.scores.ratings import identities
from screening.scores.summary import NORMAL_95
from screening.scores.table import Row, Scores, rows_from
from screening.votes import Codes, Stimulus, Votes

# The fit holds matrices of this side, and its time grows with the cube.
MOST_LINKED_ITEMS = 2000


def score_pairs(votes: Votes) -> Scores:
    """`votes` are those of the valid subjects in one dimension."""
    stimuli, pairs = votes.stimuli, tally(votes)
    groups = linked(pairs.a, pairs.b, len(stimuli))
    fits = [_fit(pairs, items) for items in groups if len(items) <= MOST_LINKED_ITEMS]
    strength, se = np.full((2, len(stimuli)), np.nan)
    group = np.zeros(len(stimuli), np.intp)
    for number, fit in enumerate(fits, 1):
        strength[fit.items], se[fit.items], group[fit.items] = fit.strength, fit.se, number
    columns: dict[str, list[Any]] = {
        "n": _subjects_per_item(votes).tolist(),
        "strength": numbers(strength),
        "strength_se": numbers(se),
        "strength_ci95": numbers(NORMAL_95 * se),
        "group": [number or None for number in group.tolist()],
    }
    between_labs, lab_findings = compare_labs(votes)
    details = {
        "fits": [_fit_row(number, fit, stimuli) for number, fit in enumerate(fits, 1)],
        "positions": [_position(votes)],
        "pairs": _pair_rows(pairs, stimuli),
        "between_labs": between_labs,
    }
    findings = [
        *_too_large(groups),
        *(_unlinked(groups, stimuli) if len(votes) else ()),
        *first_few([_prior(fit, pairs, stimuli) for fit in fits if fit.prior]),
        *_misfit(details["fits"]),
        *_position_bias(details["positions"][0]),
        *lab_findings,
    ]
    return Scores(rows_from(identities(stimuli) | columns), findings=findings, choices=details)


def _fit(pairs: Tally, items: Codes) -> Fit:
    inside = np.isin(pairs.a, items)
    a, b = np.searchsorted(items, pairs.a[inside]), np.searchsorted(items, pairs.b[inside])
    wins = np.zeros((len(items), len(items)))
    wins[a, b] = pairs.a_wins[inside] + pairs.ties[inside] / 2
    wins[b, a] = pairs.b_wins[inside] + pairs.ties[inside] / 2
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


def _position(votes: Votes) -> Row:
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
            "p": numbers(binomial_p(pairs.a_wins, pairs.b_wins)),
        }
    )


def _of(src: str | None) -> str:
    return "the test" if src is None else f"SRC {src}"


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
    alone = np.ones(len(stimuli), np.bool_)
    leaders: dict[str | None, list[str]] = {}
    for items in groups:
        alone[items] = False
        leaders.setdefault(stimuli[items[0]].src, []).append(stimuli[items[0]].pvs)
    findings = [
        Finding(
            "unlinked-items",
            "warning",
            f"The items of {_of(src)} fall into {len(names)} groups that were never compared with "
            f"each other (those of {listing(names)}). They have no common scale: each group is "
            "centred on 0 by itself.",
            "Add comparisons between the groups.",
        )
        for src, names in leaders.items()
        if len(names) > 1
    ]
    if alone.any():
        names = listing([stimuli[code].pvs for code in np.flatnonzero(alone).tolist()])
        message = f"No valid subject compared {names} with another item, so there is no strength."
        findings.insert(0, Finding("unlinked-items", "warning", message, "Add comparisons."))
    return first_few(findings)


def _prior(fit: Fit, pairs: Tally, stimuli: Sequence[Stimulus]) -> Finding:
    wins: Counter[int] = Counter()
    losses: Counter[int] = Counter()
    for at in np.flatnonzero(np.isin(pairs.a, fit.items)):
        a, b = pairs.a[at], pairs.b[at]
        for winner, loser, times in ((a, b, pairs.a_wins[at]), (b, a, pairs.b_wins[at])):
            wins[winner] += times + pairs.ties[at]
            losses[loser] += times + pairs.ties[at]
    causes = [
        f"{listing(names)} never {verb}"
        for verb, counts in (("lost", losses), ("won", wins))
        if (names := [stimuli[code].pvs for code in fit.items if not counts[code]])
    ]
    cause = "; ".join(causes) or "one group of items never lost to the others"
    return Finding(
        "weak-prior",
        "warning",
        f"In {_of(stimuli[fit.items[0]].src)}, {cause}. A weak prior (normal, SD {PRIOR_SD:g}) "
        "keeps these strengths finite; the size of that gap comes from the prior, not the votes.",
        "More subjects, or an item in between, let the votes decide.",
    )


def _misfit(fits: list[Row]) -> list[Finding]:
    return first_few(
        [
            Finding(
                "poor-fit",
                "info",
                f"One scale explains the choices of {_of(fit['src'])} poorly (deviance "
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
