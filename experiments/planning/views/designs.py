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
from experiments.planning.services.facts import design_of, source_uses
from experiments.planning.views.forms import SheetForm, show_findings, text_area
from screening.ids import condition, plain_id
from screening.remarks import count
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
    """List the distinct SRCs or HRCs of `clips`, in order. `part` is "src" or "hrc"."""
    return list(dict.fromkeys(filter(None, (getattr(clip, part) for clip in clips))))


@login_required
@throttled(UploadThrottle)
def design(request: UserRequest, pk: int) -> HttpResponse:
    """Show the design's PVSs; on POST, register a design from a spreadsheet."""
    experiment, user = workspace(request, pk), request.user
    form = SheetForm(**bound(request))
    blocker = guards.refusal(designs.check_change, user, experiment)
    if blocker and form.is_bound:
        raise blocker

    def save(file: Any) -> None:
        findings = designs.import_design(actor=user, experiment=experiment, file=input_file(file))
        show_findings(request, findings)

    if carried_out(form, save):
        messages.success(request, "The design is registered.")
        return redirect("design", pk)
    stored, clips = design_of(experiment), designs.clips_of(experiment)
    sources = designs.source_names(user, experiment, clips)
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
        "from_votes_blocker": guards.refusal(designs.check_from_votes, user, experiment),
        "form": form,
    }
    return render(request, "planning/design.html", context)


class AxesForm(forms.Form):
    """The SRCs and HRCs that span the grid: those in the query, or else the design's."""

    srcs = forms.CharField(label="SRCs", max_length=5000, help_text="Like 1-8, or 1, 2, 5.")
    hrcs = forms.CharField(label="HRCs", max_length=5000, help_text="HRC 0 is the reference.")

    def __init__(self, query: Mapping[str, Any], design_ids: dict[str, list[str]]) -> None:
        data: Mapping[str, Any] | None = None
        if "srcs" in query:
            data = query
        elif all(design_ids.values()):
            data = {name: ", ".join(ids) for name, ids in design_ids.items()}
        super().__init__(data)
        self.design_ids = design_ids

    def clean(self) -> dict[str, Any]:
        """Turn both texts into lists of ids, and refuse a grid that is empty or too large."""
        axes = {
            name: _parse_ids(text, self.design_ids[name])
            for name, text in self.cleaned_data.items()
        }
        if len(axes) == 2 and not 0 < len(axes["srcs"]) * len(axes["hrcs"]) <= _MOST_CELLS:
            raise forms.ValidationError(
                f"A grid has 1 to {_MOST_CELLS:,} cells. Send a spreadsheet."
            )
        return axes


def _parse_ids(text: str, design_ids: list[str]) -> list[str]:
    """Expand a text such as "1-3, 7" into distinct ids.

    An id that the design already has is not taken for a range, and the design's own list, left as
    offered, is not split.
    """
    if text == ", ".join(design_ids):
        return design_ids
    ids: list[str] = []
    for part in filter(None, (part.strip() for part in re.split(r"[,;]", text))):
        span = re.fullmatch(r"([0-9]{1,3}) *[-–] *([0-9]{1,3})", part)
        numbers = range(int(span[1]), int(span[2]) + 1) if span and part not in design_ids else ()
        ids += [str(number) for number in numbers] or [part]
    return list({plain_id(one): one for one in ids}.values())


@login_required
def grid(request: UserRequest, pk: int) -> HttpResponse:
    """Ask for the SRCs and HRCs, then register the PVSs that are ticked in their grid."""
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
    ticked = set(request.POST.getlist("clips")) or _cells_in_design(cells, clips)
    rows = [
        (src, [(f"{r}-{c}", hrc, f"{r}-{c}" in ticked) for c, hrc in enumerate(hrcs)])
        for r, src in enumerate(srcs)
    ]
    return render(
        request, "planning/grid.html", context | {"form": form, "hrcs": hrcs, "rows": rows}
    )


def _cells_in_design(cells: Mapping[str, tuple[str, str]], clips: tuple[Stimulus, ...]) -> set[str]:
    """The keys of the cells that are among `clips`; all keys if there are no clips yet."""
    if not clips:
        return set(cells)
    present = {condition(clip) for clip in clips}
    return {key for key, cell in cells.items() if condition(Stimulus("", *cell)) in present}


class DetailsForm(forms.Form):
    """A design's format group, frame rate, training clips, sources and HRC descriptions."""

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
        uses = source_uses(experiment, clips)
        offered = [*known, *(use.source for use in uses.values())]
        titles = {source.pk: f"{source} ({source.pool.owner})" for source in offered}
        srcs = _ids(clips, "src")[:_MOST_FIELDS] if titles else []
        for src in srcs:
            field = forms.TypedChoiceField(
                label=f"Source of SRC {src}",
                choices=[("", "–"), *titles.items()],
                coerce=int,
                empty_value=None,
            )
            self._add(_field_name("src", src), field, uses[src].source_id if src in uses else "")
        for hrc in _ids(clips, "hrc")[:_MOST_FIELDS]:
            text = forms.CharField(label=f"How HRC {hrc} was made", widget=text_area(1))
            self._add(_field_name("hrc", hrc), text, stored.hrcs.get(hrc))

    def _add(self, name: str, field: forms.Field, value: object) -> None:
        field.required = False
        self.fields[name] = field
        self.initial[name] = value

    def clean(self) -> dict[str, Any]:
        """Gather the fields into the `Changes` that `designs.change_design` takes."""
        given = self.cleaned_data
        changes: dict[str, Any] = {"sources": {}, "hrcs": {}}
        for name, value in given.items():
            part, _, hex_id = name.partition("-")
            if hex_id:
                by_id = changes["sources" if part == "src" else "hrcs"]
                by_id[bytes.fromhex(hex_id).decode()] = value
            else:
                changes[name] = value
        lines = (line.strip() for line in given.get("training", "").splitlines())
        return changes | {"training": list(filter(None, lines))}


def _field_name(part: str, name: str) -> str:
    """Name the form field of one SRC or HRC, with its id in hexadecimal.

    Fields go by id, not by position, so that a design changed meanwhile cannot shift the values.
    """
    return f"{part}-{name.encode().hex()}"


@login_required
def details(request: UserRequest, pk: int) -> HttpResponse:
    """Let the owner or the ILG describe the design, beyond its PVSs."""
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
    """Add the clips of the group's common set that the design lacks."""
    designs.add_common_set(actor=request.user, experiment=workspace(request, pk))
    messages.success(request, "The common set is in the design.")
    return redirect("design", pk)


@login_required
@require_POST
def from_votes(request: UserRequest, pk: int) -> HttpResponse:
    """Register the PVSs that the votes list as the design."""
    made = designs.register_from_votes(actor=request.user, experiment=workspace(request, pk))
    messages.success(request, f"The design is the {count(len(made.clips), 'PVS')} of the votes.")
    return redirect("playlists" if "for_playlists" in request.POST else "design", pk)


urlpatterns = [
    path("experiments/<int:pk>/design/from-votes/", from_votes, name="design-from-votes"),
    path("experiments/<int:pk>/design/", design, name="design"),
    path("experiments/<int:pk>/design/grid/", grid, name="design-grid"),
    path("experiments/<int:pk>/design/details/", details, name="design-details"),
    path("experiments/<int:pk>/design/common-set/", add_common_set, name="design-common-set"),
]
