"""What today's revision of the methods would make of an analysis by an earlier one."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from screening.analysis import analyse
from screening.ids import srcs_of
from screening.remarks import count, listing
from screening.settings import REVISION, Decision, Settings
from screening.votes import Stimulus, Votes

_TABLES = {
    "stimuli": "the scores per PVS",
    "hrcs": "the scores per HRC",
    "pair_comparison": "the tests on pairs",
}


def todays_differences(
    votes: Votes,
    settings: Settings,
    decisions: Sequence[Decision],
    result: Mapping[str, Any],
    common_set: Sequence[Mapping[str, Any]] = (),
) -> list[str]:
    """Say in a phrase each how today's methods would differ; none if they would not.

    Args:
        votes: The votes of the earlier analysis.
        settings: Its settings, which name its revision.
        decisions: Its decisions.
        result: Its stored JSON, for the findings that it gave.
        common_set: The clips of the common set as JSON, whose SRCs its settings may lack.
    """
    if settings.revision == REVISION:
        return []
    then = analyse(votes, settings, decisions).to_json()
    common_src = srcs_of(Stimulus(**clip) for clip in common_set)
    todays_settings = replace(settings, revision=REVISION, common_src=common_src)
    today = analyse(votes, todays_settings, decisions).to_json()
    pairs = zip(then["subjects"], today["subjects"], strict=True)
    moved = {now["id"] for before, now in pairs if before["status"] != now["status"]}
    phrases = []
    if moved:
        valid = today["quota"]["valid"]
        phrases.append(f"judge {count(len(moved), 'subject')} otherwise, leaving {valid:,} valid")
    if tables := [words for name, words in _TABLES.items() if then[name] != today[name]]:
        phrases.append(f"change {listing(tables)}")
    warned = {finding["code"] for finding in result["findings"]}
    warnings = (one["code"] for one in today["findings"] if one["severity"] == "warning")
    if unheard := [code for code in dict.fromkeys(warnings) if code not in warned]:
        phrases.append(f"warn of {listing(unheard)}")
    return phrases
