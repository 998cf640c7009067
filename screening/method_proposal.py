"""Proposing the test method for files of votes about which nothing else is known."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from screening.analysis import analyse
from screening.findings import errors_in
from screening.formats import InputFile, Reading, ReadOptions, read_votes
from screening.ids import are_references
from screening.methods import METHODS, QUALITY, Scale
from screening.scale_proposal import scale_of
from screening.settings import Settings
from screening.votes import Votes

_ANY_NUMBER = Scale(-100, 100, continuous=True)
_QUESTIONS_FOLLOWED = 3
# A table of means or of models' outputs reads as a few subjects on a slider, but not as this many.
_SLIDER_PANEL = 8
# The methods whose files can be told by their words or their layout, and how.
_SIGNS = {
    "2afc": "the file holds choices between two clips",
    "dcr": "the votes are words of the impairment scale",
    "ccr": "the votes compare two clips",
    "dscqs": "each vote is a pair of marks",
}


@dataclass(frozen=True)
class Proposal:
    """A test method that suits some votes.

    Attributes:
        method: A key of `METHODS`.
        scale: The scale that the votes are on, or None for the method's own.
        reason: What in the votes speaks for it, to follow "because". Empty if nothing does.
    """

    method: str = "acr"
    scale: Scale | None = None
    reason: str = ""

    def overruled(self, method: str | None, stated: Scale | None) -> "Proposal":
        """What is left of the proposal where a person has chosen the `method` or the scale.

        A chosen method keeps the scale that the votes are on, and a `stated` scale keeps the
        proposed method, unless only one of the two has negative votes.
        """
        found = self.scale or METHODS[self.method].scale
        is_rated = bool(self.reason) and self.method != "2afc"
        reason = self.reason
        if method is None:
            method = self.method
            if stated and not (is_rated and (found.low < 0) == (stated.low < 0)):
                method = "ccr" if stated.low < 0 else "acr"
            if stated and (method != self.method or _ends(stated) != _ends(found)):
                reason = f"your scale is {stated.low:g} to {stated.high:g}"
        own = METHODS[method].scale
        scale = stated or (found if is_rated and (found.low < 0) == (own.low < 0) else own)
        if _ends(scale) == _ends(own):
            labels = (stated and stated.labels) or own.labels
            scale = replace(own, continuous=scale.continuous or own.continuous, labels=labels)
        return Proposal(method, None if scale == own or method == "2afc" else scale, reason)


def propose_method(
    files: Sequence[InputFile], options: ReadOptions, known: Settings | None = None
) -> Proposal:
    """Propose a method and a scale from the votes' range, their words and their layout.

    Votes cannot tell ACR from DCR, or SAMVIQ from ACR on a slider. The commoner one is proposed.

    Args:
        files: As for `read_votes`.
        options: What the lab has said about them so far.
        known: Its `dimensions` and `reference_hrc` are taken as given. Its `custom_scale` is
            tried if the votes are on no usual one.
    """
    trials = _Trials(files, options, known or Settings())
    proposal, stated = _from_the_votes(trials), trials.known.custom_scale
    if stated and not proposal.reason and (votes := trials.read("acr", stated).votes):
        return trials.on_scale(votes, stated)
    return proposal


def _from_the_votes(trials: "_Trials") -> Proposal:
    usual = trials.read("acr")
    errors = errors_in(usual.findings)
    codes = {error.code for error in errors}
    if "several-sheets" in codes:
        return Proposal()
    if "wrong-method" in codes:
        return Proposal("2afc", None, _SIGNS["2afc"])
    passes_one_over = any(finding.code == "votes-ignored" for finding in usual.findings)
    if usual.votes and not passes_one_over and trials.is_a_panel(usual.votes, QUALITY):
        return trials.rated(usual.votes, scale_of(usual.votes) or QUALITY)

    numbers = trials.numbers()
    if numbers and "no-votes" in codes and len(numbers.subjects) < _SLIDER_PANEL:
        numbers = None
    scale = scale_of(numbers) if numbers else None
    if told := trials.told_by_signs(usual.votes or numbers, scale):
        return told
    # A wide scale lets other columns pass for votes, so it needs a panel unless all else fails.
    is_refused = not all(error.choices for error in errors)
    if numbers and scale and (is_refused or trials.is_a_panel(numbers, scale)):
        return trials.on_scale(numbers, scale)
    return trials.rated(usual.votes, QUALITY) if usual.votes else Proposal()


@dataclass(frozen=True)
class _Trials:
    """Readings of the same files under several methods and scales."""

    files: Sequence[InputFile]
    options: ReadOptions
    known: Settings

    def read(self, method: str, scale: Scale | None = None) -> Reading:
        settings = replace(self.known, method=method, custom_scale=scale)
        return read_votes(self.files, settings, self.options)

    def numbers(self) -> Votes | None:
        """The votes if any number can be one, and each question gets its likeliest answer."""
        trials = self
        for _ in range(_QUESTIONS_FOLLOWED + 1):
            reading = trials.read("acr", _ANY_NUMBER)
            questions = [error for error in errors_in(reading.findings) if error.choices]
            if not questions:
                break
            trials = replace(trials, options=trials.options.merged(questions[0].choices[0].options))
        return reading.votes

    def is_a_panel(self, votes: Votes, scale: Scale) -> bool:
        """Whether these look like ratings, and not like some other column that fits the scale."""
        votes = votes.take((votes.value >= scale.low) & (votes.value <= scale.high))
        if len(np.unique(votes.value)) < 3:
            return False
        analysis = analyse(votes, Settings(rule="relative", custom_scale=scale))
        disagrees = analysis.doubt is not None and analysis.doubt.code == "panel-disagrees"
        return analysis.quota.valid >= 2 and not disagrees

    def told_by_signs(self, numbers: Votes | None, scale: Scale | None) -> Proposal | None:
        """The method under which the files read, where their plain `numbers` do not settle it."""
        if numbers is None:
            methods = ["dcr", "2afc", "ccr", "dscqs"]
        elif len(np.unique(numbers.value)) <= 3:
            methods = ["2afc"]
        else:
            methods = ["dscqs"] if scale and (scale.low, scale.high) == (0, 100) else []
        for method in methods:
            votes = self.read(method).votes
            # Any column of marks reads as DSCQS. Only a pair of them gives differences.
            if votes and (method != "dscqs" or self._are_differences(votes)):
                return Proposal(method, None, _SIGNS[method])
        return None

    def _are_differences(self, votes: Votes) -> bool:
        scale = scale_of(votes)
        return bool(scale and scale.low < 0 and self.is_a_panel(votes, _ANY_NUMBER))

    def on_scale(self, votes: Votes, scale: Scale) -> Proposal:
        """The method that is usual on this scale."""
        for method in ("samviq", "dscqs"):
            if _is_same(scale, METHODS[method].scale):
                return Proposal(method, None, _range_of(scale))
        if scale.low < 0:
            own = _is_same(scale, METHODS["ccr"].scale)
            return Proposal("ccr", None if own else scale, _range_of(scale))
        return self.rated(votes, scale)

    def rated(self, votes: Votes, scale: Scale) -> Proposal:
        """ACR on this scale, with hidden references if the votes have them."""
        custom = None if _is_same(scale, QUALITY) else scale
        if self._has_references(votes, scale):
            return Proposal("acr-hr", custom, f"{_range_of(scale)}, and each SRC has a reference")
        return Proposal("acr", custom, _range_of(scale))

    def _has_references(self, votes: Votes, scale: Scale) -> bool:
        """Whether each SRC has a reference. An HRC 0 that scores poorly is only the first HRC."""
        hrcs = [clip.hrc for clip in votes.stimuli]
        marked = np.array(are_references(hrcs, self.known.reference_hrc))
        with_one = {clip.src for clip, is_it in zip(votes.stimuli, marked, strict=True) if is_it}
        if marked.all() or None in with_one or with_one != {clip.src for clip in votes.stimuli}:
            return False
        on_reference = marked[votes.stimulus]
        named = self.known.reference_hrc or self.options.hidden_reference
        lead = votes.value[on_reference].mean() - votes.value[~on_reference].mean()
        return bool(named or lead > scale.step / 10)


def _ends(scale: Scale) -> tuple[float, float]:
    return scale.low, scale.high


def _is_same(one: Scale, other: Scale) -> bool:
    return replace(one, labels=()) == replace(other, labels=())


def _range_of(scale: Scale) -> str:
    kind = "slider" if scale.continuous else "scale"
    return f"the votes fit a {kind} from {scale.low:g} to {scale.high:g}"
