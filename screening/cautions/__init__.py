"""What a lab and its reviewer should know about a screened panel.

These warnings change no verdict. They and their limits are ours; see docs/warnings.md.
"""

from screening.cautions import choices, clips, references, rule, subjects
from screening.findings import Finding
from screening.remarks import first_few
from screening.rules.verdicts import Verdicts
from screening.scores.table import Scores
from screening.votes import Votes


def cautions(votes: Votes, verdicts: Verdicts, scores: Scores) -> list[Finding]:
    """Return the warnings and notes on one dimension, a few of each kind.

    Args:
        votes: All its votes.
        verdicts: How they were screened.
        scores: What came of the valid ones.
    """
    if verdicts.settings.method == "2afc":
        by_kind = [
            choices.pairs_with_themselves(votes),
            choices.position_habits(votes, verdicts),
            subjects.exact_copies(verdicts),
            subjects.near_copies(verdicts),
        ]
    else:
        about_people = () if verdicts.settings.slots else (*subjects.CHECKS, *rule.CHECKS)
        by_kind = [
            clips.few_votes(votes, verdicts),
            clips.unanimous_marks(votes, verdicts),
            *(check(verdicts) for check in about_people),
        ]
    by_kind.append(references.not_best(scores.stimuli, verdicts.settings))
    return [finding for found in by_kind for finding in first_few(list(found))]
