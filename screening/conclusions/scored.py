"""What a comparison works on: the clips, their scores, and the votes behind those."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from screening.analysis import Analysis, DimensionResult
from screening.factors import levels_of, outside_common_set
from screening.findings import Finding, Severity
from screening.panel import Panel
from screening.remarks import count
from screening.scores.ratings import result_votes
from screening.votes import Floats, Stimulus


@dataclass(frozen=True, eq=False)
class ScoredClips:
    """The clips that can be compared. The arrays and panels are indexed like `clips`.

    Attributes:
        clips: The clips, each of which has a score.
        score: Their scores.
        ci95: Half the width of each score's interval; NaN where it is unknown.
        score_name: What the score is called in the screening JSON, such as `mos`.
        higher_is_better: Which way the scores run.
        votes: What each subject gave each clip, in the score's terms. None without ratings.
        adjusted: The same as the estimator adjusts them.
        weight: The estimator's weight for each subject, or None for equal weights.
        student_t: Whether a level's interval takes Student's t in place of 1.96.
        findings: What was left out, and why.
        hrc_descriptions: What a design says of its HRCs, by id.
    """

    clips: Sequence[Stimulus]
    score: Floats
    ci95: Floats
    score_name: str = "mos"
    higher_is_better: bool = True
    votes: Panel | None = None
    adjusted: Panel | None = None
    weight: Floats | None = None
    student_t: bool = False
    findings: list[Finding] = field(default_factory=list)
    hrc_descriptions: Mapping[str, str] = field(default_factory=dict)

    @property
    def sign(self) -> int:
        """What to multiply a score by so that higher is better."""
        return 1 if self.higher_is_better else -1


def scored_clips(analysis: Analysis, part: DimensionResult) -> ScoredClips:
    """Gather the scores of one `part` of `analysis`, without the common set."""
    settings, clips, rows = analysis.settings, analysis.votes.stimuli, part.scores.stimuli
    described = analysis.score_description()
    name = described["score"]
    score, ci95 = (
        np.array([row.get(key) for row in rows], float) for key in (name, f"{name}_ci95")
    )
    sources, own = (
        levels_of(clips, "src"),
        ~np.isnan(score) & outside_common_set(clips, settings.common_src),
    )
    # A score under CCR or 2AFC is relative, and compares only with those on the same footing.
    footings = [(clip.against, row.get("group")) for clip, row in zip(clips, rows, strict=True)]
    uses = Counter((sources[at], footings[at]) for at in np.flatnonzero(own).tolist())
    usual = dict(key for key, _ in reversed(uses.most_common()))
    kept = own & [usual.get(src) == one for src, one in zip(sources, footings, strict=True)]
    findings = []
    if apart := int((own & ~kept).sum()):
        message = (
            f"The comparison leaves out {count(apart, 'clip')} whose scores are relative to other "
            "clips than the rest of their SRC's."
        )
        if apart > kept.sum():
            message = "Most scores are relative to different clips, so levels cannot be compared."
        severity: Severity = "error" if apart > kept.sum() else "warning"
        findings.append(Finding("scores-not-comparable", severity, message))
    votes = adjusted = weight = None
    if settings.method != "2afc":
        votes, adjusted, weight = result_votes(clips, part.verdicts.scored, settings)
        if not kept.all():
            codes = np.where(kept, np.cumsum(kept) - 1, -1)
            votes, adjusted = votes.pooled(codes), adjusted.pooled(codes)
    return ScoredClips(
        [clip for clip, stays in zip(clips, kept.tolist(), strict=True) if stays],
        score[kept],
        ci95[kept],
        name,
        described["higher_is_better"],
        votes,
        adjusted,
        weight,
        settings.student_t,
        findings,
    )
