"""The outcome of a comparison."""

from dataclasses import asdict, dataclass, field
from typing import Any

from screening.conclusions.options import ComparisonOptions
from screening.findings import Finding
from screening.scores.table import Row


@dataclass(frozen=True)
class Comparison:
    """Which levels differ, and by how much. A figure that is undefined is None.

    Attributes:
        options: What was compared, with the choices that were made for the caller.
        conclusion: The answer in a sentence or two.
        scope: Whether the differences hold for these sources or for sources in general; or "".
        score: The name of the score, such as `mos`.
        higher_is_better: Which way it runs.
        levels: For each level: `level`, its `label` for people, its number of `clips`, and the
            `n`, `score`, `sd` and `ci95` of the subjects' means on them.
        pairs: For each two levels `a` and `b`: the `difference` a - b, its `ci95`, `p` and `p_holm`
            by the `test` (`paired` or `welch`) over `n` subjects; `p_sources` and `p_holm_sources`
            over `sources` SRCs; and how many `matches` of clips these rest on, which is `partial`
            if under half of the smaller level's clips.
        bd: For each level `test` and each `src`: `rate_percent` against the anchor, negative for a
            saving, with its 95% range `low` to `high`; and the gain in `quality` at equal rate. The
            row whose `src` is None is the mean over `sources` SRCs.
        curves: For each `src` and `level`: its `points`, each with `pvs`, `rate`, `score`, `ci95`
            and whether it is the `best` at its rate; and the rising `line` of `rate` and `score`
            that the saving was computed from.
        findings: With an error among them, the tables may be empty.
    """

    options: ComparisonOptions
    conclusion: str
    scope: str = ""
    score: str | None = None
    higher_is_better: bool = True
    levels: list[Row] = field(default_factory=list)
    pairs: list[Row] = field(default_factory=list)
    bd: list[Row] = field(default_factory=list)
    curves: list[Row] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    @property
    def summary(self) -> str:
        """The conclusion and its scope."""
        return f"{self.conclusion} {self.scope}".strip()

    def to_json(self) -> dict[str, Any]:
        """Return `summary`, the options' fields and the other attributes, as `compare --json`."""
        return {
            "summary": self.summary,
            **asdict(self.options),
            **{name: value for name, value in vars(self).items() if name != "options"},
            "findings": [finding.to_json() for finding in self.findings],
        }
