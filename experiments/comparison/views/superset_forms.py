"""The forms that propose, revise and approve a superset."""

from collections.abc import Sequence
from typing import Any

from django import forms

from experiments.comparison.services import sources
from experiments.comparison.services.choices import Choices
from experiments.models import Dataset
from screening.labs.clips import comma_list
from screening.labs.recipe import LeftOut
from screening.methods import METHODS


class SupersetForm(forms.Form):
    """Asks for a superset's sources, out of `candidates`, and for how to pool them.

    For a revision, `start` fills it in, with each source's newest version in place of a corrected
    one. The code is then not asked for.
    """

    code = forms.CharField(max_length=40, help_text="Names the dataset, such as HDTV.")
    title = forms.CharField(max_length=200)
    sources = forms.MultipleChoiceField(
        label="Experiments",
        widget=forms.CheckboxSelectMultiple,
        help_text="Two or more, of one format group and method.",
    )
    common_src = forms.CharField(
        label="SRCs of the common set",
        required=False,
        max_length=1000,
        help_text="Such as 11, 12, 13, 14. Leave it empty where the common set is settled.",
    )
    keep = forms.ChoiceField(label="Keep the common clips of", required=False)
    score = forms.ChoiceField(
        required=False, choices=[("", "The method's result"), ("dmos", "DMOS"), ("mos", "MOS")]
    )
    dimension = forms.ChoiceField(required=False, help_text="A superset holds one.")

    def __init__(self, candidates: Sequence[Dataset], start: Choices | None, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.candidates, self.start = candidates, start
        self._set_options("sources", [(str(each.pk), _source_label(each)) for each in candidates])
        codes = [(each.code, each.code) for each in candidates]
        self._set_options("keep", [("", "The experiment that fits best"), *codes])
        dimensions = {name for each in candidates for name in _dimensions(each)}
        self._set_options(
            "dimension", [("", "None"), *((name, name) for name in sorted(dimensions))]
        )
        if not dimensions:
            del self.fields["dimension"]
        if start:
            del self.fields["code"]
            pooled = {each.experiment_id for each in start.sources}
            self.initial = vars(start) | {
                "sources": [str(each.pk) for each in candidates if each.experiment_id in pooled],
                "common_src": ", ".join(start.common_src),
            }

    def _set_options(self, name: str, choices: list[tuple[str, str]]) -> None:
        field = self.fields[name]
        assert isinstance(field, forms.ChoiceField)
        field.choices = choices

    @property
    def choices(self) -> Choices:
        """The valid form as choices. Clips stay left out while their experiment stays in."""
        values = self.cleaned_data
        chosen = [each for each in self.candidates if str(each.pk) in values["sources"]]
        codes = {each.code for each in chosen}
        left_out = self.start.leave_out if self.start else ()
        return Choices(
            title=values["title"],
            sources=chosen,
            common_src=comma_list(values["common_src"]),
            keep=values["keep"],
            leave_out=[clip for clip in left_out if clip.experiment in codes],
            score=values["score"],
            dimension=values.get("dimension"),
        )


class LeaveOutForm(forms.Form):
    """Asks which clip of a superset's sources to leave out, and why."""

    experiment = forms.ChoiceField()
    src = forms.CharField(label="SRC", max_length=200)
    hrc = forms.CharField(label="HRC", max_length=200)
    reason = forms.CharField(max_length=1000, help_text="The release states it.")

    def __init__(self, made_from: Sequence[Dataset], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        codes = [(each.code, each.code) for each in made_from]
        self.fields["experiment"] = forms.ChoiceField(choices=codes)

    @property
    def clip(self) -> LeftOut:
        """The clip that the valid form names, with the reason."""
        return LeftOut(**self.cleaned_data)


class ApprovalForm(forms.Form):
    """Carries the digest of the superset as the approver saw it, and their comment."""

    digest = forms.CharField(widget=forms.HiddenInput)
    comment = forms.CharField(
        required=False,
        max_length=5000,
        widget=forms.Textarea({"rows": 2}),
        help_text="Optional. The release states it.",
    )


def _dimensions(dataset: Dataset) -> list[str]:
    return [each["name"] for each in sources.analysis_of(dataset).result["dimensions"]]


def _source_label(dataset: Dataset) -> str:
    analysis = sources.analysis_of(dataset)
    kind = filter(None, (sources.format_group(analysis), METHODS[analysis.settings.method].title))
    return f"{dataset}: {dataset.title} ({', '.join(kind)})"
