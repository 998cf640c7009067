"""Everything besides the votes that an analysis depends on."""

from dataclasses import asdict, dataclass
from typing import Any, Literal, Self

from screening.methods import METHODS, Scale

# Of the methods. `screening.revisions` holds what differs between them.
FIRST_REVISION, REVISION = 1, 2
# The one estimator for choices. All others are for ratings.
JOD = "jod"


@dataclass(frozen=True)
class Settings:
    """How one experiment is screened and scored.

    `Plan.settings` gives those of a test plan, and `dataclasses.replace` changes one.
    docs/methods.md explains each method, rule and estimator.

    Attributes:
        method: The test method: `acr`, `acr-hr`, `dcr`, `ccr`, `samviq`, `dscqs` or `2afc`.
        rule: The screening rule: `lpcc`, `lpcc-hrc`, `avhd`, `bt500`, `bt1788`, `relative` or
            `none`. It does not follow `method` by itself; `Plan.settings` picks the default.
        r1: The threshold for a subject's correlation with the MOS per PVS; under `bt1788`, the cap
            on the threshold. None is the rule's own. A rule with no threshold ignores it.
        r2: The threshold for the correlation per HRC, which only `lpcc-hrc` uses. None is the
            rule's own.
        estimator: How votes become scores: `mean`, `bias-removed` or `subject-model`, or under 2AFC
            `jod`.
        required: The quota: how many valid subjects each PVS needs, or under `exactly` or 2AFC how
            many the experiment needs.
        exactly: Score only the first `required` valid subjects; later ones are surplus. Except
            under 2AFC, it also rejects a subject who rated less than 90% of the PVSs.
        student_t: Use Student's t in place of 1.96 for the 95% intervals of MOS and DMOS.
        crush: Under ACR-HR, replace a differential vote DV above 5 with 7 DV / (2 + DV).
        reference_hrc: The HRC that is the reference. With None, it is `0`, `ref` or `reference`.
        custom_scale: The scale that subjects voted on, or None for the method's usual one.
        dimensions: The names of the things that the test rates, as in a 3D test. Each must meet the
            quota, even while it has no votes. Empty to declare none.
        rule_chosen: Whether a person picked `rule`. If not, it gives way to `none` in a CCR test in
            which some pair holds no reference.
        common_src: The SRCs of the common set, whose HRCs are scored apart from the test's own.
        revision: The revision of the methods. An earlier one gives the numbers that it gave then.
        slots: Whether some subjects are numbered slots, not people. `slots.for_slots` sets it.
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
    common_src: tuple[str, ...] = ()
    revision: int = REVISION
    slots: bool = False

    @property
    def scale(self) -> Scale:
        """The scale in force: `custom_scale`, or else the method's usual one."""
        return self.custom_scale or METHODS[self.method].scale

    def to_json(self) -> dict[str, Any]:
        """Return every field under its own name, as an analysis stores its settings."""
        return asdict(self)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        """Restore settings from `stored`, which `to_json` gave.

        Absent fields take their defaults, but what was stored with no revision is of the first.
        """
        values: dict[str, Any] = {"revision": FIRST_REVISION} | stored
        for name in ("dimensions", "common_src"):
            values[name] = tuple(stored.get(name, ()))
        if scale := stored.get("custom_scale"):
            values["custom_scale"] = Scale(**scale | {"labels": tuple(scale.get("labels", ()))})
        return cls(**values)


@dataclass(frozen=True)
class Decision:
    """A person's ruling on one subject, which overrides the screening in every dimension.

    Attributes:
        subject: The subject's code, which is their index in `Votes.subjects` and not their id.
        action: `discard` takes their votes out before the rule runs. `keep` leaves them in,
            whatever the rule and the basic checks find, provided that they gave votes.
        category: The kind of reason for a discard, which may be published. The portal uses
            `instructions`, `vision`, `ineligible`, `technical`, `left` and `other`.
    """

    subject: int
    action: Literal["discard", "keep"]
    category: str = "other"
