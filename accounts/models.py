"""Organisations, users, invitations and API tokens."""

from django.contrib.auth.models import AbstractUser
from django.db import models
from knox.models import AuthToken

# No form admits a space in either, so nobody can take these names.
PRIVATE_LAB = "my lab"
LOCAL_USERNAME = "this computer"


class RealOrganisations(models.Manager["Organisation"]):
    """Leaves out the one that stands in for the lab of every private analysis."""

    def get_queryset(self) -> models.QuerySet["Organisation"]:
        """The organisations that people can belong to."""
        return super().get_queryset().exclude(slug=PRIVATE_LAB)


class Organisation(models.Model):
    """A company, university or lab. Roles in campaigns are given to it, not to its users.

    Attributes:
        slug: Stands for it in the API and in releases, so it never changes.
    """

    slug = models.SlugField("short name", unique=True)
    name = models.CharField(max_length=200)

    objects = RealOrganisations()
    with_private = models.Manager["Organisation"]()

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class User(AbstractUser):
    """A person's account.

    An administrator has `is_superuser` set and no organisation. A removed user has none either, and
    is inactive.
    """

    organisation = models.ForeignKey(
        Organisation, null=True, blank=True, on_delete=models.PROTECT, related_name="users"
    )

    def __str__(self) -> str:
        return self.get_full_name() or self.username

    @property
    def is_local(self) -> bool:
        """Whether this is the account of `vqeg-portal open`, which has no password."""
        return self.username == LOCAL_USERNAME


class Invitation(models.Model):
    """An unused link with which one person can create an account.

    Attributes:
        organisation: The one that the person joins. None invites an administrator.
        email: Where the link was sent. Blank for the link that `prepare` prints.
        key_hash: The SHA-256 of the secret in the link. This row never holds the secret.
    """

    organisation = models.ForeignKey(
        Organisation, null=True, on_delete=models.CASCADE, related_name="invitations"
    )
    email = models.EmailField(blank=True)
    key_hash = models.CharField(max_length=64, unique=True)
    expires = models.DateTimeField()

    def __str__(self) -> str:
        return self.email


class ApiToken(AuthToken):  # type: ignore[misc]
    """Knox's hashed, expiring token, with a name to tell it from the user's others."""

    name = models.CharField(max_length=100)
