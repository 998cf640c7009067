"""The test plans that a campaign starts from."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from typing import Any, Self

from screening.methods import METHODS
from screening.planning import presets
from screening.planning.fields import BadValues, described, parse_values, restore, specs
from screening.planning.requirements import Requirements
from screening.settings import Settings

_screening = partial(described, group="Screening")


@dataclass(frozen=True)
class Plan:
    """`methods` lists those the plan allows, the default first."""

    name: str
    title: str
    methods: tuple[str, ...] = _screening(
        "choices", "Methods", default=("acr",), choices=tuple(METHODS)
    )
    rule: str = _screening(
        "choice",
        "Rule",
        default="lpcc",
        choices=("lpcc", "lpcc-hrc", "avhd", "bt500", "bt1788", "none"),
    )
    r1: float | None = _screening("number", "Threshold r1", high=1, hint="Blank: the rule's own.")
    r2: float | None = _screening("number", "Threshold r2", high=1, hint="Blank: the rule's own.")
    estimator: str = _screening(
        "choice", "Estimator", default="mean", choices=("mean", "bias-removed", "subject-model")
    )
    required: int = _screening("whole", "Valid subjects", default=24, low=2, high=10_000)
    required_samviq: int = _screening(
        "whole", "Valid subjects under SAMVIQ", default=24, low=2, high=10_000
    )
    exactly: bool = _screening("flag", "Use exactly that many", default=False)
    student_t: bool = _screening("flag", "Intervals from Student's t", default=False)
    pilots: bool = _screening("flag", "Pilots may have fewer", default=False)
    releases_rejected: bool = _screening("flag", "Release rejected votes too", default=False)
    requirements: Requirements = field(default_factory=Requirements)

    def settings(self, method: str | None = None) -> Settings:
        method = method or self.methods[0]
        own_rule = METHODS[method].rule
        return Settings(
            method=method,
            rule=own_rule or self.rule,
            r1=None if own_rule else self.r1,
            r2=None if own_rule else self.r2,
            estimator=self.estimator,
            required=self.required_samviq if method == "samviq" else self.required,
            exactly=self.exactly,
            student_t=self.student_t,
        )

    def values(self) -> dict[str, Any]:
        """Every editable value, under the names that `edited` takes."""
        return {name: getattr(self, name) for name in specs(self)} | asdict(self.requirements)

    def edited(self, changes: Mapping[str, object]) -> Self:
        """A copy with these values, given as text or JSON. Raises BadValues."""
        own = {name: value for name, value in changes.items() if name in specs(self)}
        others = {name: value for name, value in changes.items() if name not in own}
        parsed = []
        errors: dict[str, str] = {}
        for record, raw in ((Plan, own), (Requirements, others)):
            try:
                parsed.append(parse_values(record, raw))
            except BadValues as bad:
                errors |= bad.by_field
        if errors:
            raise BadValues(errors)
        return replace(self, **parsed[0], requirements=replace(self.requirements, **parsed[1]))

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        requirements = restore(Requirements, stored.get("requirements", {}))
        return restore(cls, stored | {"requirements": requirements})


_GENERAL = Plan(
    "p913",
    "General (P.913)",
    tuple(METHODS),
    required_samviq=15,
    pilots=True,
    releases_rejected=True,
    requirements=presets.GENERAL,
)

PLANS = {
    plan.name: plan
    for plan in (
        _GENERAL,
        Plan("avhd", "AVHD", ("acr",), "avhd", exactly=True, requirements=presets.AVHD),
        replace(_GENERAL, name="p3d", title="Stereoscopic 3D", requirements=presets.STEREOSCOPIC),
        Plan("mm", "Multimedia", ("acr-hr",), "lpcc-hrc", requirements=presets.MULTIMEDIA),
    )
}
