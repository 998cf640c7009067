"""What planning has to say when votes arrive and when they are analysed."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet

from experiments.errors import Conflict
from experiments.models import Experiment, Phase
from experiments.models.planning import Purchase
from experiments.services.planning import conformance, panels
from screening.analysis import Analysis
from screening.findings import Finding
from screening.merging import Member
from screening.planning import matching
from screening.votes import Votes


def require_votes_allowed(experiment: Experiment) -> None:
    campaign = experiment.campaign
    if campaign.phase == Phase.PLANNING:
        raise Conflict("not-testing", "No votes are taken until the ILG opens testing.")
    unsettled = list(campaign.common_sets.filter(settled_at=None).values_list("format_group"))
    if not unsettled:
        return
    group = experiment.designs.values_list("format_group", flat=True).first()
    if not group:
        detail = "A common set is not settled yet. State this experiment's format group, or wait."
        raise Conflict("common-set-open", detail)
    if (group,) in unsettled:
        detail = f"No votes are taken until the ILG has settled the {group} common set."
        raise Conflict("common-set-open", detail)


def check_upload(experiment: Experiment, votes: Votes) -> list[Finding]:
    """One upload's votes against the design. An error refuses the upload."""
    if design := experiment.designs.first():
        clips, settings = design.stimuli, experiment.settings
        said = matching.check_against(clips, design.training, votes, settings)
        return said + matching.confusions(clips, votes)
    return []


def check_merged(experiment: Experiment, votes: Votes) -> list[Finding]:
    """The held votes with an upload's laid over them. An error refuses the upload."""
    design = experiment.designs.first()
    return matching.confusions(design.stimuli, votes) if design else []


def with_design(experiment: Experiment, votes: Votes) -> Votes:
    """The votes, with the design's unrated PVSs among their stimuli, and its SRCs and HRCs."""
    if design := experiment.designs.first():
        return matching.on_design(design.stimuli, design.training, votes, experiment.settings)
    return votes


def automatic_discards(
    experiment: Experiment, roster: Sequence[Member]
) -> dict[Member, tuple[str, str]]:
    """Those whom the plan excludes, each with a category and a reason."""
    return panels.Panel(experiment, roster).discards()


def context(experiment: Experiment, analysis: Analysis, roster: Sequence[Member]) -> dict[str, Any]:
    """What the digest covers and a release states. Nothing in it is private to one lab."""
    return conformance.context(experiment, analysis.votes, analysis.used, roster)


def purchases_of(experiment: Experiment) -> QuerySet[Purchase]:
    return Purchase.objects.filter(sources__uses__experiment=experiment).distinct()
