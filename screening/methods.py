"""The test methods and their voting scales."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Scale:
    """The range of votes that a subject can give.

    Attributes:
        low: The lowest vote.
        high: The highest vote.
        continuous: Whether a vote may lie anywhere in the range, as on a slider, and not only on
            whole numbers.
        labels: The words for the whole steps from `low` to `high`, such as "Bad" to "Excellent", or
            none. A file may give a vote by its label.
    """

    low: float
    high: float
    continuous: bool = False
    labels: tuple[str, ...] = ()

    @property
    def step(self) -> float:
        """A quarter of the range: what one step of a 5-level scale amounts to on this one."""
        return (self.high - self.low) / 4


@dataclass(frozen=True)
class Method:
    """A test method: what subjects vote on, and which scores come of it.

    Source: working drafts of VQEG and the ITU; see "Test methods" in docs/methods.md.

    Attributes:
        name: Its key in `METHODS`, such as `acr-hr`.
        title: Its name for people, such as "ACR-HR".
        scale: Its usual scale.
        scores: The columns that each stimulus gets; the last is the method's result.
        meaning: What that result is, as a sentence without its full stop. `{mean}` stands for
            the kind of mean that the estimator takes.
        higher_is_better: Whether a higher result means better quality.
        rule: The default screening rule, or None where the test plan chooses it.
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
        Method("acr", "ACR", QUALITY, ("mos",), "MOS is the {mean} vote"),
        Method(
            "acr-hr",
            "ACR-HR",
            QUALITY,
            ("mos", "dmos"),
            "DMOS is the {mean} of each subject's vote minus their vote on the hidden reference, "
            "plus the top of the scale",
        ),
        Method("dcr", "DCR", IMPAIRMENT, ("dmos",), "DMOS is the {mean} impairment vote"),
        Method(
            "ccr",
            "CCR",
            COMPARISON,
            ("dmos",),
            "DMOS is the {mean} of how much worse than its reference the clip was judged; 0 is the "
            "same",
            higher_is_better=False,
        ),
        Method(
            "samviq",
            "SAMVIQ",
            Scale(0, 100, continuous=True),
            ("mos",),
            "MOS is the {mean} mark",
            rule="bt1788",
        ),
        Method(
            "dscqs",
            "DSCQS",
            Scale(-100, 100, continuous=True),
            ("dmos",),
            "DMOS is the {mean} of the reference's mark minus the clip's",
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
