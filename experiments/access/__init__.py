"""Who sees what: one query per kind of object, for lists, details and downloads alike."""

from experiments.access.core import (
    Viewer,
    audit_events,
    campaigns,
    campaigns_as,
    datasets,
    experiments,
    is_ilg,
    role_in,
    sees_details_of,
    uploads,
    workspaces,
)

__all__ = [
    "Viewer",
    "audit_events",
    "campaigns",
    "campaigns_as",
    "datasets",
    "experiments",
    "is_ilg",
    "role_in",
    "sees_details_of",
    "uploads",
    "workspaces",
]
