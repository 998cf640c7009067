"""The page on which a lab drops factors, or takes them back."""

from typing import Any, cast

from django import forms
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.urls import path

from accounts.guards import UserRequest
from experiments.common.lookups import workspace_or_private
from experiments.common.views.forms import bound, form_page
from experiments.results.services import factors
from screening.remarks import listing


def described(factor: factors.Factor) -> str:
    """The `factor` with its first levels, as in "codec (old and new)"."""
    levels = "dropped" if factor.dropped else listing([str(level) for level in factor.levels])
    return f"{factor.name} ({levels})"


class FactorsForm(forms.Form):
    """A box for each factor. Ticks say what to drop, so one that arrives meanwhile is kept."""

    dropped = forms.MultipleChoiceField(
        label="Drop", required=False, widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, known: list[factors.Factor], **arguments: Any) -> None:
        super().__init__(initial={"dropped": [f.name for f in known if f.dropped]}, **arguments)
        field = cast(forms.MultipleChoiceField, self.fields["dropped"])
        field.choices = [(factor.name, described(factor)) for factor in known]


@login_required
def choose(request: UserRequest, pk: int) -> HttpResponse:
    """Show the factors, and on a POST drop those that are ticked."""
    experiment = workspace_or_private(request, pk)
    factors.check_drop(request.user, experiment)
    known = factors.factors_of(experiment)
    lead = "Factors describe the clips. They come from your files' columns"
    if experiment.campaign.is_private:
        lead += " or the clips' names. Drop one that is wrong."
    else:
        lead += ", the design or the clips' names, and are released with the scores. "
        lead += "Drop one that is wrong or must not be published."
    return form_page(
        request,
        FactorsForm(known, **bound(request)),
        lambda dropped: factors.drop(actor=request.user, experiment=experiment, dropped=dropped),
        about=experiment,
        title="Factors",
        button="Save",
        done="The factors are saved.",
        lead=lead if known else "There are none yet. Add a column for each to your file of votes.",
    )


urlpatterns = [path("experiments/<int:pk>/factors/", choose, name="factors")]
