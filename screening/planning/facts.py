"""Everything about an experiment that its test plan has a rule for."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from screening.planning.playlists import Playlist
from screening.planning.records import Setup, SourceRecord, SubjectRecord
from screening.settings import Settings
from screening.votes import Stimulus


@dataclass(frozen=True)
class Announcement:
    """A lab's announcement of its display to the campaign.

    Attributes:
        days: Whole days from the announcement to the lab's first vote, or to today while there is
            none. Negative if it came after the first vote.
        objections: How many objections are unresolved.
        viewing_began: Whether the lab has had votes accepted.
    """

    days: int
    objections: int = 0
    viewing_began: bool = False


@dataclass(frozen=True)
class Lab:
    """One lab that runs the experiment.

    Attributes:
        name: The organisation's name, as a deviation shows it.
        setup: What it stated about its display, room and sessions.
        photo: Whether it attached a photo of the room.
        announcement: None until it announces its display.
    """

    name: str
    setup: Setup = field(default_factory=Setup)
    photo: bool = False
    announcement: Announcement | None = None


@dataclass(frozen=True)
class Panellist:
    """A subject whose votes count.

    Attributes:
        record: What the lab stated about them.
        audio: Whether their lab played audio.
        autostereoscopic: Whether their lab's 3D display needs no glasses.
    """

    record: SubjectRecord = field(default_factory=SubjectRecord)
    audio: bool = False
    autostereoscopic: bool = False


@dataclass(frozen=True)
class PoolSource:
    """A source from a pool, which the design uses as an SRC.

    Attributes:
        key: Tells sources apart across experiments.
        source: What was stated about it.
        final: Whether the ILG has made its pool final.
        pretest: Whether it passed the 3D pre-test; None where none was run.
    """

    key: int
    source: SourceRecord
    final: bool = False
    pretest: bool | None = None


@dataclass(frozen=True)
class Group:
    """The format group that an experiment belongs to.

    Attributes:
        name: Such as VGA.
        frame_rate: The group's display rate in fps; None until it is settled.
        common_set: The clips that all its experiments contain; empty until they are settled.
        other_rates: The rates at which its other experiments are shown.
    """

    name: str
    frame_rate: float | None = None
    common_set: tuple[Stimulus, ...] = ()
    other_rates: tuple[float, ...] = ()


@dataclass(frozen=True)
class Facts:
    """What the checks read about one experiment.

    Attributes:
        settings: How its votes are screened and scored.
        design: Its PVSs: the registered design's, or else those of the votes.
        training: The names of its training clips.
        sources: The pool's source for each SRC that has one.
        pool: The sources of the campaign's submitted and final pools, and of the owner's own.
        other_sources: For each other experiment, the keys of its sources.
        labs: The labs that run it.
        panel: The subjects whose votes count.
        panel_size: How many subjects voted and were not discarded by a person.
        playlists: Those of the portal's playlists that show the present design.
        group: Its format group, if it states one.
        frame_rate: The rate at which it is displayed, in fps; None if not stated.
        missing_votes: How many votes the valid subjects left out. None before the first vote, and
            where the plan's quota is not exact.
        unrated: How many PVSs of a registered design have no vote. None before the first vote, and
            without such a design.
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
        """The design's SRCs, each once, in its order."""
        return list(dict.fromkeys(pvs.src for pvs in self.design if pvs.src is not None))
