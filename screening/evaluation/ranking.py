"""Models in order of RMSE, with the group that the F-test cannot tell from the best."""

from collections.abc import Mapping, Sequence
from typing import Any

from screening.evaluation.metrics import rmses_differ

Result = Mapping[str, Any]

UNRANKED: dict[str, Any] = {"rank": None, "equivalent_to_best": False, "equivalent_to": []}


def rank(results: Sequence[Result]) -> list[dict[str, Any]]:
    """Rank models by RMSE, and find those that the F-test cannot tell apart.

    Source: ITU-T P.1401. Ours: only the models that miss the fewest clips are ranked, so that
    skipping hard clips cannot win.

    Args:
        results: Each model's `Evaluation.to_json()`, all on the same scores.

    Returns:
        Copies in the same order, with `rank` (from 1, or None), `equivalent_to_best`, and the names
        of equivalent models as `equivalent_to`.
    """
    evaluated = [result for result in results if result["rmse"] is not None]
    fewest = min((len(result["missing"]) for result in evaluated), default=0)
    ranked = [result for result in evaluated if len(result["missing"]) == fewest]
    return [dict(result) | _place_in_ranking(result, ranked) for result in results]


def best_first(results: Sequence[Result]) -> list[Result]:
    """Return the `results` of `rank` sorted by rank, with the unranked last."""
    return sorted(results, key=lambda result: (result["rank"] is None, result["rank"] or 0))


def summary(results: Sequence[Result]) -> str:
    """Say in words which of the `results` of `rank` is best, and which are equivalent to it."""
    ranked = [result for result in best_first(results) if result["rank"]]
    if not ranked:
        waiting = any(result["rmse"] is not None for result in results)
        late = "No model is ranked yet: a late one needs the ILG's exception."
        return late if waiting else "No model could be evaluated."
    best, *others = ranked
    figures = f"RMSE of {best['rmse']:.3f} on {best['n']:,} clips"
    if not others:
        return f"{_display_name(best)} has an {figures}."
    peers = [_display_name(result) for result in others if result["equivalent_to_best"]]
    verdict = (
        f"Statistically equivalent to it: {', '.join(peers)}."
        if peers
        else "It is significantly better than every other ranked model."
    )
    return f"{_display_name(best)} is best, with an {figures}. {verdict}"


def _display_name(result: Result) -> str:
    return f"{result['name']}{'' if result.get('blind', True) else ' (not blind)'}"


def _place_in_ranking(result: Result, ranked: Sequence[Result]) -> dict[str, Any]:
    if not any(result is other for other in ranked):
        return UNRANKED
    best = min(ranked, key=lambda other: other["rmse"])
    return {
        "rank": 1 + sum(other["rmse"] < result["rmse"] - 1e-12 for other in ranked),
        "equivalent_to_best": not _differ(result, best),
        "equivalent_to": [
            other["name"] for other in ranked if other is not result and not _differ(result, other)
        ],
    }


def _differ(first: Result, second: Result) -> bool:
    return rmses_differ((first["rmse"], first["n"]), (second["rmse"], second["n"]))
