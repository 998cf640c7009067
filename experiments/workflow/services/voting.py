"""An experiment's own scale, dimensions, reference HRC and crushing, where it declares any."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from accounts.models import User
from experiments.common import access
from experiments.common.errors import Conflict, Invalid, NotAllowed
from experiments.models import Experiment
from experiments.results.services import analyses
from experiments.uploads.services import merging
from screening.findings import errors_in
from screening.methods import METHODS, Scale
from screening.votes import Votes

FIELDS = ("scale", "dimensions", "reference_hrc", "crush")
SCALE_BOUND = 1_000_000


def with_changes(
    method: str, held: Mapping[str, Any], changes: Mapping[str, Any]
) -> dict[str, Any]:
    """Validate changes to how the subjects voted, and return the new `Experiment.voting`.

    Args:
        method: The experiment's method, which must be a key of `METHODS`.
        held: The present `Experiment.voting`.
        changes: New values for any of `FIELDS`. `scale` may hold `low`, `high`, `continuous`
            and `labels`.

    Returns:
        Fields of `Settings`, without those that are empty or the method's own.
    """
    if method not in METHODS:
        raise Invalid(method=f"Choose one of {', '.join(METHODS)}.")
    values = {**held, **changes}
    scale = values.pop("scale", held.get("custom_scale")) or {}
    values["custom_scale"] = _custom_scale(method, scale)
    dimensions = values.get("dimensions") or []
    if len({name.casefold() for name in dimensions}) < len(dimensions):
        raise Invalid(dimensions="Name each dimension once.")
    if values.get("crush") and method != "acr-hr":
        raise Invalid(crush="Only ACR-HR has a hidden reference.")
    return {name: value for name, value in values.items() if value}


def check_held_votes(actor: User, experiment: Experiment) -> None:
    """Refuse a change of method or voting unless the ILG makes it, and the held votes survive it.

    They were read for the old settings, so every counted upload must read the same under the new
    ones, and the votes must still be fit to score. `experiment` has the new settings already.
    """
    if not access.is_ilg(actor, experiment.campaign):
        raise NotAllowed("Votes have arrived, so changing the method or scale is up to the ILG.")
    for upload in merging.counted_uploads(experiment):
        if upload.erased_at:
            detail = f"{upload} is erased, so it cannot be read for this change. Withdraw it first."
            raise Conflict("votes-do-not-fit", detail)
        now = upload.read(experiment.settings).votes
        if now is None or not _same_votes(now, upload.votes):
            detail = f"{upload} would be read differently after this change. Withdraw it first."
            raise Conflict("votes-do-not-fit", detail)
    draft = analyses.make_draft(experiment, experiment.merged_votes())
    if errors := errors_in(draft.outcome.findings):
        detail = f"The votes held could not be scored after this change. {errors[0].message}"
        raise Conflict("votes-do-not-fit", detail)


def _custom_scale(method: str, given: Mapping[str, Any]) -> dict[str, Any] | None:
    """The validated scale as JSON, or None if it is the method's own.

    An end that is not given is the method's. So are the labels and continuity, while both ends are.
    """
    usual = METHODS[method].scale
    low = usual.low if given.get("low") is None else given["low"]
    high = usual.high if given.get("high") is None else given["high"]
    same_ends = (low, high) == (usual.low, usual.high)
    default_labels = usual.labels if same_ends else ()
    labels = tuple(given.get("labels") or default_labels)
    continuous = bool(given.get("continuous")) or (same_ends and usual.continuous)
    scale = Scale(float(low), float(high), continuous, labels)
    if scale == usual:
        return None
    if method == "2afc":
        raise Invalid(scale="2AFC votes are choices, and have no scale.")
    if not -SCALE_BOUND <= low < high <= SCALE_BOUND:
        raise Invalid(scale=f"The scale must rise from bottom to top, within ±{SCALE_BOUND:,}.")
    if labels and len(labels) != high - low + 1:
        raise Invalid(scale=f"Give one label for each step from {low:g} to {high:g}.")
    if len({label.casefold() for label in labels}) < len(labels):
        raise Invalid(scale="Each step of the scale needs a label of its own.")
    return asdict(scale) | {"labels": list(labels)}


def _same_votes(one: Votes, other: Votes) -> bool:
    """Whether the votes are equal but for subject ids, which an upload of new subjects changes."""
    return replace(one, subjects=other.subjects).canonical_bytes() == other.canonical_bytes()
