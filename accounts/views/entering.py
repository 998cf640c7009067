"""The pages for logging in, accepting an invitation, and changing or resetting a password."""

import math
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth import views as auth
from django.contrib.messages.views import SuccessMessageMixin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.views.decorators.cache import never_cache

from accounts import services
from accounts.forms import PASSWORD_HINT, JoinForm, LoginForm


class Login(auth.LoginView):
    """The login page."""

    template_name = "accounts/login.html"
    form_class = LoginForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        """Tell the template whether the portal has an administrator yet."""
        return super().get_context_data(has_administrator=services.has_administrator(), **kwargs)


def locked_out(request: HttpRequest, response: HttpResponse, credentials: Any) -> HttpResponse:
    """Answer 429 after too many failed logins, and say how long the lockout lasts.

    django-axes calls this. Its `response` and `credentials` are not needed.
    """
    minutes = math.ceil(settings.AXES_COOLOFF_TIME.total_seconds() / 60)
    return render(request, "accounts/locked_out.html", {"minutes": minutes}, status=429)


@never_cache
def invitation(request: HttpRequest, key: str) -> HttpResponse:
    """Show the form for joining. A POST creates the account and logs it in.

    `key` is the secret in the invitation's link. One that is unknown, used or expired gets a 404.
    """
    found = services.find_invitation(key)
    if found is None:
        return render(request, "accounts/spent_link.html", status=404)
    form = JoinForm(request.POST or None, initial={"email": found.email})
    if not form.is_valid():
        return render(request, "accounts/join.html", {"form": form, "invitation": found})
    user = form.save(commit=False)
    if not services.accept_invitation(invitation=found, user=user):
        return render(request, "accounts/spent_link.html", status=404)
    login(request, user, "django.contrib.auth.backends.ModelBackend")
    messages.success(request, f"Welcome, {user}. Your account is ready.")
    return redirect(settings.LOGIN_REDIRECT_URL)


class NewPassword(SuccessMessageMixin[Any]):
    """The template and hints that the pages for changing and resetting a password share."""

    template_name: str | None = "accounts/new_password.html"

    def get_form(self, form_class: Any = None) -> Any:
        """Return the form with one short hint in place of Django's list of password rules."""
        form = super().get_form(form_class)  # type: ignore[misc]
        form.fields["new_password1"].help_text = PASSWORD_HINT
        form.fields["new_password2"].help_text = ""
        return form


class ChangePassword(NewPassword, auth.PasswordChangeView):
    """The page on which a logged-in user changes their password."""

    success_url = reverse_lazy("account")
    success_message = "Your password is changed, and your other browsers are logged out."


class AskForReset(SuccessMessageMixin[Any], auth.PasswordResetView):
    """The page that mails a reset link. It does not reveal whether an address has an account."""

    template_name = "accounts/reset.html"
    email_template_name = "accounts/reset.txt"
    subject_template_name = "accounts/reset_subject.txt"
    success_url = reverse_lazy("login")
    success_message = "If an account has that address, a link is on its way to it."

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        """Tell the template whether the portal can send mail."""
        return super().get_context_data(sends_mail=settings.SENDS_MAIL, **kwargs)

    def form_valid(self, form: Any) -> HttpResponse:
        """Mail the link, which starts with `SITE_URL` whatever host the request named."""
        self.extra_email_context = {"site_url": settings.SITE_URL}
        return super().form_valid(form)


class ResetPassword(NewPassword, auth.PasswordResetConfirmView):
    """The page that a reset link opens, on which the user sets a new password."""

    success_url = reverse_lazy("login")
    success_message = "Your password is set. Log in with it."

    def get_template_names(self) -> list[str]:
        """The form's template, or one that says that the link no longer works."""
        return super().get_template_names() if self.validlink else ["accounts/spent_link.html"]
