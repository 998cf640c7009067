"""The test plans that a campaign starts from."""

from dataclasses import asdict, dataclass
from typing import Any, Self

from screening.methods import METHODS
from screening.settings import Settings


@dataclass(frozen=True)
class Plan:
    """`methods` lists those the plan allows, the default first."""

    name: str
    title: str
    methods: tuple[str, ...]
    rule: str
    r1: float | None = None
    r2: float | None = None
    estimator: str = "mean"
    required: int = 24
    required_samviq: int = 24
    exactly: bool = False
    student_t: bool = False
    pilots: bool = False
    releases_rejected: bool = False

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

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        return cls(**stored | {"methods": tuple(stored["methods"])})


PLANS = {
    plan.name: plan
    for plan in (
        Plan(
            "p913",
            "General (P.913)",
            tuple(METHODS),
            "lpcc",
            required_samviq=15,
            pilots=True,
            releases_rejected=True,
        ),
        Plan("avhd", "AVHD", ("acr",), "avhd", exactly=True),
        Plan(
            "p3d",
            "Stereoscopic 3D",
            tuple(METHODS),
            "lpcc",
            required_samviq=15,
            pilots=True,
            releases_rejected=True,
        ),
        Plan("mm", "Multimedia", ("acr-hr",), "lpcc-hrc"),
    )
}
