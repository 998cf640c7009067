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
from experiments.planning.services.roles import lab_for, running_labs
from experiments.results.services import analyses
from screening.formats.containers.files import InputFile
from screening.planning import handouts
from screening.planning.fields import parse_values, restore, stated
from screening.planning.records import Setup


def setup_of(experiment: Experiment, lab: Organisation) -> LabSetup:
    """The lab's stored set-up, or a blank one that is not saved."""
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
    """Change the values or the room photo of a lab's set-up.

    Args:
        actor: A user who works on the experiment.
        experiment: An experiment that is collecting.
        values: Unparsed values, by the name of a field of `Setup`. A blank one is no longer stated,
            and those not named stay.
        photo: A new photo of the room, which is stored redrawn. None keeps the present one.
        remove_photo: Whether to remove the present photo. A new `photo` wins over this.
        lab: The slug of the lab that the ILG acts for; None for the actor's own organisation.

    Returns:
        The saved set-up.
    """
    with refusing_bad_input("photo"):
        parsed = parse_values(Setup, values)
        picture = _redrawn(photo) if photo else None
    with _changing_setup(actor, experiment, lab, "set-up") as setup:
        stored = stated(replace(setup.record, **parsed))
        setup.values = {name: value for name, value in stored.items() if value != []}
        if picture or remove_photo:
            setup.photo_id = Blob.store(picture) if picture else None
    return setup


def _redrawn(photo: InputFile) -> bytes:
    from screening.planning.photos import clean_photo  # Pillow is needed for nothing else

    return clean_photo(photo)


def edit_handouts(
    *,
    actor: User,
    experiment: Experiment,
    consent: Mapping[str, object],
    instructions: Mapping[str, str],
    lab: str | None = None,
) -> LabSetup:
    """Fill in a lab's consent form, and reword its instructions.

    Args:
        actor: A user who works on the experiment.
        experiment: An experiment that is collecting.
        consent: Unparsed values, by the name of a field of `Consent`. Those not named stay.
        instructions: The lab's wording by dimension, under "" where the test has none. A text that
            is blank, or left as offered, is not kept, so it goes on following the test.
        lab: The slug of the lab that the ILG acts for; None for the actor's own organisation.

    Returns:
        The saved set-up.
    """
    with _changing_setup(actor, experiment, lab, "consent form and instructions") as setup:
        with refusing_bad_input():
            parsed = parse_values(handouts.Consent, consent)
        setup.consent = stated(replace(restore(handouts.Consent, setup.consent), **parsed))
        visit = _visit(setup)
        for dimension, wording in instructions.items():
            if dimension not in _dimensions(experiment):
                raise Invalid(instructions=f"The test has no dimension {dimension!r}.")
            text = wording.replace("\r\n", "\n").strip()
            offered = handouts.instructions(visit, dimension)
            setup.instructions[dimension] = "" if text == offered else text
    return setup


def setup_for_handouts(viewer: User, experiment: Experiment, lab: str | None = None) -> LabSetup:
    """The set-up whose handouts a user who works on the experiment reads.

    It is that of the `lab`, given by its slug. With none, it is their own if they run viewers or
    have filled in handouts, and else the first lab's: subjects consent to whoever runs them.
    """
    running = {each.slug: each for each in running_labs(experiment)}
    if lab:
        return setup_of(experiment, running.get(lab) or lab_for(viewer, experiment, lab))
    own = setup_of(experiment, lab_for(viewer, experiment, None))
    if not running or own.organisation.slug in running or own.consent or own.instructions:
        return own
    return setup_of(experiment, next(iter(running.values())))


def handouts_of(setup: LabSetup) -> dict[str, Any]:
    """Write a lab's handouts, ready to print.

    Returns:
        The `lab`'s slug, the `consent` values that it filled in, the `consent_form` as headings
        with their texts, and the `instructions` by dimension.
    """
    experiment, visit = setup.experiment, _visit(setup)
    consent = restore(handouts.Consent, setup.consent)
    form = handouts.consent_form(setup.organisation.name, experiment.title, visit, consent)
    return {
        "lab": setup.organisation.slug,
        "consent": stated(consent),
        "consent_form": [{"heading": heading, "text": text} for heading, text in form],
        "instructions": {
            dimension: setup.instructions.get(dimension) or handouts.instructions(visit, dimension)
            for dimension in _dimensions(experiment)
        },
    }


def _dimensions(experiment: Experiment) -> tuple[str, ...]:
    return experiment.settings.dimensions or ("",)


def _visit(setup: LabSetup) -> handouts.Visit:
    """What the handouts say of a subject's visit, from the set-up and the last playlist."""
    experiment, record = setup.experiment, setup.record
    stored = experiment.playlistsets.first()
    session_minutes = stored.playlists[-1].minutes if stored else ()
    return handouts.Visit(
        settings=experiment.settings,
        setup=record,
        stereoscopic=bool(experiment.campaign.plan.requirements.stereoscopic),
        minutes=record.total_minutes,
        rating_minutes=record.rating_minutes or sum(session_minutes) or None,
        sessions=len(session_minutes) or None,
    )


@contextmanager
def _changing_setup(
    actor: User, experiment: Experiment, lab: str | None, what: str
) -> Iterator[LabSetup]:
    """Lock, check and yield the lab's set-up; then save it, record that and analyse again."""
    with analyses.changing(actor, experiment):
        setup = setup_of(experiment, lab_for(actor, experiment, lab))
        yield setup
        setup.save()
        audit.record(
            actor, experiment, "setup-stated", f"stated the {what} of {setup.organisation}"
        )
