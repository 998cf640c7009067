"""An experiment's rows, gathered into the facts that the plan's checks read."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import timedelta

import numpy as np
from django.db.models import Min, Q
from django.utils import timezone

from accounts.models import Organisation
from experiments.models import Experiment
from experiments.models.planning import CommonSet, Design, LabSetup, PoolStatus, SourceUse
from experiments.planning import access
from experiments.planning.services.roster_profiles import RosterProfiles
from screening.ids import plain_id, srcs_of
from screening.merging import Member
from screening.planning import matching
from screening.planning.facts import Announcement, Facts, Group, Lab, PoolSource
from screening.planning.playlists import Playlist, shows_design
from screening.planning.records import SourceRecord
from screening.votes import Mask, Stimulus, Votes


def design_of(experiment: Experiment) -> Design:
    """The experiment's stored design, or a blank one that is not saved."""
    return experiment.designs.first() or Design(experiment=experiment)


def common_src_of(design: Design) -> tuple[str, ...]:
    """The SRCs of the common set that the design's experiment must contain; none if it has none."""
    settled = _common_set(design)
    return srcs_of(settled.stimuli) if settled else ()


def setups_of(experiment: Experiment, roster: Sequence[Member]) -> list[LabSetup]:
    """List a set-up for each lab that the experiment names or that has a subject in `roster`.

    A lab that has stated nothing gets a blank one, which is not saved. The owner and the ILG are
    among the labs too, if they state a set-up of their own. The order is that of the slugs.
    """
    stated = {s.organisation_id: s for s in experiment.labsetups.select_related("organisation")}
    with_setup = {lab for lab, setup in stated.items() if setup.values or setup.photo_id}
    if with_setup:
        with_setup &= {experiment.owner_id, *access.ilg_ids(experiment.campaign)}
    senders = Q(slug__in={member.organisation for member in roster})
    labs = Organisation.objects.filter(
        senders | Q(pk__in=experiment.labs.all()) | Q(pk__in=with_setup)
    )
    return [
        stated.get(lab.pk) or LabSetup(experiment=experiment, organisation=lab)
        for lab in sorted(labs, key=lambda lab: lab.slug)
    ]


def source_uses(experiment: Experiment, clips: Sequence[Stimulus]) -> dict[str, SourceUse]:
    """Map each SRC of `clips` that is tied to a source to that tie, spelt as in `clips`."""
    uses = {plain_id(use.src): use for use in experiment.sourceuses.select_related("source__pool")}
    srcs = dict.fromkeys(clip.src for clip in clips if clip.src) if uses else {}
    return {src: uses[plain_id(src)] for src in srcs if plain_id(src) in uses}


def gather_facts(
    design: Design, setups: Sequence[LabSetup], votes: Votes, used: Mask, roster: Sequence[Member]
) -> Facts:
    """Gather everything about an experiment that its plan has a rule for.

    Of other organisations' material, only what the experiment's owner may know is read.

    Args:
        design: The experiment's design. If it has no PVSs, those of `votes` stand in.
        setups: One for each lab, as `setups_of` gives them.
        votes: The votes that were analysed.
        used: One flag per vote, true where it enters the scores.
        roster: Who each subject of `votes` is, by subject code.
    """
    experiment, registered = design.experiment, design.stimuli
    plan, settings = experiment.campaign.plan, experiment.settings
    clips = registered or votes.stimuli
    sources = {src: _pool_source(use) for src, use in source_uses(experiment, clips).items()}
    profiles, group = RosterProfiles(experiment, roster), _group(design)
    unrated = None
    if registered and len(votes):
        unrated = len(matching.unrated(registered, matching.voted_on(votes), settings))
    return Facts(
        settings=settings,
        design=clips,
        training=tuple(design.training),
        sources=sources,
        pool=_campaign_sources(experiment) if sources else (),
        other_sources=_other_sources(experiment) if sources else (),
        labs=tuple(map(_lab, setups)),
        panel=tuple(profiles.panellist(roster[code]) for code in np.unique(votes.subject[used])),
        panel_size=profiles.panel_size,
        playlists=_playlists(experiment, clips),
        group=group,
        frame_rate=design.frame_rate or (group.frame_rate if group else None),
        missing_votes=_missing_votes(votes.take(used)) if plan.exactly and used.any() else None,
        unrated=unrated,
    )


def _pool_source(use: SourceUse) -> PoolSource:
    source = use.source
    final = source.pool.status == PoolStatus.FINAL
    return PoolSource(source.pk, source.record, final, source.passed_pretest)


def _campaign_sources(experiment: Experiment) -> tuple[SourceRecord, ...]:
    """The sources that the owner knows, in its own pool and in those that are not drafts.

    Another organisation's draft binds nobody.
    """
    campaign = experiment.campaign
    binding = ~Q(pool__status=PoolStatus.DRAFT) | Q(pool__owner=experiment.owner)
    known = access.sources_known_to(experiment.owner, campaign).filter(binding)
    return tuple(source.record for source in known)


def _other_sources(experiment: Experiment) -> tuple[frozenset[int], ...]:
    """The ids of the sources that the other experiments use, a set per experiment."""
    uses = SourceUse.objects.filter(experiment__in=access.other_experiments(experiment))
    by_experiment: dict[int, set[int]] = defaultdict(set)
    for other, source in uses.values_list("experiment", "source"):
        by_experiment[other].add(source)
    return tuple(map(frozenset, by_experiment.values()))


def _group(design: Design) -> Group | None:
    if not (name := design.format_group):
        return None
    experiment = design.experiment
    others = Design.objects.filter(
        experiment__in=access.other_experiments(experiment), format_group=name
    )
    rates = tuple(filter(None, others.values_list("frame_rate", flat=True)))
    if settled := _common_set(design):
        return Group(name, settled.frame_rate, settled.stimuli, rates)
    return Group(name, other_rates=rates)


def _common_set(design: Design) -> CommonSet | None:
    """The settled common set of the design's format group, if its owner may know of one."""
    if not design.format_group:
        return None
    known = access.common_sets_known_to(design.experiment.owner, design.experiment.campaign)
    return known.filter(format_group=design.format_group).exclude(settled_at=None).first()


def _playlists(experiment: Experiment, design: Sequence[Stimulus]) -> tuple[Playlist, ...]:
    """The stored playlists that show exactly the clips of `design`."""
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
    unresolved = announced.objections.filter(resolution="").count()
    return Announcement(days, unresolved, viewing_began=first_vote is not None)


def _missing_votes(counted: Votes) -> int:
    """Count the votes that are lacking for every subject to have rated every rated stimulus.

    Each dimension is counted by itself, and the counts are added.
    """
    dimension = np.zeros(len(counted), np.intp) if counted.dimension is None else counted.dimension
    missing = 0
    for code in np.unique(dimension):
        votes = counted.take(dimension == code)
        filled_cells = np.unique(votes.subject * len(votes.stimuli) + votes.stimulus)
        all_cells = len(np.unique(votes.subject)) * len(np.unique(votes.stimulus))
        missing += all_cells - len(filled_cells)
    return missing
