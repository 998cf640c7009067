"""The Supersets tab: proposing, revising, approving and publishing a superset."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.forms import Form
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path, reverse
from django.views.decorators.http import require_POST, require_safe

from accounts.guards import UserRequest
from experiments.charts.comparison import common_set_fits
from experiments.common import guards
from experiments.common.errors import Conflict
from experiments.common.lookups import campaign_of
from experiments.common.views.forms import bound, form_page
from experiments.common.views.tables import Column, Table
from experiments.comparison import access as visible
from experiments.comparison.services import sources, supersets
from experiments.comparison.services.choices import choices_of
from experiments.comparison.views.superset_forms import ApprovalForm, LeaveOutForm, SupersetForm
from experiments.models.comparison import Superset, SupersetState
from screening.labs import tables
from screening.labs.astray import ASTRAY


def _superset(request: UserRequest, pk: int) -> Superset:
    return get_object_or_404(visible.supersets(request.user), pk=pk)


@login_required
@require_safe
def listing(request: UserRequest, slug: str) -> HttpResponse:
    """List the campaign's supersets that the user may see."""
    campaign = campaign_of(request, slug)
    context = {
        "campaign": campaign,
        "supersets": visible.supersets(request.user).filter(campaign=campaign),
        "blocker": guards.refusal(supersets.check_propose, request.user, campaign),
        "enough": len(sources.candidates(campaign)) > 1,
    }
    return render(request, "comparison/supersets.html", context)


@login_required
@require_safe
def detail(request: UserRequest, pk: int) -> HttpResponse:
    """Show a superset's lines, common clips and scores, and what the user can do next."""
    superset, user = _superset(request, pk), request.user
    result, score = superset.result, superset.recipe.score
    columns = [
        Column("experiment", "Experiment"),
        Column("src", "SRC"),
        Column("hrc", "HRC"),
        Column("n", "n", "number"),
        Column(score, score.upper(), "number", 3),
        Column(f"{score}_sd", "SD", "number", 3),
        Column(f"{score}_ci95", "95% CI", "number", 3),
    ]
    context = {
        "campaign": superset.campaign,
        "current_tab": "supersets",
        "superset": superset,
        "sentence": tables.superset_sentence(result),
        "astray": [finding for finding in result["findings"] if finding["code"] == ASTRAY],
        "other_findings": [finding for finding in result["findings"] if finding["code"] != ASTRAY],
        "fits": tables.fits_table(result),
        "plots": common_set_fits(result),
        "common": tables.common_table(result),
        "scores": Table(
            request, "scores", "Scores on the common scale", columns, result["stimuli"], per_page=15
        ),
        "approval": ApprovalForm(initial={"digest": superset.digest}),
        "no_change": guards.refusal(supersets.check_change, user, superset),
        "no_approval": guards.refusal(supersets.check_approve, user, superset),
        "no_publishing": guards.refusal(supersets.check_publish, user, superset),
        "no_version": guards.refusal(supersets.check_propose, user, superset.campaign),
    }
    return render(request, "comparison/superset.html", context)


@login_required
def propose(request: UserRequest, slug: str) -> HttpResponse:
    """Ask the ILG for sources and choices, and propose a superset of them."""
    campaign = campaign_of(request, slug)
    supersets.check_propose(request.user, campaign)
    form = SupersetForm(sources.candidates(campaign), None, **bound(request))
    return form_page(
        request,
        form,
        lambda code, **_: supersets.propose(
            actor=request.user, campaign=campaign, code=code, choices=form.choices
        ),
        about=campaign,
        title="Propose a superset",
        lead="Next you see how well each experiment fits, and can leave clips out.",
        button="Fit the experiments",
        done="The superset is proposed.",
    )


@login_required
def revise(request: UserRequest, pk: int) -> HttpResponse:
    """Revise a superset or, if it is published, propose its next version."""
    superset, user = _superset(request, pk), request.user
    campaign = superset.campaign
    act: Callable[..., Superset] = partial(supersets.revise, actor=user, superset=superset)
    title, lead = f"Revise {superset}", "A change needs a second person's approval afresh."
    if superset.state == SupersetState.PUBLISHED:
        supersets.check_propose(user, campaign)
        act = partial(supersets.propose, actor=user, campaign=campaign, code=superset.code)
        title, lead = f"Next version of {superset.code}", "The published version stays available."
    else:
        supersets.check_change(user, superset)
    form = SupersetForm(sources.candidates(campaign), choices_of(superset), **bound(request))
    return form_page(
        request,
        form,
        lambda **_: act(choices=form.choices),
        about=campaign,
        title=title,
        lead=lead,
        button="Fit the experiments",
        done="The superset is saved.",
    )


@login_required
def leave_out(request: UserRequest, pk: int) -> HttpResponse:
    """Ask for a clip and a reason, and fit the superset again without that clip."""
    superset = _superset(request, pk)
    supersets.check_change(request.user, superset)
    choices = choices_of(superset)
    form = LeaveOutForm(choices.sources, **bound(request))

    def act(**_: Any) -> Superset:
        more = replace(choices, leave_out=[*choices.leave_out, form.clip])
        return supersets.revise(actor=request.user, superset=superset, choices=more)

    return form_page(
        request,
        form,
        act,
        about=superset.campaign,
        title=f"Leave a clip out of {superset.code}",
        lead="A common clip leaves every experiment, and the lines are fitted again.",
        button="Leave it out",
        done="The clip is left out.",
        back=superset.get_absolute_url(),
    )


@login_required
@require_POST
def put_back(request: UserRequest, pk: int) -> HttpResponse:
    """Fit the superset again with a clip that was left out."""
    superset = _superset(request, pk)
    choices = choices_of(superset)
    clip = tuple(request.POST.get(name) for name in ("experiment", "src", "hrc"))
    rest = [each for each in choices.leave_out if (each.experiment, each.src, each.hrc) != clip]
    supersets.revise(
        actor=request.user, superset=superset, choices=replace(choices, leave_out=rest)
    )
    messages.success(request, "The clip is back in.")
    return redirect(superset)


@login_required
@require_POST
def approve(request: UserRequest, pk: int) -> HttpResponse:
    """Approve the superset as its page showed it."""
    superset, form = _superset(request, pk), ApprovalForm(request.POST)
    supersets.check_approve(request.user, superset)
    if not form.is_valid():
        raise Conflict("invalid", "The approval is incomplete, or its comment is too long.")
    supersets.approve(actor=request.user, superset=superset, **form.cleaned_data)
    messages.success(request, f"You approved {superset}.")
    return redirect(superset)


@login_required
@require_POST
def publish(request: UserRequest, pk: int) -> HttpResponse:
    """Start building an approved superset's release."""
    superset = _superset(request, pk)
    supersets.publish(actor=request.user, superset=superset)
    return redirect(superset)


@login_required
def discard(request: UserRequest, pk: int) -> HttpResponse:
    """Ask the ILG to confirm, and delete a superset that is not published."""
    superset = _superset(request, pk)
    supersets.check_change(request.user, superset)
    return form_page(
        request,
        Form(**bound(request)),
        partial(supersets.discard, actor=request.user, superset=superset),
        about=superset.campaign,
        title=f"Discard {superset}",
        lead="The proposal is deleted. Its experiments stay as they are.",
        button="Discard it",
        grave=True,
        done="The proposal is discarded.",
        back=reverse("supersets", args=[superset.campaign.slug]),
    )


urlpatterns = [
    path("campaigns/<slug:slug>/supersets/", listing, name="supersets"),
    path("campaigns/<slug:slug>/supersets/new/", propose, name="superset-new"),
    path("supersets/<int:pk>/", detail, name="superset"),
    path("supersets/<int:pk>/revise/", revise, name="superset-revise"),
    path("supersets/<int:pk>/leave-out/", leave_out, name="superset-leave-out"),
    path("supersets/<int:pk>/put-back/", put_back, name="superset-put-back"),
    path("supersets/<int:pk>/approve/", approve, name="superset-approve"),
    path("supersets/<int:pk>/publish/", publish, name="superset-publish"),
    path("supersets/<int:pk>/discard/", discard, name="superset-discard"),
]
