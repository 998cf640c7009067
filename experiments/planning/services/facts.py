"""An experiment's rows, gathered into the facts that the plan's checks read."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import timedelta

import numpy as np
from django.db.models import Min, Q
from django.utils import timezone

from accounts.models import Organisation
from experiments.models import Experiment
from experiments.models.planning import Design, LabSetup, PoolStatus, SourceUse
from experiments.planning import access
from experiments.planning.services.roster_profiles import RosterProfiles
from screening.ids import plain_id
from screening.merging import Member
from screening.planning import matching
from screening.planning.facts import Announcement, Facts, Group, Lab, PoolSource
from screening.planning.playlists import Playlist, shows_design
from screening.planning.records import SourceRecord
from screening.votes import Mask, Stimulus, Votes


def design_of(experiment: Experiment) -> Design:
    """The stored design, or a blank one that is not saved."""
    return experiment.designs.first() or Design(experiment=experiment)


def setups_of(experiment: Experiment, roster: Sequence[Member]) -> list[LabSetup]:
    """One for each lab that is named or sent votes; blank where it has stated nothing.

    The owner and the ILG are among them too, if they state a set-up of their own.
    """
    stated = {s.organisation_id: s for s in experiment.labsetups.select_related("organisation")}
    speaking = {lab for lab, setup in stated.items() if setup.values or setup.photo_id}
    if speaking:
        speaking &= {experiment.owner_id, *access.ilg_ids(experiment.campaign)}
    senders = Q(slug__in={member.organisation for member in roster})
    labs = Organisation.objects.filter(
        senders | Q(pk__in=experiment.labs.all()) | Q(pk__in=speaking)
    )
    return [
        stated.get(lab.pk) or LabSetup(experiment=experiment, organisation=lab)
        for lab in labs.order_by("slug")
    ]


def uses_of(experiment: Experiment, clips: Sequence[Stimulus]) -> dict[str, SourceUse]:
    """By SRC, as `clips` spell it."""
    uses = {plain_id(use.src): use for use in experiment.sourceuses.select_related("source__pool")}
    srcs = dict.fromkeys(clip.src for clip in clips if clip.src) if uses else {}
    return {src: uses[plain_id(src)] for src in srcs if plain_id(src) in uses}


def gather(
    design: Design, setups: Sequence[LabSetup], votes: Votes, used: Mask, roster: Sequence[Member]
) -> Facts:
    """`used` marks the votes that enter the scores."""
    experiment, registered = design.experiment, design.stimuli
    plan, settings, clips = (
        experiment.campaign.plan,
        experiment.settings,
        registered or votes.stimuli,
    )
    sources = {src: _pool_source(use) for src, use in uses_of(experiment, clips).items()}
    panel, group = RosterProfiles(experiment, roster), _group(design)
    unrated = None
    if registered and len(votes):
        unrated = len(matching.unrated(registered, matching.voted_on(votes), settings))
    return Facts(
        settings=settings,
        design=clips,
        training=tuple(design.training),
        sources=sources,
        pool=_pool(experiment) if sources else (),
        other_sources=_other_sources(experiment) if sources else (),
        labs=tuple(map(_lab, setups)),
        panel=tuple(panel.panellist(roster[code]) for code in np.unique(votes.subject[used])),
        panel_size=panel.size,
        playlists=_playlists(experiment, registered),
        group=group,
        frame_rate=design.frame_rate or (group.frame_rate if group else None),
        missing_votes=_gaps(votes.take(used)) if plan.exactly and used.any() else None,
        unrated=unrated,
    )


def _pool_source(use: SourceUse) -> PoolSource:
    source = use.source
    final = source.pool.status == PoolStatus.FINAL
    return PoolSource(source.pk, source.record, final, source.passed_pretest)


def _pool(experiment: Experiment) -> tuple[SourceRecord, ...]:
    """The pools that are open to the campaign, and the owner's. Another's draft binds nobody."""
    campaign = experiment.campaign
    binding = ~Q(pool__status=PoolStatus.DRAFT) | Q(pool__owner=experiment.owner)
    known = access.sources_known_to(experiment.owner, campaign).filter(binding)
    return tuple(source.record for source in known)


def _other_sources(experiment: Experiment) -> tuple[frozenset[int], ...]:
    uses = SourceUse.objects.filter(experiment__in=access.neighbours(experiment))
    by_experiment: dict[int, set[int]] = defaultdict(set)
    for other, source in uses.values_list("experiment", "source"):
        by_experiment[other].add(source)
    return tuple(map(frozenset, by_experiment.values()))


def _group(design: Design) -> Group | None:
    if not (name := design.format_group):
        return None
    experiment = design.experiment
    others = Design.objects.filter(experiment__in=access.neighbours(experiment), format_group=name)
    rates = tuple(filter(None, others.values_list("frame_rate", flat=True)))
    known = access.common_sets_known_to(experiment.owner, experiment.campaign)
    if settled := known.filter(format_group=name).exclude(settled_at=None).first():
        return Group(name, settled.frame_rate, settled.stimuli, rates)
    return Group(name, other_rates=rates)


def _playlists(experiment: Experiment, design: Sequence[Stimulus]) -> tuple[Playlist, ...]:
    stored = experiment.playlistsets.first()
    return tuple(p for p in stored.playlists if shows_design(p, design)) if stored else ()


def _lab(setup: LabSetup) -> Lab:
    return Lab(setup.organisation.name, setup.record, bool(setup.photo_id), _announcement(setup))


def _announcement(setup: LabSetup) -> Announcement | None:
    if not (announced := setup.announcement()):
        return None
    uploads = setup.experiment.uploads.filter(organisation=setup.organisation)
    first_vote = uploads.aggregate(first=Min("accepted_at"))["first"]
    days = ((first_vote or timezone.now()) - announced.announced_at) // timedelta(days=1)
    standing = announced.objections.filter(resolution="").count()
    return Announcement(days, standing, viewing_began=first_vote is not None)


def _gaps(counted: Votes) -> int:
    """The votes that would make each counted subject's sheet as full as the panel's."""
    dimension = np.zeros(len(counted), np.intp) if counted.dimension is None else counted.dimension
    gaps = 0
    for code in np.unique(dimension):
        part = counted.take(dimension == code)
        cells = np.unique(part.subject * len(part.stimuli) + part.stimulus)
        gaps += len(np.unique(part.subject)) * len(np.unique(part.stimulus)) - len(cells)
    return gaps
