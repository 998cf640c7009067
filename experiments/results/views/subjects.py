"""One subject: their votes against the panel's, and the decision on them."""

from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path

from accounts.guards import UserRequest
from experiments import charts
from experiments.common import guards
from experiments.common.lookups import workspace_or_private
from experiments.common.views.forms import ReasonForm, bound, carried_out
from experiments.common.views.tables import Column, Table
from experiments.models import Action, Analysis, Category
from experiments.results.services import decisions, subjects


class DecisionForm(ReasonForm):
    """A decision to discard or keep a subject, or to take that back, with its reason."""

    field_order = ["category", "reason"]

    category = forms.ChoiceField(
        choices=Category.choices,
        initial=Category.OTHER,
        required=False,
        label="Kind of reason, if you discard",
        help_text="This is published. Your own words stay with the lab and the ILG.",
    )
    action = forms.ChoiceField(choices=[*Action.choices, ("undo", "Undo")])
    digest = forms.CharField()


def subject_votes_context(request: HttpRequest, analysis: Analysis, number: int) -> dict[str, Any]:
    """The chart and the table of one subject's votes beside the panel's. `number` counts from 1."""
    points, scale = subjects.votes_beside_panel(analysis, number), analysis.settings.scale
    columns = [
        Column("pvs", "PVS"),
        *([Column("dimension", "Dimension")] if analysis.votes.dimensions else []),
        Column("vote", "Vote", "number", 2),
        Column("mos", "Panel's mean", "number", 2),
    ]
    score = "MOS" if analysis.settings.method in ("acr", "acr-hr", "samviq") else "mean vote"
    return {
        "votes_chart": charts.votes_against_mos(points, scale.low, scale.high, score),
        "votes_table": Table(request, "votes", "Votes", columns, points, per_page=15),
    }


@login_required
def subject(request: UserRequest, pk: int, number: int) -> HttpResponse:
    """Show one subject's page, and on a POST record or take back a decision on them."""
    user, experiment = request.user, workspace_or_private(request, pk)
    analysis = experiment.analysis
    screening = subjects.screening_for(user, analysis)
    rows = [row for row in screening["subjects"] if row["number"] == number]
    if not rows:
        raise Http404
    member = analysis.roster[number - 1]

    def decide_or_undo(action: str, digest: str, category: str, reason: str) -> None:
        arguments: dict[str, Any] = {
            "actor": user,
            "experiment": experiment,
            "member": member,
            "reason": reason,
            "digest": digest,
        }
        if action == "undo":
            decisions.undo(**arguments)
        else:
            decisions.decide(**arguments, action=action, category=category or Category.OTHER)

    form = DecisionForm(**bound(request))
    if experiment.campaign.is_private:
        form.fields["category"].help_text = ""
    if carried_out(form, decide_or_undo):
        messages.success(request, f"Your decision on subject {rows[0]['name']} is recorded.")
        return redirect(experiment)
    discard_blocker = guards.refusal(
        decisions.check_decide, user, experiment, member, Action.DISCARD
    )
    keep_blocker = guards.refusal(decisions.check_decide, user, experiment, member, Action.KEEP)
    context = subject_votes_context(request, analysis, number) | {
        "experiment": experiment,
        "current_tab": "experiment",
        "screening": screening,
        "rows": rows,
        "form": form,
        "discard_blocker": discard_blocker,
        "is_own": not guards.refusal(
            guards.require_own_or_ilg, user, experiment, member.organisation
        ),
        "can_keep": not keep_blocker,
        "can_undo": not guards.refusal(decisions.check_undo, user, experiment, member),
    }
    return render(request, "results/subject.html", context)


urlpatterns = [path("experiments/<int:pk>/subjects/<int:number>/", subject, name="subject")]
