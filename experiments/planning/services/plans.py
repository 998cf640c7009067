"""Editing a campaign's test plan."""

from collections.abc import Mapping

from accounts.models import User
from experiments.common import audit, guards
from experiments.common.errors import Conflict, Invalid
from experiments.models import Campaign, Role, Upload
from experiments.models.planning import Design
from experiments.planning.services.input_errors import refusing_bad_input
from experiments.planning.services.roles import changing_campaign
from experiments.results.services import analyses
from screening.planning.fields import specs
from screening.plans import Plan


def require_editable(campaign: Campaign) -> None:
    """Refuse if the campaign is closed, or has ever accepted an upload."""
    guards.require_open(campaign)
    if Upload.objects.filter(experiment__campaign=campaign).exclude(accepted_at=None).exists():
        raise Conflict("has-votes", "The plan is fixed, because votes have arrived.")


def edit_plan(*, actor: User, campaign: Campaign, changes: Mapping[str, object]) -> Plan:
    """Change values of the plan, and analyse the campaign's experiments again if it differs.

    Args:
        actor: A user of the ILG.
        campaign: A campaign that is not closed and has had no votes.
        changes: Unparsed values, by the name of a field of `Plan` or of its requirements.

    Returns:
        The plan as it now stands.
    """
    with changing_campaign(actor, campaign, Role.ILG):
        # Holding every experiment keeps a first vote from landing between the check and the edit.
        guards.hold_experiments(campaign)
        require_editable(campaign)
        before = campaign.plan
        with refusing_bad_input():
            plan = before.edited(changes)
        _require_usable(plan, campaign)
        if plan != before:
            campaign.plan_values = plan.to_json()
            campaign.save(update_fields=["plan_values"])
            audit.record(
                actor, campaign, "plan-edited", f"edited the plan: {_change_summary(before, plan)}"
            )
            analyses.refresh_all(campaign.experiments.all())
    return plan


def _require_usable(plan: Plan, campaign: Campaign) -> None:
    """Refuse thresholds that do not fit the rule, and the loss of pilots or groups in use."""
    guards.require_thresholds(plan.rule, {"r1": plan.r1, "r2": plan.r2})
    if not plan.pilots and campaign.experiments.filter(pilot=True).exists():
        raise Invalid(pilots="An experiment of this campaign is a pilot.")
    groups = plan.requirements.format_groups or ()
    designs = Design.objects.filter(experiment__campaign=campaign).exclude(format_group="")
    for rows in (campaign.common_sets.all(), designs):
        if lost := rows.exclude(format_group__in=groups).values_list("format_group").first():
            raise Invalid(format_groups=f"The format group {lost[0]} is in use.")


def _change_summary(before: Plan, after: Plan) -> str:
    known = specs(after) | specs(after.requirements)
    old, new = before.values(), after.values()
    return "; ".join(
        f"{spec.caption} from {spec.show(old[key]) or 'blank'} to {spec.show(new[key]) or 'blank'}"
        for key, spec in known.items()
        if old[key] != new[key]
    )
