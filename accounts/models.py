from django.contrib.auth.models import AbstractUser
from django.db import models
from knox.models import AuthToken


class Organisation(models.Model):
    slug = models.SlugField("short name", unique=True)
    name = models.CharField(max_length=200)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class User(AbstractUser):
    """A person. The administrator is `is_superuser`, and belongs to no organisation."""

    organisation = models.ForeignKey(
        Organisation, null=True, blank=True, on_delete=models.PROTECT, related_name="users"
    )

    def __str__(self) -> str:
        return self.get_full_name() or self.username


class Invitation(models.Model):
    """A link that opens one account: in an organisation, or with none, an administrator's."""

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
