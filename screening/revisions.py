"""What earlier revisions of the methods did otherwise. The rest of the library knows only today's.

A release is verified by the revision that computed it. So a change that moves a verdict or a number
for the same votes and settings takes a new revision; see "Revisions" in docs/methods.md.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from screening.quota import Quota
from screening.rules.basics import ScreeningSteps
from screening.scores.pair_tests import ChoiceSteps, barnard_p_as_ordered
from screening.settings import FIRST_REVISION, REVISION
from screening.slots import NOT_SCREENED


@dataclass(frozen=True)
class Revision:
    """The steps that differ between revisions. By default they are today's."""

    screening: ScreeningSteps = field(default_factory=ScreeningSteps)
    choices: ChoiceSteps = field(default_factory=ChoiceSteps)


REVISIONS = {
    FIRST_REVISION: Revision(
        ScreeningSteps(
            too_alike=lambda panel: [],
            subjects_for_missing_votes=lambda rated, raters, required: 0,
        ),
        ChoiceSteps(
            tested=lambda votes: votes,
            counted_by_subject=lambda votes: np.zeros(len(votes), np.bool_),
            barnard_p=barnard_p_as_ordered,
        ),
    ),
    REVISION: Revision(),
}


def with_todays_fields(result: dict[str, Any]) -> dict[str, Any]:
    """Return a stored screening JSON with the fields that were added since, as they then stood."""
    if result["stimuli"] and "factors" not in result["stimuli"][0]:
        result = result | {"stimuli": [row | {"factors": {}} for row in result["stimuli"]]}
    if "revision" not in result:
        result = _with_the_second_revisions_fields(result)
    if "quota_explanation" not in result:
        slots = result["doubt"] and result["doubt"]["code"] == NOT_SCREENED
        result = result | {
            "quota_explanation": None if slots else Quota(**result["quota"]).explanation()
        }
    return result


def _with_the_second_revisions_fields(result: dict[str, Any]) -> dict[str, Any]:
    def with_to_book(holder: dict[str, Any]) -> dict[str, Any]:
        return holder | {"quota": holder["quota"] | {"to_book": holder["quota"]["needed"]}}

    completed = with_to_book(result)
    return completed | {
        "revision": FIRST_REVISION,
        "headline": f"{Quota(**completed['quota']).sentence}.",
        "doubt": None,
        "dimensions": list(map(with_to_book, result["dimensions"])),
    }
