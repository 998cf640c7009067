"""The part of an experiment's Plan tab that says how many subjects it needs."""

from functools import partial
from typing import Any

from django import forms

from accounts.guards import UserRequest
from experiments.common.views.forms import carried_out
from experiments.models import Experiment
from experiments.planning.services import panel_sizes
from screening.conclusions.power import BETWEEN, POWER
from screening.remarks import sentence


class PanelSizeForm(forms.Form):
    """The difference to show, and where its SD comes from."""

    difference = forms.FloatField(
        label="Difference to show", help_text="The smallest that matters, in points of the scale."
    )
    votes_of = forms.TypedChoiceField(
        label="Take the SD from", coerce=int, empty_value=None, required=False
    )
    sd = forms.FloatField(
        label="Your own SD",
        required=False,
        help_text="Of a subject's difference between the two, not of the votes. "
        "In VQEG's HD1 test it is 0.85, on 1 to 5.",
    )
    between = forms.ChoiceField(
        label="What you compare",
        choices=[(name, sentence(words)) for name, words in BETWEEN.items()],
        required=False,
        help_text="It decides which SD the votes give.",
    )
    comparisons = forms.IntegerField(
        initial=1, help_text="How many you plan. They share the 5% of false alarms."
    )
    power = forms.FloatField(initial=POWER, help_text="The chance of showing the difference.")

    def __init__(self, sources: dict[int, str], **options: Any) -> None:
        super().__init__(**options)
        if not sources:
            del self.fields["votes_of"], self.fields["between"]
            self.fields["sd"].required, self.fields["sd"].label = True, "SD"
            return
        choices = self.fields["votes_of"]
        assert isinstance(choices, forms.ChoiceField)
        choices.choices, choices.initial = list(sources.items()), next(iter(sources))
        choices.help_text = "Unless you state your own."

    def clean(self) -> dict[str, Any]:
        """Leave out what is blank, and let a stated SD overrule the choice of votes."""
        given = {key: value for key, value in self.cleaned_data.items() if value not in ("", None)}
        if "sd" in given:
            given.pop("votes_of", None)
        return given


def panel_size_context(request: UserRequest, experiment: Experiment) -> dict[str, Any] | None:
    """The `form` and, once the address asks, its `answer`. None under 2AFC, which has no SD."""
    if experiment.method == "2afc":
        return None
    sources = {
        source.pk: _source_name(source, experiment)
        for source in panel_sizes.sd_sources(request.user, experiment)
    }
    form = PanelSizeForm(sources, data=request.GET if "difference" in request.GET else None)
    answer = carried_out(form, partial(panel_sizes.panel_size, request.user, experiment))
    return {"form": form, "answer": answer, "source": answer and sources.get(answer["votes_of"])}


def _source_name(source: Experiment, experiment: Experiment) -> str:
    if source == experiment:
        return "This experiment's votes"
    where = "" if source.campaign == experiment.campaign else f" of {source.campaign}"
    return f"{'Pilot ' if source.pilot else ''}{source.code}{where}"
