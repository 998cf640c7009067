"""Binding a form, passing its values to a service, and showing it as a page."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from experiments.common.errors import Conflict, Invalid
from experiments.common.views.tags import with_help
from experiments.models import Campaign, Experiment


class ReasonForm(forms.Form):
    """A form that asks only for a reason."""

    reason = forms.CharField(widget=forms.Textarea({"rows": 3}), max_length=5000)


def bound(request: HttpRequest) -> dict[str, Any]:
    """The arguments that bind a form to a POST, even an empty one. Other requests give none."""
    return {"data": request.POST, "files": request.FILES} if request.method == "POST" else {}


def told(whom: str) -> str:
    """A sentence that says whether `whom`, such as "the lab", gets a mail or must be told."""
    if settings.SENDS_MAIL:
        return f"A mail goes to {whom}."
    return f"This portal sends no mail, so tell {whom} yourself."


def carried_out(form: forms.BaseForm, action: Callable[..., Any]) -> Any:
    """Validate the form, and call `action` with its values as keyword arguments.

    If `action` raises `Invalid` or `Conflict`, that becomes an error of the form.

    Returns:
        What `action` returned, or True if that was falsy. None if the form is unbound or
        invalid, or `action` refused.
    """
    if not form.is_valid():
        return None
    try:
        return action(**form.cleaned_data) or True
    except Invalid as invalid:
        for field, texts in invalid.fields.items():
            text = with_help(texts[0], invalid.finding_codes)
            form.add_error(field if field in form.fields else None, text)
    except Conflict as conflict:
        form.add_error(None, with_help(conflict.detail, conflict.finding_codes))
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
    """Show a page of one form, or run its action and redirect if it was validly submitted.

    Args:
        request: A GET to show the form, or the POST that it is bound to.
        form: The form, made with `**bound(request)`.
        action: Called with the form's values as keyword arguments.
        about: The experiment or campaign that the page belongs to.
        title: The page's heading.
        button: The label of the submit button.
        done: The message shown after success.
        lead: A paragraph above the form.
        back: The address to go to after success or cancelling. Without it, success leads to the
            page of what `action` returns, if it has one, and all else to that of `about`.
        template: The template to render.
        **context: More variables for the template.
    """
    if result := carried_out(form, action):
        messages.success(request, done)
        destination = result if hasattr(result, "get_absolute_url") else about
        return redirect(back or destination)
    experiment = about if isinstance(about, Experiment) else None
    page = {"form": form, "title": title, "lead": lead, "button": button}
    place = {"experiment": experiment, "campaign": experiment.campaign if experiment else about}
    back = back or about.get_absolute_url()
    return render(request, template, page | place | context | {"back": back})
