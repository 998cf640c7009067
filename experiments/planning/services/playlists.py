"""An experiment's playlists: made once from a recipe, then only added to."""

from collections.abc import Mapping
from dataclasses import asdict, replace

from accounts.models import User
from experiments.common import audit, guards
from experiments.common.errors import Conflict, Invalid
from experiments.models import Blob, Experiment, State
from experiments.models.planning import Design, PlaylistSet
from experiments.planning.services.facts import design_of, uses_of
from experiments.planning.services.input_errors import refusing_bad_input
from experiments.results.services import analyses
from screening.findings import Finding
from screening.planning import playlists
from screening.planning.fields import parse_values
from screening.planning.playlist_options import Options
from screening.planning.playlists import Playlist, Recipe
from screening.planning.trials import trials_of


def check_make(experiment: Experiment) -> None:
    guards.require_state(experiment, State.COLLECTING)
    _require_design(design_of(experiment))
    if experiment.stored_votes_id and experiment.playlistsets.exists():
        detail = "Subjects have seen these playlists. Add more instead of making new ones."
        raise Conflict("has-votes", detail)


def _require_design(design: Design) -> None:
    if not design.clips:
        raise Conflict("no-design", "Register the design first.")


def make_playlists(
    *, actor: User, experiment: Experiment, subjects: int, options: Mapping[str, object]
) -> PlaylistSet:
    """Makes them afresh. Once there are votes, those in use stay, and can only be added to."""
    with analyses.changing(actor, experiment):
        check_make(experiment)
        with refusing_bad_input():
            chosen = Options(**parse_values(Options, options))
        if chosen.pair_design != "full" and experiment.method != "2afc":
            raise Invalid(pair_design="Rectangular designs are for 2AFC only.")
        experiment.playlistsets.all().delete()
        rules = experiment.campaign.plan.requirements
        recipe = chosen.recipe(experiment.method, rules)
        made = PlaylistSet(
            experiment=experiment, recipe_values=asdict(recipe), pair_design=chosen.pair_design
        )
        _extend(made, [], subjects)
        summary = f"made playlists with seed {recipe.seed} (subjects: {subjects})"
        audit.record(actor, experiment, "playlists-made", summary)
    return made


def add_playlists(*, actor: User, experiment: Experiment, subjects: int) -> PlaylistSet:
    """For `subjects` more. An adaptive design ranks the clips by the votes so far."""
    with analyses.changing(actor, experiment):
        if not (made := experiment.playlistsets.first()):
            raise Conflict("no-playlists", "Make the first playlists before adding to them.")
        _extend(made, made.playlists, len(made.playlists) + subjects)
        audit.record(actor, experiment, "playlists-added", f"added playlists ({subjects})")
    return made


def remarks(made: PlaylistSet) -> list[Finding]:
    design, rules = design_of(made.experiment), made.experiment.campaign.plan.requirements
    last, clips = made.playlists[-1], design.stimuli
    current = playlists.shows_design(last, clips) and list(last.training) == design.training
    if not current or made.recipe.method != made.experiment.method:
        message = "The design or the method has changed since these playlists were made."
        return [Finding("stale-playlists", "warning", message, "Make new ones, or add more.")]
    return playlists.remarks(made.playlists, clips, made.recipe, rules)


def _extend(made: PlaylistSet, earlier: list[Playlist], subjects: int) -> None:
    experiment = made.experiment
    design, settings = design_of(experiment), experiment.settings
    _require_design(design)
    if made.pair_design == "adaptive" and subjects > len(earlier) + 1:
        raise Invalid(subjects="An adaptive design is made for one subject at a time.")
    lengths = {
        s: use.source.record.seconds for s, use in uses_of(experiment, design.stimuli).items()
    }
    recipe: Recipe = replace(
        made.recipe,
        method=settings.method,
        training=tuple(design.training),
        seconds={src: seconds for src, seconds in lengths.items() if seconds},
    )
    strengths = _strengths(experiment) if made.pair_design == "adaptive" else None
    with refusing_bad_input("subjects"):
        trials = trials_of(
            design.stimuli, settings.method, made.pair_design, strengths, settings.reference_hrc
        )
        made.playlists = playlists.make_playlists(trials, recipe, subjects, earlier)
    made.recipe_values = asdict(recipe)
    made.stored_id = Blob.store_json([playlist.to_json() for playlist in made.playlists])
    made.save()


def _strengths(experiment: Experiment) -> dict[str, float]:
    """With several dimensions, the first one ranks."""
    rows = reversed(experiment.analysis.result["stimuli"])
    return {row["pvs"]: row["strength"] for row in rows if row.get("strength") is not None}
