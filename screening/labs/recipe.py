"""What a superset is made from, and the choices that shape it."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Self

from screening.methods import Scale

Row = Mapping[str, Any]


@dataclass(frozen=True)
class SupersetSource:
    """One experiment's scores, as they go into a superset.

    Attributes:
        id: The name by which the recipe and the result know the experiment.
        stimuli: The `stimuli` rows of its analysis.
        reference_hrc: Its reference HRC, whose clips are left out. With None, that is `0`, `ref` or
            `reference`.
        scale: The scale that its subjects voted on, or None if that is not known.
    """

    id: str
    stimuli: Sequence[Row]
    reference_hrc: str | None = None
    scale: Scale | None = None


@dataclass(frozen=True)
class LeftOut:
    """A clip to leave out of a superset. A common clip then leaves every experiment.

    Attributes:
        experiment: The `id` of its `SupersetSource`.
        src: Its SRC id, in any spelling.
        hrc: Its HRC id, in any spelling.
        reason: Why, for the report.
    """

    experiment: str
    src: str
    hrc: str
    reason: str = ""


@dataclass(frozen=True)
class Recipe:
    """The choices that shape a superset.

    Attributes:
        score: The column to map: `mos` or `dmos`.
        common_src: The SRCs all of whose clips are in the common set.
        common_clips: Further clips of the common set, each as (SRC, HRC).
        keep: The experiment whose copy of the common clips stays; None for that with the highest r.
        leave_out: The clips to leave out.
        dimension: The dimension to map. None will do where all experiments rate the same one thing.
    """

    score: str
    common_src: tuple[str, ...] = ()
    common_clips: tuple[tuple[str, str], ...] = ()
    keep: str | None = None
    leave_out: tuple[LeftOut, ...] = ()
    dimension: str | None = None

    def to_json(self) -> dict[str, Any]:
        """Return every field under its own name, with lists in place of tuples."""
        return asdict(self) | {
            "common_src": list(self.common_src),
            "common_clips": [list(clip) for clip in self.common_clips],
            "leave_out": [asdict(clip) for clip in self.leave_out],
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        """Restore a recipe from `stored`, which `to_json` gave."""
        return cls(
            score=stored["score"],
            common_src=tuple(stored["common_src"]),
            common_clips=tuple((src, hrc) for src, hrc in stored["common_clips"]),
            keep=stored["keep"],
            leave_out=tuple(LeftOut(**clip) for clip in stored["leave_out"]),
            dimension=stored["dimension"],
        )
