"""An experiment's Plan tab, and its playlists."""

from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path, reverse

from accounts.guards import UserRequest
from experiments.common import access, guards
from experiments.common.lookups import workspace
from experiments.common.views.forms import bound, carried_out, form_page
from experiments.common.views.tables import Column, Table
from experiments.models import Experiment, State
from experiments.models.planning import LabSetup
from experiments.planning import access as visible
from experiments.planning.services import conformance, designs, displays, playlists
from experiments.planning.services.facts import design_of, setups_of
from experiments.planning.services.roles import labs_with_hidden_details
from experiments.planning.views.forms import RecordForm
from experiments.planning.views.panel_sizes import panel_size_context
from screening.planning.fields import described_values, specs
from screening.planning.playlist_options import Options

_COLUMNS = (
    Column("subject", "Subject", "number"),
    Column("order", "Order", "number"),
    Column("sessions", "Sessions", "number"),
    Column("minutes", "Minutes", "number"),
    Column("opening", "After training, begins with"),
)


def is_changeable(experiment: Experiment) -> bool:
    """Whether the experiment is collecting, in a campaign that is not closed."""
    return not guards.refusal(guards.require_state, experiment, State.COLLECTING)


@login_required
def plan(request: UserRequest, pk: int) -> HttpResponse:
    """Show the Plan tab: the conformance list, design, set-ups, subjects and playlists."""
    experiment, user = workspace(request, pk), request.user
    is_ilg = access.is_ilg(user, experiment.campaign)
    changeable = is_changeable(experiment)

    def lab_context(setup: LabSetup) -> dict[str, Any]:
        can_change = changeable and (is_ilg or setup.organisation == user.organisation)
        return {
            "setup": setup,
            "facts": described_values(setup.record),
            "can_change": can_change,
            "can_announce": can_change and not guards.refusal(displays.require_announceable, setup),
        }

    playlist_set = experiment.playlistsets.first()
    context = {
        "experiment": experiment,
        "conformance": conformance.current_list(experiment),
        "design": design_of(experiment),
        "pvss": len(designs.clips_of(experiment)),
        "labs": [lab_context(setup) for setup in setups_of(experiment, experiment.analysis.roster)],
        "details_kept_by": labs_with_hidden_details(user, experiment),
        "profiles": visible.subject_profiles(user, experiment).count(),
        "playlists": len(playlist_set.playlists) if playlist_set else 0,
        "panel_size": panel_size_context(request, experiment),
    }
    return render(request, "planning/experiment.html", context)


class OptionsForm(RecordForm):
    """How many playlists to make, and with which options."""

    subjects = forms.IntegerField(min_value=1, max_value=1000)


class MoreForm(forms.Form):
    """How many playlists to add."""

    subjects = forms.IntegerField(label="Further subjects", min_value=1, max_value=1000)


@login_required
def playlists_page(request: UserRequest, pk: int) -> HttpResponse:
    """List the playlists; on POST, add more."""
    experiment = workspace(request, pk)
    playlist_set = experiment.playlistsets.first()
    adaptive = playlist_set is not None and playlist_set.pair_design == "adaptive"
    needed = experiment.analysis.to_book if experiment.analysis.vote_count and not adaptive else 1
    form = MoreForm(initial={"subjects": needed or 1}, **bound(request))
    if carried_out(
        form, partial(playlists.add_playlists, actor=request.user, experiment=experiment)
    ):
        messages.success(request, "The playlists are added. The earlier ones are unchanged.")
        return redirect("playlists", pk)
    rows = [
        {
            "subject": playlist.subject,
            "order": playlist.order,
            "sessions": len(playlist.sessions),
            "minutes": sum(playlist.minutes),
            "opening": ", ".join(" and ".join(trial[:2]) for trial in playlist.trials[:2]) + ", …",
        }
        for playlist in (playlist_set.playlists if playlist_set else ())
    ]
    context = {
        "experiment": experiment,
        "current_tab": "experiment-plan",
        "made": playlist_set,
        "adaptive": adaptive,
        "orders": len({row["order"] for row in rows}),
        "remarks": [finding.to_json() for finding in playlists.remarks(playlist_set)]
        if playlist_set
        else [],
        "table": Table(request, "lists", "Playlists", _COLUMNS, rows),
        "blocker": guards.refusal(playlists.check_make, experiment),
        "voted_pvss": 0 if design_of(experiment).clips else len(designs.clips_to_show(experiment)),
        "can_register": not guards.refusal(designs.check_from_votes, request.user, experiment),
        "form": form if is_changeable(experiment) else None,
    }
    return render(request, "planning/playlists.html", context)


@login_required
def new_playlists(request: UserRequest, pk: int) -> HttpResponse:
    """Ask for the options, and make the playlists afresh."""
    experiment = workspace(request, pk)
    playlists.check_make(experiment)
    asked = specs(Options)
    if experiment.method != "2afc":
        del asked["pair_design"]
    recipe = Options().recipe(experiment.method, experiment.campaign.plan.requirements)
    defaults = vars(Options()) | vars(recipe)
    initial = {"subjects": experiment.analysis.to_book or 1}
    return form_page(
        request,
        OptionsForm(asked, defaults, initial=initial, **bound(request)),
        lambda subjects, **options: playlists.make_playlists(
            actor=request.user, experiment=experiment, subjects=subjects, options=options
        ),
        about=experiment,
        title="Make playlists",
        lead="Neighbouring clips share neither SRC nor HRC, as far as the design allows.",
        button="Make the playlists",
        done="The playlists are ready.",
        back=reverse("playlists", args=[pk]),
    )


urlpatterns = [
    path("experiments/<int:pk>/plan/", plan, name="experiment-plan"),
    path("experiments/<int:pk>/playlists/", playlists_page, name="playlists"),
    path("experiments/<int:pk>/playlists/new/", new_playlists, name="playlists-new"),
]
