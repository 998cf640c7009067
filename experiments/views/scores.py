"""An experiment's scores per PVS, HRC or SRC."""

from typing import Any

from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path

from experiments import charts
from experiments.lookups import workspace
from experiments.views.listings import GROUPINGS, score_table
from screening.scores import ESTIMATORS
from vqeg_portal.accounts.guards import UserRequest


@login_required
def scores(request: UserRequest, pk: int) -> HttpResponse:
    experiment = workspace(request, pk)
    result = experiment.analysis.result
    groupings = {name: title for name, title in GROUPINGS.items() if result[name]}
    grouping: Any = request.GET["per"] if request.GET.get("per") in groupings else "stimuli"
    context = {
        "experiment": experiment,
        "result": result,
        "estimator": ESTIMATORS[result["estimator"]].title,
        "groupings": groupings,
        "grouping": grouping,
        "chart": charts.scores_with_intervals(result, of=grouping),
        "scores": score_table(request, result, grouping),
    }
    return render(request, "experiments/scores.html", context)


urlpatterns = [path("experiments/<int:pk>/scores/", scores, name="scores")]
