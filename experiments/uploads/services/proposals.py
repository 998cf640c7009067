"""Letting the first file of a private analysis propose the method and scale it is read under."""

from dataclasses import asdict

from experiments.models import Experiment, Upload, UploadStatus
from experiments.results.services import analyses
from experiments.uploads.services import merging
from screening.formats import ReadOptions
from screening.method_proposal import Proposal, propose_method
from screening.settings import Settings


def is_open_to(upload: Upload) -> bool:
    """Whether the upload is of a private analysis that holds no other file's votes."""
    if not upload.experiment.campaign.is_private:
        return False
    place = merging.place_for(upload)
    return not place.earlier and not place.later


def for_upload(upload: Upload) -> Proposal | None:
    """What the upload's votes propose, or None if it has no say."""
    if not is_open_to(upload):
        return None
    chosen = upload.experiment.overrides
    known = Settings.from_json(chosen)
    if "custom_scale" in chosen:
        known = Settings.from_json(chosen | {"custom_scale": asdict(known.scale)})
    return propose_method(upload.load_files(), ReadOptions.from_json(upload.options), known)


def adopt(experiment: Experiment, proposal: Proposal | None) -> None:
    """Set the proposed method and scale, unless they were chosen. Nothing is saved."""
    if proposal is None:
        return
    if experiment.method_choice.chosen:
        scale = proposal.scale_under(experiment.method)
    else:
        experiment.method, scale = proposal.method, proposal.scale
    experiment.voting = {"custom_scale": asdict(scale)} if scale else {}


def keep(upload: Upload, proposal: Proposal | None) -> None:
    """Store an adopted proposal, unless an earlier reading's votes still count under another."""
    experiment, is_accepted = upload.experiment, upload.outcome == UploadStatus.ACCEPTED
    if proposal is None or (experiment.stored_votes_id and not is_accepted):
        return
    experiment.method_choice.reason = proposal.reason
    experiment.method_choice.save(update_fields=["reason"])
    if not is_accepted:
        analyses.refresh(experiment)
