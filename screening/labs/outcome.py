"""What a comparison of labs comes to, with the labs that it could not take as they were."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from screening.findings import Finding
from screening.labs.agreement import Agreement, summary
from screening.labs.lab_screening import ScreenedAlone, ScreenedLabs
from screening.labs.lost_labs import lost_lab_findings
from screening.labs.panels import lab_name
from screening.remarks import listing


@dataclass(frozen=True)
class Outcome:
    """The comparisons among some labs, and what a reader must know beside them.

    Attributes:
        pairs: Each pair of labs that could be compared.
        alone: The labs that were screened by themselves.
        losses: The warnings on those, with the likely causes.
        uncompared: The names of the labs that are in no pair.
    """

    pairs: Sequence[Agreement]
    alone: Sequence[ScreenedAlone] = ()
    losses: Sequence[Finding] = ()
    uncompared: Sequence[str] = ()

    @property
    def lead(self) -> list[str]:
        """The `losses` with their fixes, as a summary begins with them."""
        return [f"{finding.message} {finding.fix}" for finding in self.losses]

    @property
    def summary(self) -> str:
        """The losses, the verdicts and the labs that have none, in words."""
        return summary([pair.verdict for pair in self.pairs], self.lead, self.uncompared)

    @property
    def findings(self) -> list[Finding]:
        """The `losses`, and a warning on the labs that are `uncompared`."""
        if not self.uncompared:
            return list(self.losses)
        message = f"{listing(self.uncompared)} could not be compared with any other lab."
        fix = (
            "A lab needs valid subjects, and two clips that another lab rated under the same SRC "
            "and HRC. Check its screening, and how it names the clips."
        )
        return [*self.losses, Finding("lab-not-compared", "warning", message, fix)]

    def to_json(self) -> dict[str, Any]:
        """Return the `summary`, `pairs`, `screened_alone`, `uncompared` and `findings`."""
        return {
            "summary": self.summary,
            "pairs": [pair.to_json() for pair in self.pairs],
            "screened_alone": [asdict(each) for each in self.alone],
            "uncompared": list(self.uncompared),
            "findings": [finding.to_json() for finding in self.findings],
        }


def outcome(experiments: Sequence[ScreenedLabs], pairs: Sequence[Agreement]) -> Outcome:
    """Sum up the `pairs` that were compared among the labs of `experiments`."""
    return Outcome(
        pairs,
        [each for labs in experiments for each in labs.alone],
        [finding for labs in experiments for finding in lost_lab_findings(labs, pairs)],
        uncompared_labs([lab for labs in experiments for lab in labs.labs], pairs),
    )


def uncompared_labs(
    labs: Sequence[tuple[str, str | None]], pairs: Sequence[Agreement]
) -> list[str]:
    """Name those of `labs`, each a name and a dimension, that are in none of the `pairs`."""
    compared = {(name, pair.dimension) for pair in pairs for name in pair.labs}
    return [lab_name(*lab) for lab in labs if lab not in compared]
