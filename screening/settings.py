"""Everything besides the votes that an analysis depends on."""

from dataclasses import asdict, dataclass
from typing import Any, Literal, Self

from screening.methods import METHODS, Scale


@dataclass(frozen=True)
class Settings:
    """How one experiment is screened and scored. Thresholds left at None are the rule's own.

    `rule_chosen` says that a person picked the rule. A default gives way to `none` in a CCR test
    whose pairs hold no reference.
    """

    method: str = "acr"
    rule: str = "lpcc"
    r1: float | None = None
    r2: float | None = None
    estimator: str = "mean"
    required: int = 24
    exactly: bool = False
    student_t: bool = False
    crush: bool = False
    reference_hrc: str | None = None
    custom_scale: Scale | None = None
    dimensions: tuple[str, ...] = ()
    rule_chosen: bool = False

    @property
    def scale(self) -> Scale:
        return self.custom_scale or METHODS[self.method].scale

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        values = dict(stored)
        values["dimensions"] = tuple(stored.get("dimensions", ()))
        if scale := stored.get("custom_scale"):
            values["custom_scale"] = Scale(**scale | {"labels": tuple(scale.get("labels", ()))})
        return cls(**values)


@dataclass(frozen=True)
class Decision:
    """A person's ruling on the subject with this code. `category` may be published."""

    subject: int
    action: Literal["discard", "keep"]
    category: str = "other"
