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
from experiments.planning.services.facts import design_of, source_uses
from experiments.planning.services.input_errors import finding_text, refusing_bad_input
from experiments.results.services import analyses
from screening.factors import factor_names, factor_table, without
from screening.findings import Finding
from screening.formats.containers.files import InputFile
from screening.formats.writers import table_csv
from screening.ids import condition, plain_id
from screening.planning import designs, matching
from screening.planning.checks.common_set import absent_from
from screening.planning.checks.verdicts import some
from screening.votes import Stimulus


class Changes(TypedDict, total=False):
    """The parts of a design to change. A part that is left out stays as it is.

    Attributes:
        clips: All the PVSs. If empty, the design is whatever the uploads hold.
        training: The names of all the training clips.
        hrcs: Descriptions by HRC. Only the HRCs named change; a blank removes the description.
        sources: The ids of sources by SRC. Only the SRCs named change; None removes the tie.
        format_group: One of the plan's format groups, or "" for none.
        frame_rate: The display frame rate in fps, or None for not stated.
    """

    clips: Sequence[Stimulus]
    training: Sequence[str]
    hrcs: Mapping[str, str]
    sources: Mapping[str, int | None]
    format_group: str
    frame_rate: float | None


def clips_of(experiment: Experiment) -> tuple[Stimulus, ...]:
    """The experiment's PVSs: those of the registered design, or else those of the uploads.

    The uploads' factors are left out: in a design they would overrule a later correction.
    """
    if registered := design_of(experiment).stimuli:
        return registered
    uploaded = experiment.analysis.votes.stimuli
    return without(uploaded, factor_names(uploaded))


def clips_to_show(experiment: Experiment) -> tuple[Stimulus, ...]:
    """The clips that playlists are made of: the design's, or else those that the votes list."""
    return design_of(experiment).stimuli or designs.listed_in(experiment.analysis.clips)


def check_change(actor: User, experiment: Experiment) -> None:
    """Refuse unless the actor is the owner or the ILG, and the experiment is collecting."""
    guards.require_owner_or_ilg(actor, experiment)
    guards.require_state(experiment, State.COLLECTING)


def change_design(*, actor: User, experiment: Experiment, **changes: Unpack[Changes]) -> Design:
    """Apply `changes` and return the saved design. The owner or the ILG may, while collecting.

    Raises:
        Invalid: A value is bad, or names an unknown SRC, HRC, source or format group.
        Conflict: The experiment is not collecting, or its votes stand in the way.
    """
    with _changing_design(actor, experiment, "changed the design") as design:
        _apply(actor, design, changes)
    return design


def import_design(*, actor: User, experiment: Experiment, file: InputFile) -> list[Finding]:
    """Replace the design's PVSs with those in `file`. The owner or the ILG may, while collecting.

    Each SRC is tied to the source that the sheet names for it, or else to the owner's source that
    has the SRC's own name. The training clips stay if the sheet lists none.

    Returns:
        A warning if the sheet names sources that were not found, and else nothing.
    """
    with _changing_design(actor, experiment, f"registered the design in {file.name}") as design:
        with refusing_bad_input():
            sheet = designs.read_design(file, experiment.code)
        sources, unknown = _named_sources(experiment, sheet)
        training = sheet.training or design.training
        changes = Changes(clips=sheet.clips, training=training, hrcs=sheet.hrcs, sources=sources)
        _apply(actor, design, changes)
    message = f"No single source of the campaign has these names: {some(unknown)}."
    fix = "Add them to the pool, or choose each SRC's source here."
    return [Finding("unknown-source", "warning", message, fix)] if unknown else []


def set_grid(*, actor: User, experiment: Experiment, cells: Sequence[tuple[str, str]]) -> Design:
    """Replace the design's PVSs with `cells`, each an (SRC, HRC) pair, and return the design.

    The owner or the ILG may, while collecting. A PVS that the design already has keeps its name.
    """
    with _changing_design(actor, experiment, "registered the design from a grid") as design:
        existing: dict[object, list[Stimulus]] = {}
        for clip in clips_of(experiment):
            existing.setdefault(condition(clip), []).append(clip)
        clips: list[Stimulus] = []
        for src, hrc in cells:
            new = Stimulus(designs.clip_name(experiment.code, src, hrc), src, hrc)
            clips += existing.get(condition(new), [new])
        _apply(actor, design, Changes(clips=clips))
    return design


def check_from_votes(actor: User, experiment: Experiment) -> None:
    """Refuse unless the actor may change the design, none is registered, and the votes give one."""
    check_change(actor, experiment)
    if design_of(experiment).clips:
        raise Conflict("has-design", "A design is registered already.")
    if not (clips := clips_to_show(experiment)):
        raise Conflict("no-votes", "There are no votes yet to take the PVSs from.")
    if unplaced := [clip.pvs for clip in clips if not (clip.src and clip.hrc)]:
        detail = (
            f"A design needs each PVS's SRC and HRC, and the votes lack them for {some(unplaced)}. "
            "Download the design, fill them in, and register that sheet."
        )
        raise Conflict("ids-missing", detail)


def register_from_votes(*, actor: User, experiment: Experiment) -> Design:
    """Register the PVSs of the votes as the design, and return it. The owner or the ILG may."""
    with _changing_design(actor, experiment, "registered the design from the votes") as design:
        check_from_votes(actor, experiment)
        _apply(actor, design, Changes(clips=clips_to_show(experiment)))
    return design


def add_common_set(*, actor: User, experiment: Experiment) -> None:
    """Add the clips that the design lacks of its format group's settled common set.

    The owner or the ILG may, while collecting. It is refused if no clip is lacking.
    """
    with _changing_design(actor, experiment, "added the common set to the design") as design:
        if not (absent := absent_common_clips(design)):
            raise Conflict("nothing-to-add", "The design lacks no clip of a settled common set.")
        _apply(actor, design, Changes(clips=[*clips_of(experiment), *absent]))


def absent_common_clips(design: Design) -> list[Stimulus]:
    """The clips of the group's settled common set that the design lacks; none if unsettled."""
    experiment = design.experiment
    known = visible.common_sets_known_to(experiment.owner, experiment.campaign)
    settled = known.filter(format_group=design.format_group).exclude(settled_at=None).first()
    return absent_from(clips_of(experiment), settled.stimuli) if settled else []


def source_names(viewer: User, experiment: Experiment, clips: Sequence[Stimulus]) -> dict[str, str]:
    """The name of each SRC's source, but for purchased ones that the viewer may not know yet."""
    known = set(visible.sources(viewer, experiment.campaign).values_list("pk", flat=True))
    return {
        src: use.source.name
        for src, use in source_uses(experiment, clips).items()
        if use.source_id in known or use.source.revealed or use.source.purchase_id is None
    }


def design_csv(viewer: User, experiment: Experiment) -> bytes:
    """Write the design, as the viewer may know it, as a CSV sheet that `import_design` reads."""
    design, clips = design_of(experiment), clips_of(experiment)
    sources = source_names(viewer, experiment, clips)
    rows = [
        [c.src, c.hrc, c.pvs, sources.get(c.src or ""), design.hrcs.get(c.hrc), "no"] for c in clips
    ]
    header = ("src", "hrc", "pvs", "source", "description", "training")
    factors = factor_table([clip.factors for clip in clips], header)
    described = [[*row, *(own[at] for own in factors.values())] for at, row in enumerate(rows)]
    training = [[None, None, name, None, None, "yes"] for name in design.training]
    return table_csv((*header, *factors), [*described, *training])


@contextmanager
def _changing_design(actor: User, experiment: Experiment, summary: str) -> Iterator[Design]:
    """Lock, check and yield the design; then save it, record `summary` and analyse again."""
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
        design.clips = [
            row | {"factors": dict(clip.factors)} if clip.factors else row
            for row, clip in zip(clips_json(clips), clips, strict=True)
        ]
        design.training = training
    if group := changes.get("format_group"):
        require_group(experiment.campaign, group)
    new_group = changes.get("format_group", design.format_group)
    leaves_group = design.format_group not in ("", new_group)
    if (
        leaves_group
        and experiment.stored_votes_id
        and not access.is_ilg(actor, experiment.campaign)
    ):
        raise Conflict("has-votes", "Votes have arrived, so changing the group is up to the ILG.")
    design.format_group = new_group
    require_rate(changes.get("frame_rate"))
    design.frame_rate = changes.get("frame_rate", design.frame_rate)
    present = design.stimuli or experiment.merged_votes().votes.stimuli
    _describe_hrcs(design, present, changes.get("hrcs", {}))
    _tie_sources(design, present, changes.get("sources", {}))


def _require_votes_kept(
    actor: User, design: Design, clips: Sequence[Stimulus], training: Sequence[str]
) -> None:
    """Refuse new `clips` and `training` that would make votes disappear or merge rated clips.

    Only the ILG can turn a PVS that has votes into a training clip.
    """
    experiment = design.experiment
    votes = experiment.merged_votes().votes
    if ambiguities := matching.confusions(clips, votes):
        raise Conflict("has-votes", finding_text(ambiguities[0]))
    voted = votes.stimuli
    practice = matching.training_among(voted, clips, training)
    new_practice = practice - matching.training_among(voted, design.stimuli, design.training)
    if new_practice and not access.is_ilg(actor, experiment.campaign):
        names = some(sorted(clip.pvs for clip in new_practice))
        raise Conflict("has-votes", f"Only the ILG can turn rated PVSs into training: {names}.")
    if not clips:
        return
    tested = [clip for clip in voted if clip not in practice]
    if lost := matching.outside(clips, tested):
        names = some(map(matching.described, lost))
        detail = (
            f"The design lacks PVSs that have votes: {names}. Keep them, or withdraw the votes."
        )
        raise Conflict("has-votes", detail)


def _describe_hrcs(
    design: Design, clips: Sequence[Stimulus], descriptions: Mapping[str, str]
) -> None:
    hrcs = {plain_id(clip.hrc): clip.hrc for clip in clips if clip.hrc}
    if unknown := [hrc for hrc in descriptions if plain_id(hrc) not in hrcs]:
        raise Invalid(hrcs=f"The design has no HRC {unknown[0]!r}.")
    texts = {
        plain_id(hrc): text.strip() for hrc, text in (design.hrcs | dict(descriptions)).items()
    }
    design.hrcs = {hrcs.get(key, key): text for key, text in texts.items() if text}


def _tie_sources(
    design: Design, clips: Sequence[Stimulus], source_ids: Mapping[str, int | None]
) -> None:
    """Store which source each SRC of `clips` is: as `source_ids` says, or else as before.

    With no registered design, a tie outlives its SRC's votes, which may only be withdrawn a while.
    """
    experiment, uses = design.experiment, list(design.experiment.sourceuses.all())
    srcs = {} if design.clips else {plain_id(use.src): use.src for use in uses}
    srcs |= {plain_id(clip.src): clip.src for clip in clips if clip.src}
    if unknown := [src for src in source_ids if plain_id(src) not in srcs]:
        raise Invalid(sources=f"The design has no SRC {unknown[0]!r}.")
    tied: dict[str, int | None] = {plain_id(use.src): use.source_id for use in uses}
    # By what the owner knows, not the actor: the ILG must not put its secret in another's design.
    known = visible.sources_known_to(experiment.owner, experiment.campaign)
    allowed = {None, *tied.values(), *known.values_list("pk", flat=True)}
    if refused := [src for src, source in source_ids.items() if source not in allowed]:
        raise Invalid(sources=f"SRC {refused[0]}: the experiment's owner knows no such source.")
    tied |= {plain_id(src): source for src, source in source_ids.items()}
    experiment.sourceuses.all().delete()
    SourceUse.objects.bulk_create(
        SourceUse(experiment=experiment, src=src, source_id=source)
        for key, src in srcs.items()
        if (source := tied.get(key))
    )


def _named_sources(
    experiment: Experiment, sheet: designs.Design
) -> tuple[dict[str, int | None], list[str]]:
    """Find the source of each of the sheet's SRCs by name, in the owner's pool first.

    Returns:
        The ids of the sources by SRC, and the sheet's names that fit no single source. An SRC with
        such a name maps to None.
    """
    by_name: dict[str, list[Source]] = {}
    for source in visible.sources_known_to(experiment.owner, experiment.campaign):
        by_name.setdefault(source.name.casefold(), []).append(source)
    sources: dict[str, int | None] = {}
    for src in dict.fromkeys(clip.src for clip in sheet.clips if clip.src):
        namesakes = by_name.get(sheet.sources.get(src, src).casefold(), [])
        own = [source for source in namesakes if source.pool.owner_id == experiment.owner_id]
        found = own or (namesakes if src in sheet.sources else [])
        if len(found) == 1:
            sources[src] = found[0].pk
    unknown = {src: name for src, name in sheet.sources.items() if src not in sources}
    return sources | dict.fromkeys(unknown), list(unknown.values())
