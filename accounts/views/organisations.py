"""The administrator's pages for organisations and their people."""

from typing import Any

from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from accounts import services
from accounts.forms import InvitationForm, OrganisationForm, RenameForm
from accounts.guards import UserRequest, administrator_required
from accounts.invitation_mail import Letter
from accounts.models import Invitation, Organisation, User
from accounts.views import invitations


@administrator_required
def organisations(request: UserRequest) -> HttpResponse:
    """List the organisations. A POST creates one."""
    form = OrganisationForm(request.POST or None)
    if form.is_valid():
        return redirect("organisation", form.save().slug)
    listed = Organisation.objects.annotate(people=Count("users")).order_by("name")
    return render(request, "accounts/organisations.html", {"form": form, "organisations": listed})


@administrator_required
@never_cache
def people(request: UserRequest, slug: str | None = None) -> HttpResponse:
    """List the people of the organisation `slug`, or the administrators if there is no slug.

    A POST invites another person, and shows the link too, in case the mail does not arrive.
    """
    organisation = get_object_or_404(Organisation, slug=slug) if slug else None
    form = InvitationForm(request.POST or None)
    if not form.is_valid():
        return _people_page(request, organisation, form=form)
    email = form.cleaned_data["email"]
    link = services.invite(organisation=organisation, email=email)
    invitations.send(request, [Letter(organisation, email, link)])
    return _people_page(request, organisation)


@administrator_required
@require_POST
def rename(request: UserRequest, slug: str) -> HttpResponse:
    """Change the name of the organisation `slug`."""
    form = RenameForm(request.POST, instance=get_object_or_404(Organisation, slug=slug))
    if not form.is_valid():
        return _people_page(request, form.instance, rename_form=form)
    messages.success(request, f"The organisation is now called {form.save()}.")
    return invitations.redirect_to_people(form.instance)


@administrator_required
@require_POST
@never_cache
def reset_link(request: UserRequest, pk: int) -> HttpResponse:
    """Show a password reset link for the user `pk`, for the administrator to pass on."""
    user = get_object_or_404(User, pk=pk, is_active=True)
    link = services.reset_link(actor=request.user, user=user)
    return _people_page(request, user.organisation, reset_for=user, link=link)


@administrator_required
def remove_user(request: UserRequest, pk: int) -> HttpResponse:
    """Ask whether to remove the user `pk`. A POST removes them."""
    # Nobody removes themselves, so an administrator always remains.
    user = get_object_or_404(User.objects.exclude(pk=request.user.pk), pk=pk, is_active=True)
    if request.method != "POST":
        return render(request, "accounts/remove_user.html", {"person": user})
    organisation = user.organisation
    services.remove_user(actor=request.user, user=user)
    messages.success(request, f"{user} is removed, and has no access any more.")
    return invitations.redirect_to_people(organisation)


def _people_page(
    request: UserRequest, organisation: Organisation | None, **context: Any
) -> HttpResponse:
    """Render the people page. `context` adds to its default variables, or replaces them."""
    users = User.objects.filter(organisation=organisation, is_active=True)
    invited = Invitation.objects.filter(organisation=organisation).order_by("-pk")
    defaults = {
        "organisation": organisation,
        "people": users.filter(is_superuser=organisation is None).order_by("username"),
        **invitations.listing(request, invited),
        "parts": organisation and organisation.participations.select_related("campaign"),
        "form": InvitationForm(),
        "rename_form": RenameForm(instance=organisation),
    }
    return render(request, "accounts/people.html", defaults | context)
