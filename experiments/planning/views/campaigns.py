"""A campaign's planning page, its phase, its plan, handed-in models and displays."""

from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path, reverse
from django.views.decorators.http import require_POST

from accounts.guards import UserRequest
from experiments.common import access, guards
from experiments.common.lookups import campaign_of
from experiments.common.views.forms import ReasonForm, bound, form_page
from experiments.common.views.wording import PLAN_CHOICES
from experiments.models import Campaign, Phase, Role
from experiments.models.campaigns import WORKING
from experiments.models.planning import DisplayAnnouncement, HandedInModel, Objection
from experiments.planning import access as visible
from experiments.planning.lookups import campaign_row
from experiments.planning.services import displays, hand_ins, phases, plans
from experiments.planning.services.roles import require_role
from experiments.planning.views.forms import RecordForm
from screening.planning.fields import described_values, specs
from screening.planning.requirements import Requirements
from screening.plans import Plan

PLAN_SPECS = specs(Plan) | specs(Requirements)
# By the present phase: the next one, its button, and what pressing it means.
PHASE_STEPS = {
    Phase.PLANNING.value: (
        Phase.TESTING,
        "Open testing",
        "The handed-in models are frozen, and the ILG's sources, designs and common-set proposals "
        "stop being secret. This cannot be undone.",
    ),
    Phase.TESTING.value: (
        Phase.CLOSED,
        "Close the campaign",
        "Nothing can be changed until the ILG reopens it. Its datasets stay available.",
    ),
    Phase.CLOSED.value: (Phase.TESTING, "Reopen the campaign", "It goes back to testing."),
}


class HandInForm(forms.Form):
    """A model's name, and the hash of its file."""

    name = forms.CharField(label="Name of the model", max_length=100)
    sha256 = forms.CharField(
        label="SHA-256 of its file",
        help_text="By hand: certutil -hashfile FILE SHA256 on Windows, else shasum -a 256 FILE.",
    )


class PhaseForm(forms.Form):
    """The phase that the page offered, so that a second press cannot go one further."""

    phase = forms.ChoiceField(choices=Phase.choices, widget=forms.HiddenInput)


def planning_url(campaign: Campaign) -> str:
    """The address of the campaign's Planning tab."""
    return reverse("campaign-planning", args=[campaign.slug])


@login_required
def planning(request: UserRequest, slug: str) -> HttpResponse:
    """Show the Planning tab: the phase, models, pools, purchases, common sets and displays."""
    campaign, user = campaign_of(request, slug), request.user
    role = access.role_in(user, campaign)
    pools = list(visible.pools(user, campaign))
    can_act = campaign.phase != Phase.CLOSED and role in WORKING
    _, step_button, _ = PHASE_STEPS[campaign.phase]
    context = {
        "campaign": campaign,
        "rules": campaign.plan.requirements,
        "is_ilg": role == Role.ILG,
        "acts_as": role if can_act else None,
        "step": step_button,
        "models": visible.handed_in_models(user, campaign),
        "pools": pools,
        "has_pool": any(
            (pool.owner, pool.of_ilg) == (user.organisation, role == Role.ILG) for pool in pools
        ),
        "purchases": visible.purchases(user, campaign),
        "common_sets": visible.common_sets(user, campaign),
        "displays": [_display_context(request, one) for one in visible.displays(user, campaign)],
    }
    return render(request, "planning/planning.html", context)


def _display_context(request: UserRequest, display: DisplayAnnouncement) -> dict[str, Any]:
    objections = list(display.objections.all())
    return {
        "row": display,
        "facts": described_values(display.record),
        "disputed": any(not objection.resolution for objection in objections),
        "objections": [(one, displays.may_resolve(request.user, one)) for one in objections],
    }


@login_required
def phase(request: UserRequest, slug: str) -> HttpResponse:
    """Let the ILG confirm the move to the campaign's next phase."""
    campaign = campaign_of(request, slug)
    guards.require_ilg(request.user, campaign)
    following, title, lead = PHASE_STEPS[campaign.phase]
    if campaign.phase == Phase.PLANNING:
        without_model = campaign.participations.filter(role=Role.PROPONENT).exclude(
            organisation__in=campaign.handed_in_models.values("organisation")
        )
        if names := ", ".join(str(part.organisation) for part in without_model):
            lead += f" No model has come from: {names}."
    return form_page(
        request,
        PhaseForm(initial={"phase": following}, **bound(request)),
        partial(phases.move_to, actor=request.user, campaign=campaign),
        about=campaign,
        title=title,
        lead=lead,
        button=title,
        done=f"The campaign's phase is now {following}.",
        back=planning_url(campaign),
    )


@login_required
def plan(request: UserRequest, slug: str) -> HttpResponse:
    """Show the values of the campaign's test plan, by section."""
    campaign = campaign_of(request, slug)
    sections: dict[str, list[tuple[str, str]]] = {}
    for name, value in campaign.plan.values().items():
        spec = PLAN_SPECS[name]
        if text := spec.show(value):
            if titles := PLAN_CHOICES.get(name):
                text = ", ".join(titles[word] for word in text.split("; "))
            sections.setdefault(spec.group, []).append((spec.caption, text))
    context = {
        "campaign": campaign,
        "sections": sections.items(),
        "is_ilg": access.is_ilg(request.user, campaign),
        "fixed": guards.refusal(plans.require_editable, campaign),
    }
    return render(request, "planning/plan.html", context)


@login_required
def edit_plan(request: UserRequest, slug: str) -> HttpResponse:
    """Let the ILG edit the test plan, until the first vote."""
    campaign = campaign_of(request, slug)
    guards.require_ilg(request.user, campaign)
    plans.require_editable(campaign)
    before = campaign.plan
    groups = tuple(spec.group for spec in specs(Requirements).values())

    def save(**changes: Any) -> Plan:
        # Boxes come back in the form's order, and the first method is the default.
        changes["methods"].sort(key=lambda method: method != before.methods[0])
        return plans.edit_plan(actor=request.user, campaign=campaign, changes=changes)

    return form_page(
        request,
        RecordForm(PLAN_SPECS, before.values(), folded=groups, **bound(request)),
        save,
        about=campaign,
        title="Edit the test plan",
        lead="A requirement left blank asks nothing. The first vote fixes the plan.",
        button="Save the plan",
        done="The plan is saved.",
        back=reverse("campaign-plan", args=[slug]),
    )


@login_required
def hand_in(request: UserRequest, slug: str) -> HttpResponse:
    """Let a proponent hand in a model."""
    campaign = campaign_of(request, slug)
    require_role(request.user, campaign, Role.PROPONENT)
    late = "Testing has begun, so the model is late: it is ranked only with the ILG's exception."
    in_time = "Until testing opens, the same name again replaces the hash."
    return form_page(
        request,
        HandInForm(**bound(request)),
        partial(hand_ins.hand_in, actor=request.user, campaign=campaign),
        about=campaign,
        title="Hand in a model",
        lead="You keep the file. Its hash later shows that it has not changed. "
        + (in_time if campaign.phase == Phase.PLANNING else late),
        button="Hand in",
        done="The model is handed in.",
        template="planning/hand_in.html",
        back=planning_url(campaign),
    )


@login_required
@require_POST
def withdraw_model(request: UserRequest, pk: int) -> HttpResponse:
    """Withdraw a handed-in model."""
    model = campaign_row(request.user, HandedInModel, pk)
    hand_ins.withdraw(actor=request.user, model=model)
    messages.success(request, "The model is withdrawn.")
    return redirect(planning_url(model.campaign))


def reason_page(
    request: UserRequest, campaign: Campaign, action: Any, title: str, lead: str, done: str
) -> HttpResponse:
    """Serve a form that asks only for a reason, and then leads back to the Planning tab.

    Args:
        request: Its user is the actor.
        campaign: The campaign that the page belongs to.
        action: The service, which is called with `actor` and `reason`.
        title: The heading. Its first word labels the button.
        lead: The text above the form.
        done: The message after success.
    """
    return form_page(
        request,
        ReasonForm(**bound(request)),
        partial(action, actor=request.user),
        about=campaign,
        title=title,
        lead=lead,
        button=title.split()[0],
        done=done,
        back=planning_url(campaign),
    )


class ExceptionForm(ReasonForm):
    """The ILG's ruling on a late model, and its reason."""

    ruling = forms.ChoiceField(
        choices=hand_ins.RULINGS.items(), initial="grant", widget=forms.RadioSelect
    )
    field_order = ["ruling"]


@login_required
def decide_exception(request: UserRequest, pk: int) -> HttpResponse:
    """Let the ILG grant or decline a late model's exception."""
    model = campaign_row(request.user, HandedInModel, pk)
    require_role(request.user, model.campaign, Role.ILG)
    return form_page(
        request,
        ExceptionForm(**bound(request)),
        partial(hand_ins.decide_exception, actor=request.user, model=model),
        about=model.campaign,
        title=f"Should {model} be ranked?",
        lead=f"{model.organisation} handed it in after testing had begun.",
        button="Decide",
        done="Your decision is recorded.",
        back=planning_url(model.campaign),
    )


@login_required
def object_to(request: UserRequest, pk: int) -> HttpResponse:
    """Ask for a reason, and object to an announced display."""
    display = campaign_row(request.user, DisplayAnnouncement, pk)
    displays.check_object(request.user, display)
    action, title = partial(displays.object_to, announcement=display), f"Object to {display}"
    lead = "While your objection stands, a test on this display deviates from the plan."
    return reason_page(request, display.campaign, action, title, lead, "Your objection is sent.")


@login_required
def resolve(request: UserRequest, pk: int) -> HttpResponse:
    """Ask for a reason, and withdraw or overrule an objection."""
    objection = campaign_row(request.user, Objection, pk)
    displays.check_resolve(request.user, objection)
    verb = "Withdraw" if objection.organisation == request.user.organisation else "Overrule"
    action = partial(displays.resolve, objection=objection)
    title, lead = f"{verb} the objection to {objection.announcement}", f"It says: {objection}"
    return reason_page(request, objection.campaign, action, title, lead, "It no longer stands.")


urlpatterns = [
    path("campaigns/<slug:slug>/planning/", planning, name="campaign-planning"),
    path("campaigns/<slug:slug>/phase/", phase, name="campaign-phase"),
    path("campaigns/<slug:slug>/plan/", plan, name="campaign-plan"),
    path("campaigns/<slug:slug>/plan/edit/", edit_plan, name="campaign-plan-edit"),
    path("campaigns/<slug:slug>/hand-in/", hand_in, name="hand-in"),
    path("hand-ins/<int:pk>/withdraw/", withdraw_model, name="hand-in-withdraw"),
    path("hand-ins/<int:pk>/exception/", decide_exception, name="hand-in-exception"),
    path("displays/<int:pk>/object/", object_to, name="display-object"),
    path("objections/<int:pk>/resolve/", resolve, name="objection-resolve"),
]
