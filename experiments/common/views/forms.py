"""What the pages share: running a form."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from experiments.common.errors import Conflict, Invalid
from experiments.models import Campaign, Experiment


class ReasonForm(forms.Form):
    reason = forms.CharField(widget=forms.Textarea({"rows": 3}), max_length=5000)


def bound(request: HttpRequest) -> dict[str, Any]:
    """Arguments that bind a form when the request is a POST, even an empty one."""
    return {"data": request.POST, "files": request.FILES} if request.method == "POST" else {}


def told(whom: str) -> str:
    if settings.SENDS_MAIL:
        return f"A mail goes to {whom}."
    return f"This portal sends no mail, so tell {whom} yourself."


def carried_out(form: forms.BaseForm, action: Callable[..., Any]) -> Any:
    """Call `action` with a valid form's values. Falsy if the form, or the service, refuses."""
    if not form.is_valid():
        return None
    try:
        return action(**form.cleaned_data) or True
    except Invalid as invalid:
        for field, texts in invalid.fields.items():
            form.add_error(field if field in form.fields else None, texts[0])
    except Conflict as conflict:
        form.add_error(None, conflict.detail)
    return None


def form_page(
    request: HttpRequest,
    form: forms.BaseForm,
    action: Callable[..., Any],
    *,
    about: Experiment | Campaign,
    title: str,
    button: str,
    done: str,
    lead: str = "",
    back: str = "",
    template: str = "form.html",
    **context: Any,
) -> HttpResponse:
    """A page of one form. Success leads `back`, or else to what `action` returns, or to `about`."""
    if result := carried_out(form, action):
        messages.success(request, done)
        return redirect(back or (result if hasattr(result, "get_absolute_url") else about))
    experiment = about if isinstance(about, Experiment) else None
    page = {"form": form, "title": title, "lead": lead, "button": button}
    place = {"experiment": experiment, "campaign": experiment.campaign if experiment else about}
    back = back or about.get_absolute_url()
    return render(request, template, page | place | context | {"back": back})
