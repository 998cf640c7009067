"""Models in order of RMSE, with the group that the F-test cannot tell from the best."""

from collections.abc import Mapping, Sequence
from itertools import permutations
from typing import Any

from screening.evaluation.far_outputs import IMPLAUSIBLE
from screening.evaluation.mappings import MAPPINGS
from screening.evaluation.metrics import rmses_differ
from screening.findings import Finding
from screening.remarks import LISTED, count, listing

Result = Mapping[str, Any]

UNRANKED: dict[str, Any] = {"rank": None, "equivalent_to_best": False, "equivalent_to": []}


def rank(results: Sequence[Result]) -> list[dict[str, Any]]:
    """Rank models by RMSE, and find those that the F-test cannot tell apart.

    Source: ITU-T P.1401. Ours: only the models that miss the fewest clips are ranked, so that
    skipping hard clips cannot win.

    Args:
        results: Each model's `Evaluation.to_json()`, all on the same scores. `same_clips` puts
            them on the same clips first.

    Returns:
        Copies in the same order, with `rank` (from 1, or None), `equivalent_to_best`, and the names
        of equivalent models as `equivalent_to`.
    """
    ranked = [result for result in contenders(results) if result.get("comparable", True)]
    return [dict(result) | _place_in_ranking(result, ranked) for result in results]


def contenders(results: Sequence[Result]) -> list[Result]:
    """Return those of `results` that were evaluated, and miss the fewest clips."""
    evaluated = [result for result in results if result["rmse"] is not None]
    fewest = min((len(result["missing"]) for result in evaluated), default=0)
    return [result for result in evaluated if len(result["missing"]) == fewest]


def has_implausible_output(result: Result) -> bool:
    """Whether the `findings` of `result`, if it has any, doubt one of its outputs."""
    return any(finding["code"] == IMPLAUSIBLE for finding in result.get("findings", ()))


def best_first(results: Sequence[Result]) -> list[Result]:
    """Return the `results` of `rank` sorted by rank, with the unranked last."""
    return sorted(results, key=lambda result: (result["rank"] is None, result["rank"] or 0))


def summary(results: Sequence[Result]) -> str:
    """Say in words which of the `results` of `rank` is best, and which are equivalent to it.

    It goes on to the models that have no rank, and to those whose outputs are in doubt.
    """
    if all(result["rmse"] is None for result in results):
        return "No model could be evaluated."
    ranked = [result for result in best_first(results) if result["rank"]]
    unranked = [result for result in results if not result["rank"] and result["rmse"] is not None]
    unranked.sort(key=lambda result: result["rmse"])
    sentences = [_verdict(ranked, of_all=not unranked)]
    if left_out := {name for result in ranked for name in result.get("left_out", ())}:
        sentences.append(f"That leaves out {count(len(left_out), 'clip')} that some model lacks.")
    sentences += [_without_rank(result, ranked) for result in unranked[:LISTED]]
    groups = {
        "Not ranked either": unranked[LISTED:],
        "Not evaluated": [result for result in results if result["rmse"] is None],
        "In doubt, for an implausible output": list(filter(has_implausible_output, results)),
    }
    sentences += [
        f"{heading}: {listing([result['name'] for result in group])}."
        for heading, group in groups.items()
        if group
    ]
    return " ".join(sentences)


def mapping_findings(results: Sequence[Result]) -> list[Finding]:
    """Say so if the ranked among the `results` of `rank` change places under another mapping.

    Ours: it is a warning if the best changes, or if two models change places that the F-test tells
    apart under either mapping. Otherwise it is a note.
    """
    ranked = [result for result in best_first(results) if result["rank"]]
    under = {
        mapping: rank([{**one, "rmse": one["rmse_by_mapping"][mapping]} for one in ranked])
        for mapping in MAPPINGS
    }
    swapped = [
        (a, b, _differ(first[a], first[b]) or _differ(second[a], second[b]))
        for first, second in permutations(under.values(), 2)
        for a, b in permutations(range(len(ranked)), 2)
        if first[a]["rank"] < first[b]["rank"] and second[a]["rank"] > second[b]["rank"]
    ]
    if not swapped:
        return []
    ranks = [[placed[at]["rank"] for placed in under.values()] for at in range(len(ranked))]
    furthest = sorted(
        {a for a, _, _ in swapped}, key=lambda at: (min(ranks[at]) - max(ranks[at]), at)
    )
    moves = [
        f"{ranked[at]['name']} ranks "
        + " and ".join(map("{} under the {}".format, ranks[at], under))
        for at in furthest[:2]
    ]
    message = f"The ranking depends on the mapping. {'; '.join(moves)}."
    code = "ranking-depends-on-mapping"
    if any(differ or ranked[a]["rank"] == 1 for a, _, differ in swapped):
        return [Finding(code, "warning", message, "Name the mapping wherever you quote a rank.")]
    return [Finding(code, "info", f"{message} Only equivalent models change places.")]


def _verdict(ranked: Sequence[Result], of_all: bool) -> str:
    if not ranked:
        return "No model is ranked."
    best, *others = ranked
    if not others:
        return f"{_display_name(best)} has {_figures(best)}."
    peers = [_display_name(result) for result in others if result["equivalent_to_best"]]
    verdict = (
        f"Statistically equivalent to it: {', '.join(peers)}."
        if peers
        else "It is significantly better than every other ranked model."
    )
    place = "best" if of_all else "the best ranked model"
    return f"{_display_name(best)} is {place}, with {_figures(best)}. {verdict}"


def _without_rank(result: Result, ranked: Sequence[Result]) -> str:
    if result.get("late") and not result["exception"]:
        reason = "it is late and needs the ILG's exception"
    elif result.get("comparable", True):
        reason = f"it has no output for {count(len(result['missing']), 'clip')}"
    else:
        reason = "it shares too few clips with the others"
    lower = ", which is lower," if ranked and result["rmse"] < ranked[0]["rmse"] else ""
    return f"{_display_name(result)} has {_figures(result)}{lower} but no rank: {reason}."


def _figures(result: Result) -> str:
    return f"an RMSE of {result['rmse']:.3f} on {result['n']:,} clips"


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
