"""The forms of the account pages."""

from typing import Any

from django import forms
from django.contrib.auth.forms import AuthenticationForm, UserCreationForm
from django.utils.text import slugify

from accounts import names
from accounts.models import Organisation, User

PASSWORD_HINT = "At least 10 characters, and not a common password."


class LoginForm(AuthenticationForm):
    """Django's login form, with a plainer message for a wrong username or password."""

    error_messages = AuthenticationForm.error_messages | {
        "invalid_login": "That username and password do not match. Capitals matter in both."
    }


class ProfileForm(forms.ModelForm[User]):
    """A user's own name and email address."""

    email = forms.EmailField(help_text="For news of reviews, and to reset your password.")

    class Meta:
        model = User
        fields = ["first_name", "last_name", "email"]


class JoinForm(UserCreationForm[User]):
    """The username, email address and password that an invited person chooses."""

    email = ProfileForm.declared_fields["email"]

    class Meta(UserCreationForm.Meta):
        model = User
        fields = ("username", "email")
        help_texts = {"username": "You log in with this. Letters, digits and @ . + - _"}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["password1"].help_text = PASSWORD_HINT
        self.fields["password2"].help_text = ""


class TokenForm(forms.Form):
    """The name and lifetime of a new API token."""

    name = forms.CharField(max_length=100, help_text="Where you will use it, such as “laptop”.")
    days = forms.TypedChoiceField(
        label="Expires after",
        choices=[(7, "7 days"), (30, "30 days"), (90, "90 days"), (365, "1 year")],
        coerce=int,
        initial=90,
    )


class InvitationForm(forms.Form):
    """The address to send an invitation to."""

    email = forms.EmailField(label="Email address", max_length=254)


class OrganisationForm(forms.ModelForm[Organisation]):
    """The name and short name of a new organisation."""

    slug = forms.SlugField(
        label="Short name",
        max_length=50,
        required=False,
        help_text="Stands for it in the API and in releases, for good. Blank: made from the name.",
    )

    class Meta:
        model = Organisation
        fields = ["name", "slug"]

    def clean_slug(self) -> str:
        """Return the short name as a slug, made from the name if it was left blank."""
        if slug := slugify(self.cleaned_data["slug"]):
            return str(slug)
        name = self.cleaned_data.get("name", "")
        if namesakes := names.organisations_called(name):
            detail = "To add another of that name, give it a short name."
            raise forms.ValidationError(f"{namesakes[0]} already exists. {detail}")
        return names.organisation_slug(name)


class RenameForm(forms.ModelForm[Organisation]):
    """An organisation's new name. Its short name never changes."""

    class Meta:
        model = Organisation
        fields = ["name"]
