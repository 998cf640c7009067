"""An experiment's design: its PVSs, what its SRCs and HRCs are, and its format group."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TypedDict, Unpack

from accounts.models import User
from experiments.common import access, audit, guards
from experiments.common.errors import Conflict, Invalid
from experiments.models import Experiment, State
from experiments.models.planning import Design, Source, SourceUse
from experiments.planning import access as visible
from experiments.planning.services import related_experiments
from experiments.planning.services.common_sets import require_group, require_rate
from experiments.planning.services.conformance import clips_json
from experiments.planning.services.facts import design_of, uses_of
from experiments.planning.services.input_errors import in_words, refusing_bad_input
from experiments.results.services import analyses
from screening.findings import Finding
from screening.formats.containers.files import InputFile
from screening.formats.writers import table_csv
from screening.ids import condition, plain_id
from screening.planning import designs, matching
from screening.planning.checks.common_set import absent_from
from screening.planning.checks.verdicts import some
from screening.votes import Stimulus


class Changes(TypedDict, total=False):
    """`hrcs` and `sources` (the ids of sources, by SRC) change the entries that they name."""

    clips: Sequence[Stimulus]
    training: Sequence[str]
    hrcs: Mapping[str, str]
    sources: Mapping[str, int | None]
    format_group: str
    frame_rate: float | None


def clips_of(experiment: Experiment) -> tuple[Stimulus, ...]:
    """The registered design, or else whatever the uploads hold."""
    return design_of(experiment).stimuli or experiment.analysis.votes.stimuli


def check_change(actor: User, experiment: Experiment) -> None:
    guards.require_owner_or_ilg(actor, experiment)
    guards.require_state(experiment, State.COLLECTING)


def change_design(*, actor: User, experiment: Experiment, **changes: Unpack[Changes]) -> Design:
    with _designing(actor, experiment, "changed the design") as design:
        _apply(actor, design, changes)
    return design


def import_design(*, actor: User, experiment: Experiment, file: InputFile) -> list[Finding]:
    """Replaces the PVSs. An SRC is tied to the source that the sheet names, or of its own name."""
    with _designing(actor, experiment, f"registered the design in {file.name}") as design:
        with refusing_bad_input():
            read = designs.read_design(file, experiment.code)
        sources, unknown = _named_sources(experiment, read)
        training = read.training or design.training
        changes = Changes(clips=read.clips, training=training, hrcs=read.hrcs, sources=sources)
        _apply(actor, design, changes)
    message = f"No single source of the campaign has these names: {some(unknown)}."
    fix = "Add them to the pool, or choose each SRC's source here."
    return [Finding("unknown-source", "warning", message, fix)] if unknown else []


def set_grid(*, actor: User, experiment: Experiment, cells: Sequence[tuple[str, str]]) -> Design:
    """Each cell is an SRC and an HRC. A PVS that the design already has keeps its name."""
    with _designing(actor, experiment, "registered the design from a grid") as design:
        held: dict[object, list[Stimulus]] = {}
        for clip in clips_of(experiment):
            held.setdefault(condition(clip), []).append(clip)
        fresh = (Stimulus(designs.clip_name(experiment.code, *cell), *cell) for cell in cells)
        clips = [clip for new in fresh for clip in held.get(condition(new), [new])]
        _apply(actor, design, Changes(clips=clips))
    return design


def add_common_set(*, actor: User, experiment: Experiment) -> None:
    with _designing(actor, experiment, "added the common set to the design") as design:
        if not (absent := absent_common_clips(design)):
            raise Conflict("nothing-to-add", "The design lacks no clip of a settled common set.")
        _apply(actor, design, Changes(clips=[*clips_of(experiment), *absent]))


def absent_common_clips(design: Design) -> list[Stimulus]:
    experiment = design.experiment
    known = visible.common_sets_known_to(experiment.owner, experiment.campaign)
    settled = known.filter(format_group=design.format_group).exclude(settled_at=None).first()
    return absent_from(clips_of(experiment), settled.stimuli) if settled else []


def design_csv(experiment: Experiment) -> bytes:
    """The design as a sheet that `import_design` reads back."""
    design, clips = design_of(experiment), clips_of(experiment)
    sources = {src: use.source.name for src, use in uses_of(experiment, clips).items()}
    rows = [
        [c.src, c.hrc, c.pvs, sources.get(c.src or ""), design.hrcs.get(c.hrc), "no"] for c in clips
    ]
    rows += [[None, None, name, None, None, "yes"] for name in design.training]
    return table_csv(("src", "hrc", "pvs", "source", "description", "training"), rows)


@contextmanager
def _designing(actor: User, experiment: Experiment, summary: str) -> Iterator[Design]:
    with related_experiments.locked(experiment), analyses.changing(actor, experiment):
        check_change(actor, experiment)
        design = design_of(experiment)
        yield design
        design.save()
        audit.record(actor, experiment, "design-changed", summary)


def _apply(actor: User, design: Design, changes: Changes) -> None:
    experiment = design.experiment
    if "clips" in changes or "training" in changes:
        with refusing_bad_input("clips"):
            clips = designs.checked(changes.get("clips", design.stimuli))
        training = list(dict.fromkeys(changes.get("training", design.training)))
        _require_votes_kept(actor, design, clips, training)
        design.clips, design.training = clips_json(clips), training
    if group := changes.get("format_group"):
        require_group(experiment.campaign, group)
    moves = design.format_group not in ("", changes.get("format_group", design.format_group))
    if moves and experiment.stored_votes_id and not access.is_ilg(actor, experiment.campaign):
        raise Conflict("has-votes", "Votes have arrived, so changing the group is up to the ILG.")
    design.format_group = changes.get("format_group", design.format_group)
    require_rate(changes.get("frame_rate"))
    design.frame_rate = changes.get("frame_rate", design.frame_rate)
    present = design.stimuli or experiment.merged_votes().votes.stimuli
    _describe_hrcs(design, present, changes.get("hrcs", {}))
    _tie_sources(experiment, present, changes.get("sources", {}))


def _require_votes_kept(
    actor: User, design: Design, clips: Sequence[Stimulus], training: Sequence[str]
) -> None:
    """A design must not make votes disappear. Only the ILG can call them training afterwards."""
    experiment = design.experiment
    votes = experiment.merged_votes().votes
    if confused := matching.confusions(clips, votes):
        raise Conflict("has-votes", in_words(confused[0]))
    voted = votes.stimuli
    practice = matching.training_among(voted, clips, training)
    newly = practice - matching.training_among(voted, design.stimuli, design.training)
    if newly and not access.is_ilg(actor, experiment.campaign):
        names = some(sorted(clip.pvs for clip in newly))
        raise Conflict("has-votes", f"Only the ILG can turn rated PVSs into training: {names}.")
    if clips and (lost := matching.outside(clips, [c for c in voted if c not in practice])):
        names = some(map(matching.described, lost))
        detail = (
            f"The design lacks PVSs that have votes: {names}. Keep them, or withdraw the votes."
        )
        raise Conflict("has-votes", detail)


def _describe_hrcs(design: Design, clips: Sequence[Stimulus], given: Mapping[str, str]) -> None:
    hrcs = {plain_id(clip.hrc): clip.hrc for clip in clips if clip.hrc}
    if unknown := [hrc for hrc in given if plain_id(hrc) not in hrcs]:
        raise Invalid(hrcs=f"The design has no HRC {unknown[0]!r}.")
    texts = {plain_id(hrc): text.strip() for hrc, text in (design.hrcs | dict(given)).items()}
    design.hrcs = {hrcs.get(key, key): text for key, text in texts.items() if text}


def _tie_sources(
    experiment: Experiment, clips: Sequence[Stimulus], given: Mapping[str, int | None]
) -> None:
    srcs = {plain_id(clip.src): clip.src for clip in clips if clip.src}
    if unknown := [src for src in given if plain_id(src) not in srcs]:
        raise Invalid(sources=f"The design has no SRC {unknown[0]!r}.")
    tied: dict[str, int | None] = {
        plain_id(u.src): u.source_id for u in experiment.sourceuses.all()
    }
    # By what the owner knows, not the actor: the ILG must not put its secret in another's design.
    known = visible.sources_known_to(experiment.owner, experiment.campaign)
    allowed = {None, *tied.values(), *known.values_list("pk", flat=True)}
    if strange := [src for src, source in given.items() if source not in allowed]:
        raise Invalid(sources=f"SRC {strange[0]}: the experiment's owner knows no such source.")
    tied |= {plain_id(src): source for src, source in given.items()}
    experiment.sourceuses.all().delete()
    SourceUse.objects.bulk_create(
        SourceUse(experiment=experiment, src=src, source_id=source)
        for key, src in srcs.items()
        if (source := tied.get(key))
    )


def _named_sources(
    experiment: Experiment, read: designs.Design
) -> tuple[dict[str, int | None], list[str]]:
    """The owner's pool is looked in first. Also gives the names that were not found."""
    by_name: dict[str, list[Source]] = {}
    for source in visible.sources_known_to(experiment.owner, experiment.campaign):
        by_name.setdefault(source.name.casefold(), []).append(source)
    sources: dict[str, int | None] = {}
    for src in dict.fromkeys(clip.src for clip in read.clips if clip.src):
        namesakes = by_name.get(read.sources.get(src, src).casefold(), [])
        own = [source for source in namesakes if source.pool.owner_id == experiment.owner_id]
        found = own or (namesakes if src in read.sources else [])
        if len(found) == 1:
            sources[src] = found[0].pk
    unknown = {src: name for src, name in read.sources.items() if src not in sources}
    return sources | dict.fromkeys(unknown), list(unknown.values())
