"""What a superset is made from, and the choices that shape it."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Self

Row = Mapping[str, Any]


@dataclass(frozen=True)
class SupersetSource:
    """One experiment's scores: the `stimuli` rows of its analysis."""

    id: str
    stimuli: Sequence[Row]
    reference_hrc: str | None = None


@dataclass(frozen=True)
class LeftOut:
    experiment: str
    src: str
    hrc: str
    reason: str = ""


@dataclass(frozen=True)
class Recipe:
    """`score` is `mos` or `dmos`. `keep` names whose copy of the common clips stays.

    The common set is every clip of `common_src`, and each (SRC, HRC) in `common_clips`.
    """

    score: str
    common_src: tuple[str, ...] = ()
    common_clips: tuple[tuple[str, str], ...] = ()
    keep: str | None = None
    leave_out: tuple[LeftOut, ...] = ()
    dimension: str | None = None

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {
            "common_src": list(self.common_src),
            "common_clips": [list(clip) for clip in self.common_clips],
            "leave_out": [asdict(clip) for clip in self.leave_out],
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        return cls(
            score=stored["score"],
            common_src=tuple(stored["common_src"]),
            common_clips=tuple((src, hrc) for src, hrc in stored["common_clips"]),
            keep=stored["keep"],
            leave_out=tuple(LeftOut(**clip) for clip in stored["leave_out"]),
            dimension=stored["dimension"],
        )
