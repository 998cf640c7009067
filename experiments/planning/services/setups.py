"""A lab's set-up, the photo of its room, and what it hands to its subjects."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from accounts.models import Organisation, User
from experiments.common import audit
from experiments.common.errors import Invalid
from experiments.models import Blob, Experiment
from experiments.models.planning import LabSetup
from experiments.planning.services.input_errors import refusing_bad_input
from experiments.planning.services.roles import lab_for
from experiments.results.services import analyses
from screening.formats.containers.files import InputFile
from screening.planning import handouts
from screening.planning.fields import parse_values, restore, stated
from screening.planning.records import Setup


def setup_of(experiment: Experiment, lab: Organisation) -> LabSetup:
    """The stored set-up, or a blank one that is not saved."""
    stored = experiment.labsetups.filter(organisation=lab).first()
    return stored or LabSetup(experiment=experiment, organisation=lab)


def state_setup(
    *,
    actor: User,
    experiment: Experiment,
    values: Mapping[str, object],
    photo: InputFile | None = None,
    remove_photo: bool = False,
    lab: str | None = None,
) -> LabSetup:
    """Changes the values that are named; a blank one is no longer stated."""
    with refusing_bad_input("photo"):
        parsed, picture = parse_values(Setup, values), photo and _redrawn(photo)
    with _changing(actor, experiment, lab, "set-up") as setup:
        stored = stated(replace(setup.record, **parsed))
        setup.values = {name: value for name, value in stored.items() if value != []}
        if picture or remove_photo:
            setup.photo_id = Blob.store(picture) if picture else None
    return setup


def _redrawn(photo: InputFile) -> bytes:
    from screening.planning.photos import clean_photo  # Pillow is needed for nothing else

    return clean_photo(photo)


def word_handouts(
    *,
    actor: User,
    experiment: Experiment,
    consent: Mapping[str, object],
    instructions: Mapping[str, str],
    lab: str | None = None,
) -> LabSetup:
    """`instructions` are by dimension. Blank ones, or those left as offered, follow the test."""
    with _changing(actor, experiment, lab, "consent form and instructions") as setup:
        with refusing_bad_input():
            parsed = parse_values(handouts.Consent, consent)
        setup.consent = stated(replace(restore(handouts.Consent, setup.consent), **parsed))
        visit = _visit(setup)
        for dimension, given in instructions.items():
            if dimension not in _dimensions(experiment):
                raise Invalid(instructions=f"The test has no dimension {dimension!r}.")
            text = given.replace("\r\n", "\n").strip()
            offered = handouts.instructions(visit, dimension)
            setup.instructions[dimension] = "" if text == offered else text
    return setup


def handouts_of(setup: LabSetup) -> dict[str, Any]:
    experiment, visit = setup.experiment, _visit(setup)
    given = restore(handouts.Consent, setup.consent)
    form = handouts.consent_form(setup.organisation.name, experiment.title, visit, given)
    return {
        "lab": setup.organisation.slug,
        "consent": stated(given),
        "consent_form": [{"heading": heading, "text": text} for heading, text in form],
        "instructions": {
            dimension: setup.instructions.get(dimension) or handouts.instructions(visit, dimension)
            for dimension in _dimensions(experiment)
        },
    }


def _dimensions(experiment: Experiment) -> tuple[str, ...]:
    return experiment.settings.dimensions or ("",)


def _visit(setup: LabSetup) -> handouts.Visit:
    experiment, record = setup.experiment, setup.record
    stored = experiment.playlistsets.first()
    planned = stored.playlists[-1].minutes if stored else ()
    return handouts.Visit(
        settings=experiment.settings,
        setup=record,
        stereoscopic=bool(experiment.campaign.plan.requirements.stereoscopic),
        minutes=record.total_minutes,
        rating_minutes=record.rating_minutes or sum(planned) or None,
        sessions=len(planned) or None,
    )


@contextmanager
def _changing(
    actor: User, experiment: Experiment, lab: str | None, what: str
) -> Iterator[LabSetup]:
    with analyses.changing(actor, experiment):
        setup = setup_of(experiment, lab_for(actor, experiment, lab))
        yield setup
        setup.save()
        audit.record(
            actor, experiment, "setup-stated", f"stated the {what} of {setup.organisation}"
        )
