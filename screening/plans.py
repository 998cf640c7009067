"""The test plans that a campaign starts from.

`PLANS` holds the four presets by name: `p913` (general use), `avhd` (adaptive streaming), `p3d`
(stereoscopic 3D) and `mm` (multimedia). `PLANS["p913"].settings("acr-hr")` gives the settings for
`read_votes` and `analyse`.

Source: working drafts of VQEG and the ITU; docs/test-plans.md lists each preset's values.
"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from typing import Any, Self

from screening.methods import METHODS
from screening.planning import presets
from screening.planning.fields import BadValues, described, parse_values, restore, specs
from screening.planning.requirements import Requirements
from screening.rules import RULES
from screening.settings import JOD, Settings

_screening = partial(described, group="Screening")


@dataclass(frozen=True)
class Plan:
    """A test plan: how experiments are screened and scored, and what else they must meet.

    Attributes:
        name: The preset's key in `PLANS`.
        title: Its name for people.
        methods: The test methods that it allows, the default first.
        rule: The screening rule for the methods that have no default rule of their own.
        r1: That rule's threshold for r1, or None for the rule's own.
        r2: That rule's threshold for r2, or None for the rule's own.
        estimator: How votes become scores; see `Settings`. Under `jod`, ratings get their mean.
        required: The number of valid subjects that an experiment needs.
        required_samviq: The number that takes its place under SAMVIQ.
        exactly: Whether exactly that many subjects are scored, and not at least that many per PVS.
        student_t: Whether 95% intervals use Student's t in place of 1.96.
        pilots: Whether an experiment that is labelled a pilot may have fewer subjects.
        releases_rejected: Whether a release also holds the rejected subjects' votes, in a file
            apart.
        requirements: What it asks of the set-up, subjects, sources and design.
    """

    name: str
    title: str
    methods: tuple[str, ...] = _screening(
        "choices", "Methods", default=("acr",), choices=tuple(METHODS)
    )
    rule: str = _screening(
        "choice",
        "Rule",
        default="lpcc",
        choices=tuple(RULES),
    )
    r1: float | None = _screening("number", "Threshold r1", high=1, hint="Blank: the rule's own.")
    r2: float | None = _screening("number", "Threshold r2", high=1, hint="Blank: the rule's own.")
    estimator: str = _screening(
        "choice",
        "Estimator",
        default="mean",
        choices=("mean", "bias-removed", "subject-model", JOD),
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
        """Return the settings with which this plan screens and scores a test method.

        Args:
            method: `acr`, `acr-hr`, `dcr`, `ccr`, `samviq`, `dscqs` or `2afc`; None for the plan's
                default. Whether the plan allows it is not checked.

        Returns:
            The plan's rule, thresholds, estimator and quota. SAMVIQ, DSCQS and 2AFC get their own
            default rule instead, with that rule's own thresholds. Use `dataclasses.replace` to
            change a value.

        Raises:
            KeyError: There is no such method.
        """
        method = method or self.methods[0]
        method_rule = METHODS[method].rule
        return Settings(
            method=method,
            rule=method_rule or self.rule,
            r1=None if method_rule else self.r1,
            r2=None if method_rule else self.r2,
            estimator="mean" if self.estimator == JOD and method != "2afc" else self.estimator,
            required=self.required_samviq if method == "samviq" else self.required,
            exactly=self.exactly,
            student_t=self.student_t,
        )

    def values(self) -> dict[str, Any]:
        """Return every editable value, under the names that `edited` takes."""
        return {name: getattr(self, name) for name in specs(self)} | asdict(self.requirements)

    def edited(self, changes: Mapping[str, object]) -> Self:
        """Return a copy of the plan with some values changed.

        Args:
            changes: New values as text or JSON, by the name of a field of the plan or of its
                requirements. A blank one takes the field's default.

        Raises:
            BadValues: A name is unknown or a value cannot be read. It lists every such field.
        """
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
        own_values, requirement_values = parsed
        requirements = replace(self.requirements, **requirement_values)
        return replace(self, **own_values, requirements=requirements)

    def to_json(self) -> dict[str, Any]:
        """Return every field under its own name, as a campaign stores its plan."""
        return asdict(self)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        """Restore a plan from `stored`, which `to_json` gave. Absent fields take their default."""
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
