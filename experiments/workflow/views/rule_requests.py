"""The lab's button that asks for another rule, and the page on which the ILG answers."""

from functools import partial

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.views.decorators.http import require_POST

from accounts.guards import UserRequest
from experiments import charts
from experiments.common.lookups import workspace
from experiments.common.views.forms import bound, carried_out, told
from experiments.results.services import subjects
from experiments.workflow.services import rule_requests
from experiments.workflow.views.states import state_context
from screening.rules import RULES


class AnswerForm(forms.Form):
    """The ILG's decision and reason, with the digest of the analysis that it saw."""

    reason = forms.CharField(
        required=False,
        max_length=5000,
        widget=forms.Textarea({"rows": 2}),
        help_text="Needed to decline. The lab reads it.",
    )
    decision = forms.ChoiceField(choices=[(one, one) for one in rule_requests.DECISIONS])
    digest = forms.CharField()


@login_required
@require_POST
def ask(request: UserRequest, pk: int) -> HttpResponse:
    """Ask the ILG for the rule that the headline names."""
    experiment = workspace(request, pk)
    rule_requests.ask(actor=request.user, experiment=experiment)
    messages.success(request, f"Your request waits on the ILG's dashboard. {told('the ILG')}")
    return redirect(experiment)


@login_required
def evidence(request: UserRequest, pk: int) -> HttpResponse:
    """Show the open request with its evidence, and on a POST record the ILG's answer."""
    user, experiment = request.user, workspace(request, pk)
    form = AnswerForm(**bound(request))
    if answered := carried_out(
        form, partial(rule_requests.answer, actor=user, experiment=experiment)
    ):
        messages.success(request, f"The request is {answered.status}. {told('the lab')}")
        return redirect(experiment)
    asked = experiment.rule_request
    screening = subjects.screening_for(user, experiment.analysis)
    context = state_context(request, experiment) | {
        "form": form,
        "asked": asked,
        "asked_rule": RULES[asked.rule] if asked else None,
        "screening": screening,
        "correlations": charts.subject_correlations(screening),
    }
    return render(request, "workflow/rule_request.html", context)


urlpatterns = [
    path("experiments/<int:pk>/rule-request/", evidence, name="rule-request"),
    path("experiments/<int:pk>/rule-request/ask/", ask, name="rule-request-new"),
]
