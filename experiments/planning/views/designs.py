"""The pages of an experiment's design."""

import re
from collections.abc import Mapping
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
from experiments.common import guards
from experiments.common.lookups import workspace
from experiments.common.sent_files import input_file
from experiments.common.views.forms import bound, carried_out, form_page
from experiments.common.views.tables import Column, Table
from experiments.models import Experiment
from experiments.planning import access as visible
from experiments.planning.services import conformance, designs
from experiments.planning.services.facts import design_of, uses_of
from experiments.planning.views.forms import SheetForm, say, text_area
from screening.ids import condition, plain_id
from screening.votes import Stimulus

# Past these, a spreadsheet serves better than a page.
_MOST_CELLS = 2500
_MOST_FIELDS = 100
_COLUMNS = (
    Column("pvs", "PVS"),
    Column("src", "SRC"),
    Column("source", "Source"),
    Column("hrc", "HRC"),
    Column("description", "Processing"),
)


def _ids(clips: tuple[Stimulus, ...], part: str) -> list[str]:
    return list(dict.fromkeys(filter(None, (getattr(clip, part) for clip in clips))))


@login_required
@throttled(UploadThrottle)
def design(request: UserRequest, pk: int) -> HttpResponse:
    experiment, user = workspace(request, pk), request.user
    form, blocker = (
        SheetForm(**bound(request)),
        guards.refusal(designs.check_change, user, experiment),
    )
    if blocker and form.is_bound:
        raise blocker

    def take(file: Any) -> None:
        say(
            request, designs.import_design(actor=user, experiment=experiment, file=input_file(file))
        )

    if carried_out(form, take):
        messages.success(request, "The design is registered.")
        return redirect("design", pk)
    stored, clips = design_of(experiment), designs.clips_of(experiment)
    sources = {src: use.source.name for src, use in uses_of(experiment, clips).items()}
    hrcs = conformance.hrc_descriptions(stored, clips)
    rows = [
        row | {"source": sources.get(row["src"]), "description": hrcs.get(row["hrc"])}
        for row in conformance.clips_json(clips)
    ]
    columns = [column for column in _COLUMNS if any(row[column.key] for row in rows)]
    context = {
        "experiment": experiment,
        "current_tab": "experiment-plan",
        "design": stored,
        "size": {"pvss": len(clips), "srcs": len(_ids(clips, "src")), "hrcs": len(hrcs)},
        "table": Table(request, "pvss", "The design's PVSs", columns, rows),
        "absent": len(designs.absent_common_clips(stored)),
        "blocker": blocker,
        "form": form,
    }
    return render(request, "planning/design.html", context)


class AxesForm(forms.Form):
    srcs = forms.CharField(label="SRCs", max_length=5000, help_text="Like 1-8, or 1, 2, 5.")
    hrcs = forms.CharField(label="HRCs", max_length=5000, help_text="HRC 0 is the reference.")

    def __init__(self, asked: Mapping[str, Any], held: dict[str, list[str]]) -> None:
        listed = {name: ", ".join(ids) for name, ids in held.items()}
        super().__init__(asked if "srcs" in asked else listed if all(held.values()) else None)
        self.held = held

    def clean(self) -> dict[str, Any]:
        axes = {name: _expanded(text, self.held[name]) for name, text in self.cleaned_data.items()}
        if len(axes) == 2 and not 0 < len(axes["srcs"]) * len(axes["hrcs"]) <= _MOST_CELLS:
            raise forms.ValidationError(
                f"A grid has 1 to {_MOST_CELLS:,} cells. Send a spreadsheet."
            )
        return axes


def _expanded(text: str, held: list[str]) -> list[str]:
    """An id that the design already has is never taken for a range or a list."""
    if text == ", ".join(held):
        return held
    ids: list[str] = []
    for part in filter(None, (part.strip() for part in re.split(r"[,;]", text))):
        span = re.fullmatch(r"([0-9]{1,3}) *[-–] *([0-9]{1,3})", part)
        numbers = range(int(span[1]), int(span[2]) + 1) if span and part not in held else ()
        ids += [str(number) for number in numbers] or [part]
    return list({plain_id(one): one for one in ids}.values())


@login_required
def grid(request: UserRequest, pk: int) -> HttpResponse:
    experiment = workspace(request, pk)
    designs.check_change(request.user, experiment)
    clips = designs.clips_of(experiment)
    axes = AxesForm(request.GET, {"srcs": _ids(clips, "src"), "hrcs": _ids(clips, "hrc")})
    context = {"experiment": experiment, "current_tab": "experiment-plan", "axes": axes}
    if not axes.is_valid():
        return render(request, "planning/grid.html", context)
    srcs, hrcs = axes.cleaned_data["srcs"], axes.cleaned_data["hrcs"]
    cells = {f"{r}-{c}": (src, hrc) for r, src in enumerate(srcs) for c, hrc in enumerate(hrcs)}
    form = forms.Form(**bound(request))
    form.fields["clips"] = forms.MultipleChoiceField(
        choices=[(key, key) for key in cells], error_messages={"required": "Tick at least one PVS."}
    )

    def save(clips: list[str]) -> None:
        ticked = [cells[key] for key in clips]
        designs.set_grid(actor=request.user, experiment=experiment, cells=ticked)

    if carried_out(form, save):
        messages.success(request, "The design is registered.")
        return redirect("design", pk)
    present = {condition(clip) for clip in clips}
    ticked = set(request.POST.getlist("clips")) or {
        key for key, cell in cells.items() if not clips or condition(Stimulus("", *cell)) in present
    }
    rows = [
        (src, [(f"{r}-{c}", hrc, f"{r}-{c}" in ticked) for c, hrc in enumerate(hrcs)])
        for r, src in enumerate(srcs)
    ]
    return render(
        request, "planning/grid.html", context | {"form": form, "hrcs": hrcs, "rows": rows}
    )


class DetailsForm(forms.Form):
    template_name = "planning/parts/paired_form.html"

    frame_rate = forms.FloatField(
        label="Display frame rate (fps)", min_value=1, max_value=1000, required=False
    )
    training = forms.CharField(
        label="Training clips",
        help_text="One per line. They open each playlist, and votes on them are left out.",
        widget=text_area(),
        max_length=10_000,
        required=False,
    )

    def __init__(self, experiment: Experiment, **more: Any) -> None:
        super().__init__(**more)
        stored, clips = design_of(experiment), designs.clips_of(experiment)
        self.initial = {"frame_rate": stored.frame_rate, "training": "\n".join(stored.training)}
        if groups := experiment.campaign.plan.requirements.format_groups:
            choices = [("", "–"), *((name, name) for name in groups)]
            self._add("format_group", forms.ChoiceField(choices=choices), stored.format_group)
            self.order_fields(["format_group"])
        known = visible.sources_known_to(experiment.owner, experiment.campaign)
        uses = uses_of(experiment, clips)
        pool = {s.pk: f"{s} ({s.pool.owner})" for s in (*known, *(u.source for u in uses.values()))}
        for src in _ids(clips, "src")[:_MOST_FIELDS] if pool else ():
            field = forms.TypedChoiceField(
                label=f"Source of SRC {src}",
                choices=[("", "–"), *pool.items()],
                coerce=int,
                empty_value=None,
            )
            self._add(_key("src", src), field, uses[src].source_id if src in uses else "")
        for hrc in _ids(clips, "hrc")[:_MOST_FIELDS]:
            text = forms.CharField(label=f"How HRC {hrc} was made", widget=text_area(1))
            self._add(_key("hrc", hrc), text, stored.hrcs.get(hrc))

    def _add(self, name: str, field: forms.Field, value: object) -> None:
        field.required = False
        self.fields[name] = field
        self.initial[name] = value

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        changes: dict[str, Any] = {"sources": {}, "hrcs": {}}
        for name, value in given.items():
            part, _, code = name.partition("-")
            if code:
                changes["sources" if part == "src" else "hrcs"][bytes.fromhex(code).decode()] = (
                    value
                )
            else:
                changes[name] = value
        lines = (line.strip() for line in given.get("training", "").splitlines())
        return changes | {"training": list(filter(None, lines))}


def _key(part: str, name: str) -> str:
    """By id, not by position, so that a design changed meanwhile cannot shift the values."""
    return f"{part}-{name.encode().hex()}"


@login_required
def details(request: UserRequest, pk: int) -> HttpResponse:
    experiment = workspace(request, pk)
    designs.check_change(request.user, experiment)
    return form_page(
        request,
        DetailsForm(experiment, **bound(request)),
        lambda **given: designs.change_design(actor=request.user, experiment=experiment, **given),
        about=experiment,
        title="Describe the design",
        lead=f"All of this is optional. Past {_MOST_FIELDS} SRCs or HRCs, use the spreadsheet.",
        button="Save",
        done="The design is saved.",
        back=reverse("design", args=[pk]),
    )


@login_required
@require_POST
def add_common_set(request: UserRequest, pk: int) -> HttpResponse:
    designs.add_common_set(actor=request.user, experiment=workspace(request, pk))
    messages.success(request, "The common set is in the design.")
    return redirect("design", pk)


urlpatterns = [
    path("experiments/<int:pk>/design/", design, name="design"),
    path("experiments/<int:pk>/design/grid/", grid, name="design-grid"),
    path("experiments/<int:pk>/design/details/", details, name="design-details"),
    path("experiments/<int:pk>/design/common-set/", add_common_set, name="design-common-set"),
]
