"""An experiment's playlists: made once from a recipe, then only added to."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace

from accounts.models import User
from experiments.common import audit, guards
from experiments.common.errors import Conflict, Invalid
from experiments.models import Blob, Experiment, State
from experiments.models.planning import PlaylistSet
from experiments.planning.services.designs import clips_to_show
from experiments.planning.services.facts import design_of, source_uses
from experiments.planning.services.input_errors import refusing_bad_input
from experiments.results.services import analyses
from screening.findings import Finding
from screening.ids import is_reference
from screening.planning import playlists
from screening.planning.fields import parse_values
from screening.planning.playlist_options import Options
from screening.planning.playlists import Playlist, Recipe
from screening.planning.trials import PAIRED_WITH_REFERENCE, trials_of
from screening.settings import Settings
from screening.votes import Stimulus


def check_make(experiment: Experiment) -> None:
    """Refuse unless playlists can be made afresh.

    The experiment must be collecting and have a design, or votes that list the PVSs. It must not
    have both playlists and votes.
    """
    guards.require_state(experiment, State.COLLECTING)
    _clips_for_playlists(experiment)
    if experiment.stored_votes_id and experiment.playlistsets.exists():
        detail = "Subjects have seen these playlists. Add more instead of making new ones."
        raise Conflict("has-votes", detail)


def _clips_for_playlists(experiment: Experiment) -> tuple[Stimulus, ...]:
    """Return the clips to show. Without a design, refuse unless the votes tell enough."""
    clips, settings = clips_to_show(experiment), experiment.settings
    if not clips:
        raise Conflict("no-design", "Register the design first.")
    if not design_of(experiment).clips and (lacking := _lacking_in_votes(clips, settings)):
        raise Conflict("no-design", f"{lacking} Register the design first.")
    return clips


def _lacking_in_votes(clips: Sequence[Stimulus], settings: Settings) -> str | None:
    """Say what the method needs to know of the voted `clips`, and they do not tell."""
    if len({clip.pvs for clip in clips}) < len(clips):
        return "The votes give several PVSs one name, so a player could not tell them apart."
    if settings.method not in ("acr", "acr-hr") and not all(clip.src for clip in clips):
        return (
            "This method shows the clips of one SRC together, and the votes do not give the SRCs."
        )
    referenced = {clip.src for clip in clips if is_reference(clip.hrc, settings.reference_hrc)}
    if settings.method in PAIRED_WITH_REFERENCE and referenced != {clip.src for clip in clips}:
        return "This method shows each clip with its reference, which the votes do not name."
    return None


def make_playlists(
    *, actor: User, experiment: Experiment, subjects: int, options: Mapping[str, object]
) -> PlaylistSet:
    """Make the experiment's playlists afresh, in place of any earlier ones.

    Once there are votes, the playlists in use stay, and can only be added to.

    Args:
        actor: A user who works on the experiment.
        experiment: One that passes `check_make`.
        subjects: How many playlists to make, one per subject. An adaptive design takes only 1.
        options: Unparsed values, by the name of a field of `Options`.

    Returns:
        The saved set.
    """
    with analyses.changing(actor, experiment):
        check_make(experiment)
        with refusing_bad_input():
            chosen = Options(**parse_values(Options, options))
        if chosen.pair_design != "full" and experiment.method != "2afc":
            raise Invalid(pair_design="Rectangular designs are for 2AFC only.")
        experiment.playlistsets.all().delete()
        rules = experiment.campaign.plan.requirements
        recipe = replace(
            chosen.recipe(experiment.method, rules), first_subject=_next_subject(experiment)
        )
        playlist_set = PlaylistSet(
            experiment=experiment, recipe_values=asdict(recipe), pair_design=chosen.pair_design
        )
        _extend(playlist_set, [], subjects)
        summary = f"made playlists with seed {recipe.seed} (subjects: {subjects})"
        audit.record(actor, experiment, "playlists-made", summary)
    return playlist_set


def add_playlists(*, actor: User, experiment: Experiment, subjects: int) -> PlaylistSet:
    """Add playlists for `subjects` more subjects, and return the whole set.

    Anyone who works on the experiment may, while it is collecting. The earlier playlists stay as
    they are. An adaptive design adds one at a time, and ranks the clips by the votes so far.
    """
    with analyses.changing(actor, experiment):
        if not (playlist_set := experiment.playlistsets.first()):
            raise Conflict("no-playlists", "Make the first playlists before adding to them.")
        _extend(playlist_set, playlist_set.playlists, len(playlist_set.playlists) + subjects)
        audit.record(actor, experiment, "playlists-added", f"added playlists ({subjects})")
    return playlist_set


def remarks(playlist_set: PlaylistSet) -> list[Finding]:
    """The findings on stored playlists; only a warning if the design or method has changed."""
    experiment = playlist_set.experiment
    design, rules = design_of(experiment), experiment.campaign.plan.requirements
    last, clips = playlist_set.playlists[-1], clips_to_show(experiment)
    current = playlists.shows_design(last, clips) and list(last.training) == design.training
    if not current or playlist_set.recipe.method != experiment.method:
        message = "The design or the method has changed since these playlists were made."
        return [Finding("stale-playlists", "warning", message, "Make new ones, or add more.")]
    return playlists.remarks(playlist_set.playlists, clips, playlist_set.recipe, rules)


def _extend(playlist_set: PlaylistSet, earlier: list[Playlist], subjects: int) -> None:
    """Fill the set up from `earlier` to `subjects` playlists in all, and save it."""
    experiment = playlist_set.experiment
    design, settings = design_of(experiment), experiment.settings
    clips = _clips_for_playlists(experiment)
    if playlist_set.pair_design == "adaptive" and subjects > len(earlier) + 1:
        raise Invalid(subjects="An adaptive design is made for one subject at a time.")
    uses = source_uses(experiment, clips)
    lengths = {src: use.source.record.seconds for src, use in uses.items()}
    recipe: Recipe = replace(
        playlist_set.recipe,
        method=settings.method,
        training=tuple(design.training),
        seconds={src: seconds for src, seconds in lengths.items() if seconds},
    )
    strengths = _strengths(experiment) if playlist_set.pair_design == "adaptive" else None
    with refusing_bad_input("subjects"):
        trials = trials_of(
            clips,
            settings.method,
            playlist_set.pair_design,
            strengths,
            settings.reference_hrc,
        )
        playlist_set.playlists = playlists.make_playlists(trials, recipe, subjects, earlier)
    playlist_set.recipe_values = asdict(recipe)
    playlist_set.stored_id = Blob.store_json(
        [playlist.to_json() for playlist in playlist_set.playlists]
    )
    playlist_set.save()


def _next_subject(experiment: Experiment) -> int:
    """The number after those of the subjects who have voted, so that new votes do not clash.

    Longer numbers are no running ones, and could tell one lab another's ids.
    """
    roster = experiment.analysis.roster
    running = [int(member.id) for member in roster if re.fullmatch("[0-9]{1,3}", member.id)]
    return max([len(roster), *running]) + 1


def _strengths(experiment: Experiment) -> dict[str, float]:
    """The Bradley-Terry strength of each PVS so far. Of several dimensions, the first ranks."""
    rows = reversed(experiment.analysis.result["stimuli"])
    return {row["pvs"]: row["strength"] for row in rows if row.get("strength") is not None}
