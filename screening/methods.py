"""The test methods and their voting scales."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Scale:
    """`labels` name the whole steps from `low` to `high`."""

    low: float
    high: float
    continuous: bool = False
    labels: tuple[str, ...] = ()

    @property
    def step(self) -> float:
        """What one step of a 5-level scale amounts to on this one."""
        return (self.high - self.low) / 4


@dataclass(frozen=True)
class Method:
    """`scores` are the columns that each stimulus gets; the last is the method's result.

    `rule` is the default screening rule, or None where the test plan chooses it.
    """

    name: str
    title: str
    scale: Scale
    scores: tuple[str, ...]
    meaning: str
    higher_is_better: bool = True
    rule: str | None = None


QUALITY = Scale(1, 5, labels=("Bad", "Poor", "Fair", "Good", "Excellent"))
IMPAIRMENT = Scale(
    1,
    5,
    labels=(
        "Very annoying",
        "Annoying",
        "Slightly annoying",
        "Perceptible but not annoying",
        "Imperceptible",
    ),
)
COMPARISON = Scale(
    -3,
    3,
    labels=(
        "Much worse",
        "Worse",
        "Slightly worse",
        "The same",
        "Slightly better",
        "Better",
        "Much better",
    ),
)

METHODS = {
    method.name: method
    for method in (
        Method("acr", "ACR", QUALITY, ("mos",), "MOS is the mean vote"),
        Method(
            "acr-hr",
            "ACR-HR",
            QUALITY,
            ("mos", "dmos"),
            "DMOS is the mean of each subject's vote minus their vote on the hidden reference, "
            "plus the top of the scale",
        ),
        Method("dcr", "DCR", IMPAIRMENT, ("dmos",), "DMOS is the mean impairment vote"),
        Method(
            "ccr",
            "CCR",
            COMPARISON,
            ("dmos",),
            "DMOS is how much worse than its reference the clip was judged; 0 is the same",
            higher_is_better=False,
        ),
        Method(
            "samviq",
            "SAMVIQ",
            Scale(0, 100, continuous=True),
            ("mos",),
            "MOS is the mean mark",
            rule="bt1788",
        ),
        Method(
            "dscqs",
            "DSCQS",
            Scale(-100, 100, continuous=True),
            ("dmos",),
            "DMOS is the mean of the reference's mark minus the clip's",
            higher_is_better=False,
            rule="bt500",
        ),
        Method(
            "2afc",
            "2AFC",
            Scale(0, 1),
            ("strength",),
            "Strength is the Bradley-Terry log-strength, centred on 0 within each SRC",
            rule="none",
        ),
    )
}
