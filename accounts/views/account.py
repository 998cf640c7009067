"""A user's own profile and API tokens."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from accounts import services
from accounts.forms import ProfileForm, TokenForm
from accounts.guards import UserRequest


@login_required
def account(request: UserRequest) -> HttpResponse:
    """Show the user's profile and API tokens. A POST saves the profile."""
    form = ProfileForm(request.POST or None, instance=request.user)
    if not form.is_valid():
        return _account_page(request, profile_form=form)
    # Saving every column could undo a removal that happened meanwhile.
    form.save(commit=False).save(update_fields=form.Meta.fields)
    messages.success(request, "Your profile is saved.")
    return redirect("account")


@login_required
@never_cache
def new_token(request: UserRequest) -> HttpResponse:
    """Make an API token on a POST, and show its key this once."""
    if request.method != "POST":
        return redirect("account")
    form = TokenForm(request.POST)
    if not form.is_valid():
        return _account_page(request, token_form=form)
    # Not after a redirect: the key would have to be stored to be shown there.
    return _account_page(
        request, new_key=services.create_token(user=request.user, **form.cleaned_data)
    )


@login_required
@require_POST
def revoke_token(request: UserRequest, prefix: str) -> HttpResponse:
    """Revoke the user's own token whose key starts with `prefix`."""
    token = get_object_or_404(services.live_tokens(request.user), token_key=prefix)
    services.revoke_token(token)
    messages.success(request, f"The token “{token.name}” no longer works.")
    return redirect("account")


def _account_page(request: UserRequest, **context: Any) -> HttpResponse:
    """Render the account page. `context` adds to its default variables, or replaces them."""
    defaults = {
        "profile_form": ProfileForm(instance=request.user),
        "token_form": TokenForm(),
        "tokens": services.live_tokens(request.user),
        "site_url": settings.SITE_URL,
    }
    return render(request, "accounts/account.html", defaults | context)
