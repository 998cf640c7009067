"""The simulated votes of the speed benchmark, as files for both programs."""

from dataclasses import dataclass, replace
from pathlib import Path

from screening.formats.writers import plan_tab, sureal_json, table_csv
from screening.planning.simulated import simulated_votes
from screening.settings import Settings
from screening.votes import Stimulus, Votes

HRCS = 8


@dataclass(frozen=True)
class Dataset:
    """A size of simulated ACR test, in which one subject in twenty votes at random.

    Attributes:
        name: Names its files, and its rows in the tables.
        pvss: How many PVSs, a multiple of `HRCS`.
        subjects: How many subjects.
        votes_per_pvs: How many subjects of a crowd rate each PVS; None for a lab, where all do.
        row_per_vote: Whether a lab's file has a row per vote, as a crowd's always has.
        coded: Whether the clips' names give two codecs at four bitrates, in place of HRCs.
    """

    name: str
    pvss: int
    subjects: int
    votes_per_pvs: int | None = None
    row_per_vote: bool = False
    coded: bool = False

    @property
    def is_long(self) -> bool:
        """Whether the file for `screen` has a row per vote, and not a column per subject."""
        return self.row_per_vote or self.votes_per_pvs is not None

    def votes(self) -> Votes:
        """Simulate the votes, which are the same every time."""
        votes = simulated_votes(
            srcs=self.pvss // HRCS,
            hrcs=HRCS,
            subjects=self.subjects,
            random_voters=self.subjects // 20,
            votes_per_pvs=self.votes_per_pvs,
        )
        return replace(votes, stimuli=tuple(map(_coded, votes.stimuli))) if self.coded else votes

    def ours(self, folder: Path) -> Path:
        """Write the votes for `screen` into `folder`, once, and return the file's path."""
        path = folder / f"{self.name}.{'csv' if self.is_long else 'tab'}"
        if not path.exists():
            votes = self.votes()
            path.write_bytes(_long_csv(votes) if self.is_long else plan_tab(votes, "SIM"))
        return path

    def sureals(self, folder: Path) -> Path:
        """Write the votes as sureal's JSON into `folder`, once, and return the file's path."""
        path = folder / f"{self.name}.json"
        if not path.exists():
            path.write_bytes(sureal_json(self.votes(), Settings(), self.name))
        return path


def _coded(clip: Stimulus) -> Stimulus:
    """Name `clip` after a codec and a rate. The simulated quality falls as the HRC rises."""
    step, codec = divmod(int(str(clip.hrc)), 2)
    return Stimulus(f"scene{clip.src}_{('hevc', 'h264')[codec]}_{8000 >> step}k.mp4", clip.src)


def _long_csv(votes: Votes) -> bytes:
    clips = [(stimulus.pvs, stimulus.src, stimulus.hrc) for stimulus in votes.stimuli]
    given = zip(votes.subject.tolist(), votes.stimulus.tolist(), votes.value.tolist(), strict=True)
    rows = ((votes.subjects[who].id, *clips[clip], int(vote)) for who, clip, vote in given)
    return table_csv(("subject", "pvs", "src", "hrc", "vote"), rows)


LAB = Dataset("lab", 168, 24)
CODECS = Dataset("codecs", 168, 24, coded=True)
LARGE = Dataset("large", 1680, 240)
LARGE_ROWS = Dataset("large-rows", 1680, 240, row_per_vote=True)
CROWD = Dataset("crowd", 10_000, 2000, 50)
# The larger is the most that one file may hold, and the smaller still outweighs start-up.
SCALING = Dataset("200k", 4000, 800, 50), Dataset("2m", 40_000, 8000, 50)
