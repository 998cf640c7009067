"""Comments on source pools and common sets."""

from django.db import models

from accounts.models import Organisation, User
from experiments.models.planning.groups import CommonSet
from experiments.models.planning.pools import SourcePool


class Comment(models.Model):
    """A comment on either a source pool or a common set. Whoever sees that sees the comment."""

    pool = models.ForeignKey(SourcePool, models.CASCADE, null=True, related_name="comments")
    common_set = models.ForeignKey(CommonSet, models.CASCADE, null=True, related_name="comments")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    text = models.TextField()
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.text
