"""A validation campaign near its end: a superset, labs to compare, and models to rank."""

import hashlib

import numpy as np
from django.core.files.base import ContentFile

from experiments.comparison.services import outputs, supersets
from experiments.comparison.services.choices import Choices
from experiments.demo.stage import Stage
from experiments.models import Campaign, Experiment, Phase
from experiments.models.planning import HandedInModel
from experiments.planning.services import common_sets, designs, hand_ins, phases
from screening.formats import writers
from screening.labs.recipe import LeftOut
from screening.planning.simulated import simulated_votes, true_quality
from screening.votes import Floats, Stimulus

SRCS, COMMON_SRCS, HRCS = 10, 6, 6
# Each experiment's owner and labs, and how its viewers stretch and shift the scale.
EXPERIMENTS = {
    "V1": ("ilg-a", ("lab",), 1.0, 0.0),
    "V2": ("ilg-a", ("lab-b",), 0.85, 0.6),
    "V3": ("proponent-b", ("proponent-b",), 1.05, -0.4),
    "V4": ("proponent-a", ("lab", "lab-b"), 0.95, 0.1),
}
UNDER_REVIEW = "V4"
# Each model's proponent, who sends its outputs, and the SD of its error.
MODELS = {
    "Sim-FR": ("proponent-a", "ilg-a", 0.22),
    "Sim-RR": ("proponent-b", "proponent-b", 0.25),
    "Sim-NR": ("proponent-a", "ilg-a", 0.6),
}


def fill(stage: Stage) -> None:
    description = "Four simulated VGA experiments with a common set, and three simulated models."
    campaign = stage.campaign(
        "validation", "Model validation", description, plan="mm", phase=Phase.PLANNING
    )
    models = [_hand_in(stage, campaign, name) for name in MODELS]
    _open_testing(stage, campaign)
    experiments = [_run(stage, campaign, code) for code in EXPERIMENTS]
    for model in models:
        outputs.send(actor=stage.users[MODELS[model.name][1]], model=model, file=_outputs(model))
    published = [stage.release(each) for each in experiments if each.code != UNDER_REVIEW]
    stage.submit(experiments[-1])
    left_out = LeftOut("V2", "9", "4", "Simulated: the clip was played at the wrong size.")
    choices = Choices("All VGA experiments", published, leave_out=[left_out])
    first, second = stage.users["ilg-a"], stage.users["ilg-b"]
    superset = supersets.propose(actor=first, campaign=campaign, code="VGA", choices=choices)
    supersets.approve(actor=second, superset=superset, digest=superset.digest)
    supersets.publish(actor=first, superset=superset)
    stage.run_jobs()
    own = Choices("The ILG's experiments alone", published[:2])
    supersets.propose(actor=second, campaign=campaign, code="VGA-ILG", choices=own)


def _hand_in(stage: Stage, campaign: Campaign, name: str) -> HandedInModel:
    sha256 = hashlib.sha256(name.encode()).hexdigest()
    proponent = stage.users[MODELS[name][0]]
    return hand_ins.hand_in(actor=proponent, campaign=campaign, name=name, sha256=sha256)


def _open_testing(stage: Stage, campaign: Campaign) -> None:
    ilg = stage.users["ilg-a"]
    clips = [
        Stimulus(f"common_src{src}_hrc{hrc}.avi", str(src), str(hrc))
        for src in range(1, COMMON_SRCS + 1)
        for hrc in range(HRCS)
    ]
    proposal = common_sets.propose(
        actor=ilg, campaign=campaign, format_group="VGA", clips=clips, frame_rate=30
    )
    phases.move_to(actor=ilg, campaign=campaign, phase=Phase.TESTING)
    common_sets.settle(actor=ilg, common_set=proposal)


def _per_clip(common: Floats, own: Floats) -> Floats:
    """The common clips, which come first, are the same in every experiment."""
    return np.concatenate([common[: COMMON_SRCS * HRCS], own[COMMON_SRCS * HRCS :]])


def _quality(code: str) -> Floats:
    return _per_clip(true_quality(SRCS, HRCS), true_quality(SRCS, HRCS, int(code[1:])))


def _run(stage: Stage, campaign: Campaign, code: str) -> Experiment:
    owner, labs, gain, offset = EXPERIMENTS[code]
    experiment = stage.register(campaign, code, "Simulated VGA test", by=owner, labs=labs)
    designs.change_design(actor=stage.users[owner], experiment=experiment, format_group="VGA")
    each, seen = 26 // len(labs), gain * _quality(code) + offset
    if code == UNDER_REVIEW:
        # One common clip was played back badly, for the reviewer to find.
        seen[HRCS + 2] -= 1.2
    for at, lab in enumerate(labs):
        votes = simulated_votes(
            srcs=SRCS,
            hrcs=HRCS,
            subjects=each,
            quality=seen,
            first_subject=1 + at * each,
            experiment=code,
            seed=int(code[1:]),
        )
        stage.upload(experiment, votes, by=lab)
    return experiment


def _outputs(model: HandedInModel) -> "ContentFile[bytes]":
    random = np.random.default_rng(list(MODELS).index(model.name))
    spread, size = MODELS[model.name][2], SRCS * HRCS
    common = random.normal(0, spread, size)
    rows = []
    for code in EXPERIMENTS:
        guess = _quality(code) + _per_clip(common, random.normal(0, spread, size))
        values = np.round(100 / (1 + np.exp(0.7 * (3 - guess))), 2).tolist()
        rows += [[code, at // HRCS + 1, at % HRCS, value] for at, value in enumerate(values)]
    content = writers.table_csv(["experiment", "src", "hrc", model.name], rows)
    return ContentFile(content, f"{model.name}_simulated.csv")
