"""Markup in everything that a user can write."""

from dataclasses import replace

from django.apps import apps
from django.db.models import CharField, TextField, Value
from django.db.models.functions import Concat, Left

from experiments.comparison.services import supersets
from experiments.comparison.services.choices import Choices
from experiments.datasets.services import datasets
from experiments.models import Campaign
from experiments.planning.services import designs, profiles, setups, sources
from experiments.results.services import decisions
from experiments.workflow.services import corrections
from screening.formats import InputFile, writers
from screening.labs.recipe import LeftOut
from screening.planning.simulated import simulated_votes
from screening.votes import Stimulus, Subject
from tests.markup import MARKUP

# Validated or computed, so no user can write markup there.
NOT_FREE_TEXT = {
    *("action", "code", "digest", "fingerprint", "kind", "method", "password", "queue"),
    *("sha256", "token_key", "username"),
}
HEADER_BREAK = "\r\nX-Planted: 1"


def plant_in_every_text_column():
    for label in ("experiments", "accounts"):
        for model in apps.get_app_config(label).get_models():
            for field in model._meta.fields:
                free = not field.choices and field.name not in NOT_FREE_TEXT
                if type(field) in (CharField, TextField) and free and not field.primary_key:
                    marked = Left(
                        Concat(Value(MARKUP), field.name, output_field=TextField()),
                        field.max_length or 20_000,
                    )
                    model._default_manager.exclude(**{field.name: ""}).update(
                        **{field.name: marked}
                    )


def marked_votes(first_subject):
    votes = simulated_votes(
        srcs=4, hrcs=4, subjects=28, random_voters=1, noise=0.3, first_subject=first_subject
    )
    return replace(
        votes,
        stimuli=tuple(
            Stimulus(MARKUP + clip.pvs, MARKUP + clip.src, MARKUP + clip.hrc)
            for clip in votes.stimuli
        ),
        subjects=tuple(Subject(MARKUP + subject.id, MARKUP) for subject in votes.subjects),
        experiment=None,
    )


def marked_experiment(stage, code, first_subject):
    """Markup that comes in as a user sends it, and so reaches stored JSON, charts and releases."""
    owner, lab = stage.users["proponent-a"], stage.users["lab"]
    campaign = Campaign.objects.get(slug="sandbox")
    experiment = stage.register(
        campaign, code, MARKUP + HEADER_BREAK, description=MARKUP, dimensions=[MARKUP]
    )
    name = f"{MARKUP.replace('/', '')}{HEADER_BREAK}.csv"
    content = writers.votes_csv(marked_votes(first_subject), experiment.settings)
    assert stage.upload(experiment, InputFile(name, content)).status == "accepted"
    faulty = writers.table_csv(["pvs", MARKUP, "2"], [[MARKUP, MARKUP, 3], ["b", 9, 4]])
    assert stage.upload(experiment, InputFile(name, faulty)).findings
    described = {"name": MARKUP + code, "notes": MARKUP}
    source = sources.add_source(actor=owner, campaign=campaign, values=described)
    designs.change_design(
        actor=owner,
        experiment=experiment,
        hrcs={f"{MARKUP}1": MARKUP},
        sources={f"{MARKUP}1": source.pk},
        training=[MARKUP],
    )
    stated = dict.fromkeys(("make", "model", "lux_place", "video_format"), MARKUP)
    setups.state_setup(actor=lab, experiment=experiment, values=stated)
    sheet = writers.table_csv(
        ["subject", "date", "notes"], [[f"{MARKUP}{first_subject}", MARKUP, MARKUP]]
    )
    profiles.import_files(actor=lab, experiment=experiment, files=[InputFile(name, sheet)])
    member = experiment.analysis.roster[1]
    decisions.decide(
        actor=lab, experiment=experiment, member=member, action="discard", reason=MARKUP
    )
    stage.submit(experiment)
    stage.review(experiment, "changes", MARKUP)
    return experiment


def marked_campaign(stage):
    """Two releases and their superset; the first is then withdrawn, and its correction waits."""
    first, second = (marked_experiment(stage, f"M{n}", 100 * n) for n in (1, 2))
    released = [stage.release(first), stage.release(second)]
    ilg, other = stage.users["ilg-a"], stage.users["ilg-b"]
    left_out = LeftOut("M2", f"{MARKUP}4", f"{MARKUP}2", MARKUP)
    choices = Choices(MARKUP, released, [f"{MARKUP}1", f"{MARKUP}2"], leave_out=[left_out])
    superset = supersets.propose(actor=ilg, campaign=first.campaign, code="M", choices=choices)
    supersets.approve(actor=other, superset=superset, digest=superset.digest, comment=MARKUP)
    supersets.publish(actor=ilg, superset=superset)
    stage.run_jobs()
    datasets.withdraw(actor=ilg, dataset=released[0], reason=MARKUP)
    corrections.open_correction(actor=ilg, experiment=first, reason=MARKUP)
    stage.submit(first)
    return first
