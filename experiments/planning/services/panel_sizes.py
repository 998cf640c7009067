"""How many subjects an experiment needs, with an SD that is stated or taken from earlier votes."""

from functools import lru_cache
from typing import Any

from django.db.models import Q

from experiments.common.access import Viewer
from experiments.common.errors import Invalid
from experiments.models import Analysis, Experiment
from experiments.workflow.access import visible_experiments
from screening.conclusions.power import POWER, Spread, spread_in, subjects_needed
from screening.findings import InputError
from screening.labs.panels import valid_rows

_FIELD_AT_FAULT = {
    "bad-sd": "sd",
    "bad-comparisons": "comparisons",
    "bad-power": "power",
    "no-sd": "votes_of",
}


def sd_sources(viewer: Viewer, experiment: Experiment) -> list[Experiment]:
    """The experiments whose ratings can give `experiment` its SD: itself first, and then pilots.

    They are those that the viewer may see, on the same scale: of its campaign, or any pilot.
    """
    related = visible_experiments(viewer).filter(
        Q(campaign=experiment.campaign) | Q(pilot=True), current_analysis__vote_count__gt=0
    )
    scale = experiment.settings.scale
    found = [
        other
        for other in related.exclude(method="2afc").select_related("campaign")
        if (other.settings.scale.low, other.settings.scale.high) == (scale.low, scale.high)
    ]
    return sorted(found, key=lambda other: (other != experiment, not other.pilot, other.code))


def panel_size(
    viewer: Viewer,
    experiment: Experiment,
    *,
    difference: float,
    sd: float | None = None,
    votes_of: int | None = None,
    between: str = "clips",
    comparisons: int = 1,
    power: float = POWER,
) -> dict[str, Any]:
    """How many valid subjects would show a difference. It changes nothing, not even the quota.

    Args:
        viewer: Decides whose votes may be used.
        experiment: The one that is planned.
        difference: The true difference, in points of its scale.
        sd: The SD of the subjects' differences. With None, it comes from votes.
        votes_of: The id of one of the `sd_sources`. By default, the experiment itself.
        between: What is compared, where the SD comes from votes: "clips" or "hrcs".
        comparisons: How many tests are planned.
        power: The chance of showing the difference.

    Returns:
        The JSON of the library's `PanelSize`, the id in `votes_of` if votes were used, and the
        number of valid subjects that the plan has `required`.

    Raises:
        Invalid: A number is out of range, or the votes give no SD.
    """
    if sd is not None and votes_of is not None:
        raise Invalid(sd="Give an SD, or the votes to take it from, but not both.")
    source = _source(viewer, experiment, votes_of) if sd is None else None
    try:
        spread = _spread(source.analysis, between) if source else Spread(sd or 0.0)
        size = subjects_needed(difference, spread, comparisons, power)
    except InputError as error:
        faults = {
            _FIELD_AT_FAULT.get(one.code, "difference"): one.message for one in error.findings
        }
        raise Invalid(**faults) from error
    used = source.pk if source else None
    return size.to_json() | {"votes_of": used, "required": experiment.settings.required}


def _source(viewer: Viewer, experiment: Experiment, votes_of: int | None) -> Experiment:
    wanted = experiment.pk if votes_of is None else votes_of
    source = next((one for one in sd_sources(viewer, experiment) if one.pk == wanted), None)
    if source:
        return source
    if votes_of is None:
        raise Invalid(sd="This experiment holds no ratings. Give an SD, or choose a pilot.")
    raise Invalid(
        votes_of="That is no pilot or experiment with ratings on this scale that you see."
    )


def _spread(analysis: Analysis, between: str) -> Spread:
    blobs = (analysis.stored_votes_id, analysis.stored_inputs_id, analysis.stored_result_id)
    return _cached_spread(*blobs, between)


# People try many differences on one pilot. Keyed by content hashes, this cannot go stale.
@lru_cache(maxsize=32)
def _cached_spread(votes: str, inputs: str, result: str, between: str) -> Spread:
    analysis = Analysis(stored_votes_id=votes, stored_inputs_id=inputs, stored_result_id=result)
    valid = valid_rows(analysis.votes, analysis.result["subjects"], ("valid", "surplus"))
    return spread_in(analysis.votes.take(valid), analysis.settings, between)
