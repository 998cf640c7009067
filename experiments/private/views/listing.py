"""The dashboard's list of one's private analyses."""

from django.urls import reverse

from accounts.guards import UserRequest
from experiments.common import access
from experiments.common.views.tables import Column, Row, Table
from experiments.models import Experiment

_COLUMNS = [
    Column("title", "File", link="url", field="title"),
    Column("method", "Method", field="method"),
    Column("subjects", "Subjects"),
    Column("at", "When (UTC)", "date", field="created_at"),
]


def private_table(request: UserRequest) -> Table:
    """The user's private analyses, newest first."""
    own = access.private_analyses(request.user)
    return Table(request, "private", "Your private analyses", _COLUMNS, own, _row, per_page=5)


def _row(private: Experiment) -> Row:
    analysis = private.analysis
    return {
        "title": private.title,
        "url": reverse("private", args=[private.pk]),
        "method": private.method_title if analysis.vote_count else "",
        "subjects": f"{analysis.valid:,} valid" if analysis.vote_count else "No votes read yet",
        "at": private.created_at,
    }
