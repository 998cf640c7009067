"""Whether a table of votes suits the method, scale and dimensions that it is analysed with."""

from collections.abc import Iterator

import numpy as np

from screening.findings import Finding
from screening.ids import plain_id
from screening.methods import METHODS
from screening.remarks import count, listing
from screening.scores.hidden_reference import References
from screening.settings import JOD, Settings
from screening.votes import Votes

# The reference should come first half of the time; outside this band the order is far from it.
BALANCED = (0.35, 0.65)


def obstacles(votes: Votes, settings: Settings) -> list[Finding]:
    """Return the error, if any, that leaves nothing to compute from `votes` under `settings`.

    That is votes of the wrong kind for the method, votes off the scale, or votes that name no
    dimension where several are declared.
    """
    if not len(votes):
        return []
    scale, title = settings.scale, METHODS[settings.method].title
    has_choices, needs_choices = votes.second is not None, settings.method == "2afc"
    if has_choices != needs_choices:
        kind = "choices between two clips" if has_choices else "ratings of single clips"
        message = f"The votes are {kind}, which {title} cannot score."
        return [Finding("wrong-method", "error", message, "Choose the test's own method.")]
    on_scale = (votes.value >= scale.low) & (votes.value <= scale.high)
    if off := int(np.count_nonzero(~on_scale)):
        message = f"The scale is {scale.low:g} to {scale.high:g}, with {count(off, 'vote')} off it."
        return [Finding("vote-off-scale", "error", message, "Check the method and its scale.")]
    if len(settings.dimensions) > 1 and not votes.dimensions:
        return [
            Finding(
                "dimension-unstated",
                "error",
                f"The test rates {listing(settings.dimensions)}, but the votes do not say which "
                "of these they are for.",
                "Add a dimension column.",
            )
        ]
    return []


def remarks(votes: Votes, asked: Settings, applied: Settings) -> list[Finding]:
    """Return the findings about the votes as a whole that do not stop the analysis.

    Args:
        votes: All votes of the experiment, with no `obstacles`.
        asked: The settings that were asked for.
        applied: The settings in force, as `dimensions.in_force` gives them.
    """
    findings = [
        *_scale_warnings(votes, asked),
        *_settings_not_applied(asked, applied),
        *_undeclared_dimensions(votes, asked),
        *_absent_common_srcs(votes, asked),
    ]
    if votes.second is None:
        findings += _lone_votes(votes)
    if asked.method == "acr-hr":
        findings += References(votes.stimuli, asked).faults()
    if asked.method == "acr":
        findings += _hidden_reference_hint(References(votes.stimuli, asked))
    if asked.method == "ccr" and len(votes):
        findings += _order_warnings(votes)
    return findings


def _scale_warnings(votes: Votes, settings: Settings) -> Iterator[Finding]:
    """Warn of a scale that is not the method's own, and of marks out of 100 that stay near 0."""
    scale, method = settings.scale, METHODS[settings.method]
    usual = method.scale
    if (scale.low, scale.high, scale.continuous) != (usual.low, usual.high, usual.continuous):
        continuous = "continuous, " if scale.continuous else ""
        yield Finding(
            "custom-scale",
            "warning",
            f"The scale is {continuous}{scale.low:g} to {scale.high:g}, not "
            f"{method.title}'s usual one, so scores do not compare directly with other tests'.",
        )
    if scale.high >= 100 and len(votes) and np.abs(votes.value).max() <= 10:
        yield Finding(
            "scale-unused",
            "warning",
            f"The scale runs to {scale.high:g}, but every vote lies between "
            f"{votes.value.min():g} and {votes.value.max():g}.",
            "Check the method and its scale: five levels are ACR or DCR. A spreadsheet stores "
            "91% as 0.91.",
        )


def _lone_votes(votes: Votes) -> Iterator[Finding]:
    """Warn if most PVSs have a single vote.

    A lone vote is its own MOS, so it would make any subject look reliable.
    """
    lone = np.flatnonzero(np.bincount(votes.stimulus, minlength=len(votes.stimuli)) == 1)
    if len(votes.subjects) > 2 and 2 * len(lone) > len(votes.stimuli):
        yield Finding(
            "pvs-rated-once",
            "warning",
            f"{len(lone):,} of {len(votes.stimuli):,} PVSs, such as {votes.stimuli[lone[0]].pvs}, "
            "have a single vote, so the subjects can hardly be compared.",
            "Check that a PVS has the same name for every subject, with no trial number in it.",
        )


def _settings_not_applied(asked: Settings, applied: Settings) -> Iterator[Finding]:
    if asked.rule != applied.rule and asked.method == "ccr":
        message = "Some pairs hold no reference, so the default is to apply no screening rule."
        yield Finding("rule-not-applied", "info", message)
    elif asked.rule != applied.rule:
        message = f"The rule {asked.rule} needs ratings; it is not applied to 2AFC choices."
        yield Finding("rule-not-applied", "warning", message)
    if asked.estimator != applied.estimator and asked.estimator == JOD:
        message = "JOD scales 2AFC choices. These ratings are scored by their plain mean."
        yield Finding("estimator-not-applied", "warning", message)
    elif asked.estimator != applied.estimator:
        message = f"2AFC is scored by Bradley-Terry, not by the estimator {asked.estimator}."
        yield Finding("estimator-not-applied", "info", message)


def _undeclared_dimensions(votes: Votes, settings: Settings) -> Iterator[Finding]:
    declared = {name.casefold() for name in settings.dimensions}
    extra = [name for name in votes.dimensions if name.casefold() not in declared]
    if declared and extra:
        yield Finding(
            "dimension-undeclared",
            "warning",
            f"The votes rate {listing(extra)}, which the test does not declare.",
            f"Check the spelling: it declares {listing(settings.dimensions)}.",
        )


def _absent_common_srcs(votes: Votes, settings: Settings) -> Iterator[Finding]:
    if not settings.common_src or not len(votes):
        return
    present = {plain_id(stimulus.src) for stimulus in votes.stimuli}
    if absent := [src for src in settings.common_src if plain_id(src) not in present]:
        message = f"No PVS has the common set's SRC {listing(absent)}."
        yield Finding("common-src-absent", "warning", message, "Name SRCs as the votes do.")


def _hidden_reference_hint(references: References) -> Iterator[Finding]:
    """Note that an ACR test in which every SRC has its reference may be meant as ACR-HR."""
    if references.srcs and references.per_src.all() and not references.is_reference.all():
        hrc = references.stimuli[int(references.is_reference.argmax())].hrc
        yield Finding(
            "may-be-acr-hr",
            "info",
            f"Every SRC has an HRC {hrc}. If that is its hidden reference, this test is ACR-HR.",
            "Under that method it gets a DMOS, beside the same MOS and verdicts.",
        )


def _order_warnings(votes: Votes) -> Iterator[Finding]:
    """Warn if CCR votes do not say which clip came first, or if the order is unbalanced."""
    if votes.order is None:
        yield Finding(
            "order-unstated",
            "warning",
            "The votes do not say which clip came first. The reference is assumed to be first.",
            "Add an order column with reference-first or reference-second.",
        )
        return
    share = float(np.mean(votes.order > 0))
    lowest, highest = BALANCED
    if not lowest <= share <= highest:
        yield Finding(
            "order-unbalanced",
            "warning",
            f"The reference came first in {share:.0%} of the presentations, far from half, so a "
            "liking for one position shifts the scores.",
            "Show each pair in both orders equally often.",
        )
