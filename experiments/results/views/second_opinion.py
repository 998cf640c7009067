"""The second opinion's page, and its two parts that update by themselves."""

from typing import Any

from django import forms
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path, reverse
from django.views.decorators.http import require_http_methods, require_safe

from accounts.guards import UserRequest
from accounts.models import User
from experiments.common import guards
from experiments.common.lookups import workspace_or_private
from experiments.common.views.wording import PLAN_CHOICES
from experiments.models import Experiment
from experiments.results.services import second_opinion
from experiments.results.views import opinion_tables
from screening.second_opinion import THRESHOLD_RULES


class ThresholdForm(forms.Form):
    """The rule and the threshold to try."""

    r1 = forms.FloatField(min_value=-1, max_value=1, required=False)
    rule = forms.ChoiceField(choices=[(rule, rule) for rule in THRESHOLD_RULES], required=False)


@login_required
@require_safe
def page(request: UserRequest, pk: int) -> HttpResponse:
    """Show the second opinion, or why the experiment has none."""
    experiment = workspace_or_private(request, pk)
    context: dict[str, Any] = {"experiment": experiment, "current_tab": "review"}
    if refused := guards.refusal(second_opinion.check_opinion, experiment):
        return render(request, "results/second_opinion.html", context | {"refused": refused})
    opinion = second_opinion.opinion_for(request.user, experiment)
    context |= scramble_context(request.user, experiment)
    context |= _threshold_context(request, experiment) | {
        "agreement": opinion_tables.agreement_sentence(opinion),
        "rules": opinion["rules"],
        "threshold_rules": {rule: PLAN_CHOICES["rule"][rule] for rule in THRESHOLD_RULES},
        "verdicts": opinion_tables.verdicts_table(request, experiment, opinion),
        "scores": opinion_tables.scores_table(request, opinion),
        "scores_sentence": opinion_tables.scores_sentence(opinion),
    }
    return render(request, "results/second_opinion.html", context)


@login_required
@require_safe
def threshold(request: UserRequest, pk: int) -> HttpResponse:
    """Render only the part of the page that says who would be rejected at another threshold."""
    return render(
        request,
        "results/parts/threshold.html",
        _threshold_context(request, workspace_or_private(request, pk)),
    )


@login_required
@require_http_methods(["GET", "HEAD", "POST"])
def scramble_test(request: UserRequest, pk: int) -> HttpResponse:
    """Start the scramble test on a POST. htmx gets its part of the page, and others a redirect."""
    experiment = workspace_or_private(request, pk)
    wants_part = "HX-Request" in request.headers
    # The part says itself why the test cannot start; a redirect would put a whole page in it.
    blocked = wants_part and guards.refusal(second_opinion.check_scramble, request.user, experiment)
    if request.method == "POST" and not blocked:
        second_opinion.start_scramble(actor=request.user, experiment=experiment)
    if not wants_part:
        return redirect(f"{reverse('second-opinion', args=[pk])}#scramble")
    return render(
        request, "results/parts/scramble.html", scramble_context(request.user, experiment)
    )


def scramble_context(viewer: User, experiment: Experiment) -> dict[str, Any]:
    """What `results/parts/scramble.html` needs: the present test, and why none can start."""
    scramble = {
        "test": second_opinion.scramble_of(experiment),
        "refusal": guards.refusal(second_opinion.check_scramble, viewer, experiment),
    }
    return {"experiment": experiment, "scramble": scramble}


def _threshold_context(request: HttpRequest, experiment: Experiment) -> dict[str, Any]:
    """The template variables for the threshold in the query; for the default, if that is bad."""
    form = ThresholdForm(request.GET)
    values = form.cleaned_data if form.is_valid() else {}
    trial = second_opinion.threshold_for(
        request.user, experiment, values.get("r1"), values.get("rule")
    )
    return {
        "trial": trial,
        "bad_threshold": bool(form.errors),
        "trial_sentence": opinion_tables.threshold_sentence(trial),
        "falling": opinion_tables.threshold_table(request, trial),
    }


urlpatterns = [
    path("experiments/<int:pk>/second-opinion/", page, name="second-opinion"),
    path("experiments/<int:pk>/second-opinion/threshold/", threshold, name="threshold"),
    path("experiments/<int:pk>/scramble-test/", scramble_test, name="scramble-test"),
]
