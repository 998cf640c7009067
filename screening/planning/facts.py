"""Everything about an experiment that its test plan has a rule for."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from screening.planning.playlists import Playlist
from screening.planning.records import Setup, SourceRecord, SubjectRecord
from screening.settings import Settings
from screening.votes import Stimulus


@dataclass(frozen=True)
class Announcement:
    """`days` run from the announcement to the first vote, or to today while there is none."""

    days: int
    objections: int = 0
    viewing_began: bool = False


@dataclass(frozen=True)
class Lab:
    name: str
    setup: Setup = field(default_factory=Setup)
    photo: bool = False
    announcement: Announcement | None = None


@dataclass(frozen=True)
class Panellist:
    """A subject whose votes count, with whether their lab played audio or used no glasses."""

    record: SubjectRecord = field(default_factory=SubjectRecord)
    audio: bool = False
    autostereoscopic: bool = False


@dataclass(frozen=True)
class PoolSource:
    """`key` tells sources apart across experiments. `pretest` is None where none was run."""

    key: int
    source: SourceRecord
    final: bool = False
    pretest: bool | None = None


@dataclass(frozen=True)
class Group:
    """A format group. `other_rates` are those at which its other experiments are shown."""

    name: str
    frame_rate: float | None = None
    common_set: tuple[Stimulus, ...] = ()
    other_rates: tuple[float, ...] = ()


@dataclass(frozen=True)
class Facts:
    """`sources` maps the design's SRCs to the pool; `other_sources` has a set per experiment.

    `panel_size` counts everyone who voted and was not discarded by a person. `missing_votes`
    counts the gaps among the valid subjects, and `unrated` the PVSs of a registered design that
    have no vote; both are None before the first vote.
    """

    settings: Settings
    design: tuple[Stimulus, ...] = ()
    training: tuple[str, ...] = ()
    sources: Mapping[str, PoolSource] = field(default_factory=dict)
    pool: tuple[SourceRecord, ...] = ()
    other_sources: tuple[frozenset[int], ...] = ()
    labs: tuple[Lab, ...] = ()
    panel: tuple[Panellist, ...] = ()
    panel_size: int = 0
    playlists: tuple[Playlist, ...] = ()
    group: Group | None = None
    frame_rate: float | None = None
    missing_votes: int | None = None
    unrated: int | None = None

    @property
    def srcs(self) -> list[str]:
        return list(dict.fromkeys(pvs.src for pvs in self.design if pvs.src is not None))
