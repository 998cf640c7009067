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
    """Add the campaign "Model validation" through `stage`."""
    description = "Four simulated VGA experiments with a common set, and three simulated models."
    campaign = stage.campaign(
        "validation", "Model validation", description, plan="mm", phase=Phase.PLANNING
    )
    models = [_hand_in(stage, campaign, name) for name in MODELS]
    _open_testing(stage, campaign)
    experiments = [_run_experiment(stage, campaign, code) for code in EXPERIMENTS]
    for model in models:
        _, sender, _ = MODELS[model.name]
        outputs.send(actor=stage.users[sender], model=model, file=_outputs_file(model))
    published = [stage.release(each) for each in experiments if each.code != UNDER_REVIEW]
    stage.submit(experiments[-1])
    left_out = LeftOut("V2", "9", "4", "Simulated: the clip was played at the wrong size.")
    choices = Choices("All VGA experiments", published, leave_out=[left_out])
    ilg_a, ilg_b = stage.users["ilg-a"], stage.users["ilg-b"]
    superset = supersets.propose(actor=ilg_a, campaign=campaign, code="VGA", choices=choices)
    supersets.approve(actor=ilg_b, superset=superset, digest=superset.digest)
    supersets.publish(actor=ilg_a, superset=superset)
    stage.run_jobs()
    ilg_only = Choices("The ILG's experiments alone", published[:2])
    supersets.propose(actor=ilg_b, campaign=campaign, code="VGA-ILG", choices=ilg_only)


def _hand_in(stage: Stage, campaign: Campaign, name: str) -> HandedInModel:
    sha256 = hashlib.sha256(name.encode()).hexdigest()
    proponent, _, _ = MODELS[name]
    return hand_ins.hand_in(
        actor=stage.users[proponent], campaign=campaign, name=name, sha256=sha256
    )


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


def _join_common_and_own(common: Floats, own: Floats) -> Floats:
    """One value per clip: from `common` for the common clips, which come first, then from `own`."""
    return np.concatenate([common[: COMMON_SRCS * HRCS], own[COMMON_SRCS * HRCS :]])


def _quality(code: str) -> Floats:
    """The true quality of each clip of the experiment `code`."""
    return _join_common_and_own(true_quality(SRCS, HRCS), true_quality(SRCS, HRCS, int(code[1:])))


def _run_experiment(stage: Stage, campaign: Campaign, code: str) -> Experiment:
    """Register the experiment `code`, and upload each of its labs' simulated votes."""
    owner, labs, gain, offset = EXPERIMENTS[code]
    experiment = stage.register(campaign, code, "Simulated VGA test", by=owner, labs=labs)
    designs.change_design(actor=stage.users[owner], experiment=experiment, format_group="VGA")
    subjects_per_lab = 26 // len(labs)
    perceived = gain * _quality(code) + offset
    if code == UNDER_REVIEW:
        # One common clip was played back badly, for the reviewer to find.
        perceived[HRCS + 2] -= 1.2
    for index, lab in enumerate(labs):
        votes = simulated_votes(
            srcs=SRCS,
            hrcs=HRCS,
            subjects=subjects_per_lab,
            quality=perceived,
            first_subject=1 + index * subjects_per_lab,
            experiment=code,
            seed=int(code[1:]),
        )
        stage.upload(experiment, votes, by=lab)
    return experiment


def _outputs_file(model: HandedInModel) -> "ContentFile[bytes]":
    """A CSV of the model's outputs for every experiment, made from the true quality and noise."""
    random = np.random.default_rng(list(MODELS).index(model.name))
    _, _, error_sd = MODELS[model.name]
    clip_count = SRCS * HRCS
    common_errors = random.normal(0, error_sd, clip_count)
    rows = []
    for code in EXPERIMENTS:
        own_errors = random.normal(0, error_sd, clip_count)
        guess = _quality(code) + _join_common_and_own(common_errors, own_errors)
        # An S-curve onto 0..100, so that the evaluation has something to fit.
        values = np.round(100 / (1 + np.exp(0.7 * (3 - guess))), 2).tolist()
        for index, value in enumerate(values):
            src_index, hrc = divmod(index, HRCS)
            rows.append([code, src_index + 1, hrc, value])
    content = writers.table_csv(["experiment", "src", "hrc", model.name], rows)
    return ContentFile(content, f"{model.name}_simulated.csv")
