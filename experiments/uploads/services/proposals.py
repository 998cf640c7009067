"""Letting the first file of a private analysis propose the method and scale it is read under."""

import re
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import PurePosixPath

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
    experiment, choice = upload.experiment, upload.experiment.method_choice
    known = replace(Settings.from_json(experiment.overrides), custom_scale=choice.stated_scale)
    return propose_method(upload.load_files(), ReadOptions.from_json(upload.options), known)


def adopt(experiment: Experiment, proposal: Proposal | None) -> None:
    """Set the proposed method and scale, as far as they were not chosen. Nothing is saved."""
    if proposal is None:
        return
    choice = experiment.method_choice
    left = proposal.overruled(experiment.method if choice.chosen else None, choice.stated_scale)
    experiment.method, choice.reason = left.method, left.reason
    experiment.voting = {"custom_scale": asdict(left.scale)} if left.scale else {}


def keep(upload: Upload, proposal: Proposal | None) -> None:
    """Store an adopted proposal, unless an earlier reading's votes still count under another."""
    experiment, is_accepted = upload.experiment, upload.outcome == UploadStatus.ACCEPTED
    if proposal is None or (experiment.stored_votes_id and not is_accepted):
        return
    experiment.method_choice.save(update_fields=["reason"])
    experiment.code, experiment.title = names_for([file.name for file in upload.files.all()])
    if is_accepted:
        experiment.save(update_fields=["code", "title"])
    else:
        analyses.refresh(experiment)


def names_for(file_names: Sequence[str]) -> tuple[str, str]:
    """The code, which names the downloads, and the title of a private analysis of these files."""
    first, *others = file_names or [""]
    code = re.sub(r"[^\w.-]+", "_", PurePosixPath(first).stem).strip("._-")[:40] or "votes"
    return code, first[:170] + (f" and {len(others):,} more" if others else "")
