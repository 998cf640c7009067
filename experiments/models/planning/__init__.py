"""The tables for planning a test: sources, designs, set-ups, subjects and handed-in models."""

from experiments.models.planning.comments import Comment
from experiments.models.planning.designs import Design, PlaylistSet, SourceUse
from experiments.models.planning.groups import CommonSet
from experiments.models.planning.hand_ins import HandedInModel
from experiments.models.planning.pools import PoolStatus, Source, SourcePool
from experiments.models.planning.purchases import Purchase
from experiments.models.planning.setups import DisplayAnnouncement, LabSetup, Objection
from experiments.models.planning.subjects import Pseudonym, SideFile, SubjectProfile

__all__ = [
    "Comment",
    "CommonSet",
    "Design",
    "DisplayAnnouncement",
    "HandedInModel",
    "LabSetup",
    "Objection",
    "PlaylistSet",
    "PoolStatus",
    "Pseudonym",
    "Purchase",
    "SideFile",
    "Source",
    "SourcePool",
    "SourceUse",
    "SubjectProfile",
]
