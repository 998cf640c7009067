"""The figures over pairs of clips in words: what a proponent can say, and what is in doubt."""

from collections.abc import Sequence

from screening.evaluation.clip_pairs import MOST_PAIRS
from screening.evaluation.far_outputs import IMPLAUSIBLE
from screening.evaluation.ranking import Result
from screening.findings import Finding, Severity
from screening.remarks import listing

_PINSON = "trusted difference or number of people"
NOTES: dict[str, tuple[Severity, str, str | None]] = {
    "pairs-sampled": (
        "info",
        f"Krasula's and Pinson's figures rest on a seeded sample of {MOST_PAIRS:,} pairs of clips.",
        None,
    ),
    "no-different-pairs": (
        "info",
        "No two clips' scores differ significantly, so there are no Krasula's figures.",
        None,
    ),
    "no-similar-pairs": (
        "info",
        "All clips' scores differ significantly, so there is no AUC of different against similar.",
        None,
    ),
    "scale-unknown": (
        "info",
        f"The scores do not lie on 1 to 5, or on the scale stated, so there is no {_PINSON}.",
        "On the command line, state their scale, as in --scale 0..100.",
    ),
    "scale-not-1-to-5": (
        "info",
        "Pinson set her limits on scores from 1 to 5. Here two clips differ from an eighth of the "
        "scale on, as 0.5 is there, so take her figures as a guide.",
        None,
    ),
    "outputs-bunched": (
        "warning",
        f"Most outputs lie within a hundredth of their range, so there is no {_PINSON}.",
        "Look for an implausible output, or give the outputs on a log scale.",
    ),
    "outputs-tied": (
        "warning",
        "Over a tenth of the pairs that differ have equal outputs. A tie is no false ranking, so "
        "the number of people flatters the model.",
        "Give the outputs with more digits.",
    ),
    "scores-too-close": (
        "warning",
        "So few clips differ in score that even chance would rank like a person. The trusted "
        "difference and the number of people flatter the model.",
        "Use clips that span the scale.",
    ),
}
_FLATTERING = {"outputs-tied", "scores-too-close"}
# A note that follows from a fault is not repeated beside the warning about that fault.
_FOLLOWS_FROM = {
    "outputs-bunched": IMPLAUSIBLE,
    "scale-unknown": "sd-implausible",
    "no-different-pairs": "sd-implausible",
    "no-similar-pairs": "sd-implausible",
}


def trust_sentence(result: Result) -> str | None:
    """Say which difference in the model of `result` can be trusted, and like whom it ranks.

    The difference is Pinson's practical one.

    Returns:
        None if it has no Pinson's figures, or if they flatter it.
    """
    people, difference = result["people"], result["practical_ci"]
    if people is None or _FLATTERING & {*result["pair_notes"]}:
        return None
    trusted = "No difference" if difference is None else f"A difference of {rounded(difference)}"
    ranks = {0: "worse than 1 person", 1: "like 1 person"}.get(people, f"like {people} people")
    return f"{trusted} in {result['name']} can be trusted; it ranks {ranks}."


def rounded(difference: float) -> str:
    """Write a `difference` in outputs with the two digits that it has, at any magnitude."""
    return f"{float(f'{difference:.2g}'):g}"


def pair_findings(results: Sequence[Result]) -> list[Finding]:
    """Return a finding for each note of the `results`. It names the models, unless all have it."""
    evaluated = [result for result in results if result["rmse"] is not None]
    findings = []
    for code, (severity, message, fix) in NOTES.items():
        if names := [result["name"] for result in evaluated if _needs_saying(code, result)]:
            whose = "" if len(names) == len(evaluated) else f"{listing(names)}: "
            findings.append(Finding(code, severity, whose + message, fix))
    return findings


def _needs_saying(code: str, result: Result) -> bool:
    said = {finding["code"] for finding in result["findings"]}
    return code in result["pair_notes"] and _FOLLOWS_FROM.get(code) not in said
