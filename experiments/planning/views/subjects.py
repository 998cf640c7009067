"""The pages on which a lab records its subjects' eye tests and sends side files."""

from collections.abc import Callable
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
from experiments.common.errors import Invalid, Question
from experiments.common.lookups import workspace
from experiments.common.sent_files import input_file
from experiments.common.views.forms import bound, carried_out, form_page
from experiments.common.views.tables import Column, Table
from experiments.models import Experiment, State
from experiments.models.planning import SideFile, SubjectProfile
from experiments.planning import access as visible
from experiments.planning.lookups import experiment_row
from experiments.planning.services import profiles
from experiments.planning.services.facts import setups_of
from experiments.planning.services.roles import labs_with_hidden_details, running_labs
from experiments.planning.views.experiments import is_changeable
from experiments.planning.views.forms import RecordForm, show_findings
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
    """One or more side files to upload."""

    file = forms.Field(label="Side files, a zip of them, or a spreadsheet", widget=_SeveralFiles)


class SubjectForm(RecordForm):
    """A new subject's id and details."""

    subject = forms.CharField(max_length=200, help_text="The id, as in the votes file.")


def _subject_specs(experiment: Experiment, stated: dict[str, Any]) -> dict[str, Spec]:
    """The fields of a subject to show: those that the plan asks for, and any in `stated`."""
    names = {*fields_asked(experiment.campaign.plan.requirements), *stated}
    return {name: spec for name, spec in specs(SubjectRecord).items() if name in names}


def _ask_for_lab(request: UserRequest, experiment: Experiment, form: forms.Form) -> None:
    """Add a field in which the ILG says whose subjects these are. Others get none."""
    if access.is_ilg(request.user, experiment.campaign):
        labs = [setup.organisation for setup in setups_of(experiment, experiment.analysis.roster)]
        form.fields["lab"] = forms.ChoiceField(choices=[(lab.slug, lab.name) for lab in labs])


def _asking_who(form: forms.Form, save: Callable[..., Any]) -> Callable[..., Any]:
    """Wrap a form's action, so that its `Question` becomes a field whose answer it then gets."""

    def action(**values: Any) -> Any:
        try:
            return save(same_as=form.data.get("same_as", "").split(), **values)
        except Question as question:
            answers = [(" ".join(one.options["same_as"]), one.label) for one in question.choices]
            form.fields["same_as"] = forms.ChoiceField(
                label="Who is meant",
                choices=answers,
                widget=forms.RadioSelect,
                help_text="Then choose the files again, and send them." if form.files else "",
            )
            form.order_fields(["subject", "same_as"])
            raise Invalid(same_as=question.detail) from None

    return action


def _row(entry: profiles.ProfileStatus) -> dict[str, Any]:
    profile = entry.profile
    return {
        "subject": profile.subject_id,
        "link": reverse("subject-profile", args=[profile.pk]),
        "lab": profile.subject_lab or profile.organisation.name,
        "status": _status(entry),
        "why": _explanation(entry),
        "votes": "received" if entry.has_votes else "none under this id",
    }


def _status(entry: profiles.ProfileStatus) -> str:
    failed = entry.eligibility.failed
    if entry.eligibility.not_stated and not failed:
        return "not stated"
    if entry.discarded:
        return "discarded"
    return "not eligible" if failed else "met"


def _explanation(entry: profiles.ProfileStatus) -> str:
    if failed := entry.eligibility.failed:
        kept = entry.has_votes and not entry.discarded
        return "; ".join(failed) + (" (kept: the panel is large enough)" if kept else "")
    not_stated = entry.eligibility.not_stated
    return f"Not stated: {', '.join(not_stated)}" if not_stated else ""


@login_required
@throttled(UploadThrottle)
def subjects(request: UserRequest, pk: int) -> HttpResponse:
    """List the subjects' profiles, the ineligible first, and the side files; on POST, take more."""
    experiment, user = workspace(request, pk), request.user
    form = SideFilesForm(**bound(request))
    _ask_for_lab(request, experiment, form)

    def save(file: list[Any], same_as: list[str], lab: str | None = None) -> None:
        files = [input_file(one) for one in file]
        count, findings = profiles.import_files(
            actor=user, experiment=experiment, files=files, lab=lab, same_as=same_as
        )
        messages.success(request, f"Files taken: {count}.")
        show_findings(request, findings)

    if carried_out(form, _asking_who(form, save)):
        return redirect("subject-profiles", pk)
    entries = sorted(
        profiles.with_status(user, experiment), key=lambda one: not one.eligibility.failed
    )
    context = {
        "experiment": experiment,
        "current_tab": "experiment-plan",
        "details_kept_by": labs_with_hidden_details(user, experiment),
        "runs_viewers": user.organisation in running_labs(experiment),
        "count": len(entries),
        "failing": sum(bool(one.eligibility.failed) for one in entries),
        "table": Table(request, "subjects", "Subjects' details", _COLUMNS, entries, _row),
        "files": visible.side_files(user, experiment),
        "is_ilg": access.is_ilg(user, experiment.campaign),
        "headings": _subject_specs(experiment, {}).values(),
        "form": form if is_changeable(experiment) else None,
    }
    return render(request, "planning/subjects.html", context)


@login_required
def template(request: UserRequest, pk: int) -> HttpResponse:
    """Download a blank sheet of subjects."""
    experiment = workspace(request, pk)
    header = ["Subject", *(spec.caption for spec in _subject_specs(experiment, {}).values())]
    name = f"{experiment.code}_subjects.csv"
    return download(name, table_csv(header, []), "text/csv; charset=utf-8")


@login_required
def new_profile(request: UserRequest, pk: int) -> HttpResponse:
    """Let a lab record one subject's details."""
    experiment = workspace(request, pk)
    guards.require_state(experiment, State.COLLECTING)
    form = SubjectForm(_subject_specs(experiment, {}), {}, **bound(request))
    _ask_for_lab(request, experiment, form)

    def save(subject: str, same_as: list[str], lab: str | None = None, **given: Any) -> None:
        values = {name: value for name, value in given.items() if value}
        profiles.state_subject(
            actor=request.user,
            experiment=experiment,
            subject=subject,
            values=values,
            lab=lab,
            same_as=same_as,
        )

    return form_page(
        request,
        form,
        _asking_who(form, save),
        about=experiment,
        title="Record a subject",
        lead="Give no name. Only your lab and the ILG see these details.",
        button="Save the subject",
        done="The subject is saved.",
        back=reverse("subject-profiles", args=[pk]),
    )


@login_required
def profile(request: UserRequest, pk: int) -> HttpResponse:
    """Show and edit one subject's details."""
    shown = experiment_row(request.user, SubjectProfile, pk)
    experiment = shown.experiment
    form = RecordForm(_subject_specs(experiment, shown.values), shown.values, **bound(request))

    def save(same_as: list[str], **values: Any) -> None:
        profiles.edit(actor=request.user, profile=shown, values=values, same_as=same_as)

    return form_page(
        request,
        form,
        _asking_who(form, save),
        about=experiment,
        title=str(shown),
        button="Save the subject",
        done="The subject is saved.",
        back=reverse("subject-profiles", args=[experiment.pk]),
        template="planning/profile.html",
        profile=shown,
        facts=described_values(shown.record),
        can_change=is_changeable(experiment),
    )


@login_required
@require_POST
def remove(request: UserRequest, pk: int, model: type[SubjectProfile | SideFile]) -> HttpResponse:
    """Remove a subject's profile or a side file, as the route's `model` says."""
    row: Any = experiment_row(request.user, model, pk)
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
