"""The pages on which a lab records its subjects' eye tests and sends side files."""

from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path, reverse
from django.views.decorators.http import require_POST

from accounts.guards import UserRequest
from accounts.throttles import UploadThrottle, throttled
from experiments.common import access, guards
from experiments.common.downloads import download
from experiments.common.lookups import workspace
from experiments.common.sent_files import input_file
from experiments.common.views.forms import bound, carried_out, form_page
from experiments.common.views.tables import Column, Table
from experiments.models import Experiment, State
from experiments.models.planning import SideFile, SubjectProfile
from experiments.planning import access as visible
from experiments.planning.lookups import in_experiment
from experiments.planning.services import profiles
from experiments.planning.services.facts import setups_of
from experiments.planning.views.experiments import is_open
from experiments.planning.views.forms import RecordForm, say
from screening.formats.writers import table_csv
from screening.planning.eligibility import fields_asked
from screening.planning.fields import Spec, described_values, specs
from screening.planning.records import SubjectRecord

_COLUMNS = (
    Column("subject", "Subject", link="link"),
    Column("lab", "Lab"),
    Column("status", "Eligibility", "status"),
    Column("why", "Why"),
    Column("votes", "Votes"),
)


class _SeveralFiles(forms.FileInput):
    allow_multiple_selected = True


class SideFilesForm(forms.Form):
    file = forms.Field(label="Side files, a zip of them, or a spreadsheet", widget=_SeveralFiles)


class SubjectForm(RecordForm):
    subject = forms.CharField(max_length=200, help_text="The id, as in the votes file.")


def _asked(experiment: Experiment, stated: dict[str, Any]) -> dict[str, Spec]:
    names = {*fields_asked(experiment.campaign.plan.requirements), *stated}
    return {name: spec for name, spec in specs(SubjectRecord).items() if name in names}


def _ask_for_lab(request: UserRequest, experiment: Experiment, form: forms.Form) -> None:
    """The ILG says whose subjects these are."""
    if access.is_ilg(request.user, experiment.campaign):
        labs = [setup.organisation for setup in setups_of(experiment, experiment.analysis.roster)]
        form.fields["lab"] = forms.ChoiceField(choices=[(lab.slug, lab.name) for lab in labs])


def _row(listed: profiles.Listed) -> dict[str, Any]:
    profile, failed, absent = (
        listed.profile,
        listed.eligibility.failed,
        listed.eligibility.not_stated,
    )
    status = "discarded" if listed.discarded else "not eligible" if failed else "met"
    kept = " (kept: the panel is large enough)" if failed and listed.has_votes else ""
    why = "; ".join(failed) + ("" if listed.discarded else kept)
    return {
        "subject": profile.subject_id,
        "link": reverse("subject-profile", args=[profile.pk]),
        "lab": profile.subject_lab or profile.organisation.name,
        "status": "not stated" if absent and not failed else status,
        "why": why or (f"Not stated: {', '.join(absent)}" if absent else ""),
        "votes": "received" if listed.has_votes else "none under this id",
    }


@login_required
@throttled(UploadThrottle)
def subjects(request: UserRequest, pk: int) -> HttpResponse:
    experiment, user = workspace(request, pk), request.user
    form = SideFilesForm(**bound(request))
    _ask_for_lab(request, experiment, form)

    def take(file: list[Any], lab: str | None = None) -> None:
        files = [input_file(one) for one in file]
        count, said = profiles.import_files(actor=user, experiment=experiment, files=files, lab=lab)
        messages.success(request, f"Files taken: {count}.")
        say(request, said)

    if carried_out(form, take):
        return redirect("subject-profiles", pk)
    listed = sorted(profiles.listed(user, experiment), key=lambda one: not one.eligibility.failed)
    context = {
        "experiment": experiment,
        "current_tab": "experiment-plan",
        "count": len(listed),
        "failing": sum(bool(one.eligibility.failed) for one in listed),
        "table": Table(request, "subjects", "Subjects' details", _COLUMNS, listed, _row),
        "files": visible.side_files(user, experiment),
        "is_ilg": access.is_ilg(user, experiment.campaign),
        "headings": _asked(experiment, {}).values(),
        "form": form if is_open(experiment) else None,
    }
    return render(request, "planning/subjects.html", context)


@login_required
def template(request: UserRequest, pk: int) -> HttpResponse:
    experiment = workspace(request, pk)
    header = ["Subject", *(spec.caption for spec in _asked(experiment, {}).values())]
    name = f"{experiment.code}_subjects.csv"
    return download(name, table_csv(header, []), "text/csv; charset=utf-8")


@login_required
def new_profile(request: UserRequest, pk: int) -> HttpResponse:
    experiment = workspace(request, pk)
    guards.require_state(experiment, State.COLLECTING)
    form = SubjectForm(_asked(experiment, {}), {}, **bound(request))
    _ask_for_lab(request, experiment, form)

    def save(subject: str, lab: str | None = None, **given: Any) -> None:
        values = {name: value for name, value in given.items() if value}
        profiles.state_subject(
            actor=request.user, experiment=experiment, subject=subject, values=values, lab=lab
        )

    return form_page(
        request,
        form,
        save,
        about=experiment,
        title="Record a subject",
        lead="Give no name. Only your lab and the ILG see these details.",
        button="Save the subject",
        done="The subject is saved.",
        back=reverse("subject-profiles", args=[pk]),
    )


@login_required
def profile(request: UserRequest, pk: int) -> HttpResponse:
    shown = in_experiment(request.user, SubjectProfile, pk)
    experiment = shown.experiment
    return form_page(
        request,
        RecordForm(_asked(experiment, shown.values), shown.values, **bound(request)),
        lambda **values: profiles.state_subject(
            actor=request.user,
            experiment=experiment,
            subject=shown.subject_id,
            label=shown.subject_lab,
            values=values,
            lab=shown.organisation.slug,
        ),
        about=experiment,
        title=str(shown),
        button="Save the subject",
        done="The subject is saved.",
        back=reverse("subject-profiles", args=[experiment.pk]),
        template="planning/profile.html",
        profile=shown,
        facts=described_values(shown.record),
        can_change=is_open(experiment),
    )


@login_required
@require_POST
def remove(request: UserRequest, pk: int, model: type[SubjectProfile | SideFile]) -> HttpResponse:
    row: Any = in_experiment(request.user, model, pk)
    profiles.remove(actor=request.user, row=row)
    messages.success(request, "It is removed.")
    return redirect("subject-profiles", row.experiment_id)


urlpatterns = [
    path("experiments/<int:pk>/subject-profiles/", subjects, name="subject-profiles"),
    path("experiments/<int:pk>/subject-profiles/new/", new_profile, name="subject-profile-new"),
    path("experiments/<int:pk>/subject-profiles/template/", template, name="subject-template"),
    path("subject-profiles/<int:pk>/", profile, name="subject-profile"),
    path("subject-profiles/<int:pk>/remove/", remove, {"model": SubjectProfile}, "profile-remove"),
    path("side-files/<int:pk>/remove/", remove, {"model": SideFile}, "side-file-remove"),
]
