"""The choices of a question as whole readings: each is tried, completed, counted and drawn."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace

from screening.findings import Choice, Finding, errors_in
from screening.formats.detect.layout import Layout
from screening.formats.options import ReadOptions
from screening.formats.pictures import picture
from screening.formats.preview import description
from screening.methods import Scale
from screening.votes import Votes

MOST_CHOICES = 8
_MOST_TRIES = 30
# Findings whose choices are ways to read a table.
_READINGS = (
    "column-unclear", "layout-unclear", "layout-assumed", "repeats-unclear", "several-kinds",
    "header-unclear", "several-tables", "several-sheets",
)  # fmt: skip
# Findings whose first choice mends a few cells or rows, and so completes a reading.
_MENDING = ("vote-off-scale", "not-a-vote", "row-unnamed", "row-too-long", "reference-unclear")


@dataclass(frozen=True)
class Attempt:
    """What came of reading with some options. `votes` is None if a finding is an error."""

    votes: Votes | None
    findings: list[Finding]
    layouts: list[Layout]
    is_sample: bool = False


Attempting = Callable[[ReadOptions], Attempt]


def with_whole_readings(
    findings: list[Finding], options: ReadOptions, attempt: Attempting, scale: Scale
) -> list[Finding]:
    """Return `findings` with whole readings as the choices of those about how a table is read.

    Args:
        findings: Those of a first attempt, errors first.
        options: The options of that attempt.
        attempt: Reads the same files with other options.
        scale: The test's scale, for the pictures.
    """
    offers = _Offers(options, attempt, scale)
    return [
        replace(one, choices=offers.completed(one)) if one.code in _READINGS else one
        for one in findings
    ]


class _Offers:
    def __init__(self, options: ReadOptions, attempt: Attempting, scale: Scale) -> None:
        self._options, self._attempt, self._scale = options, attempt, scale
        self._tries = 0

    def completed(self, finding: Finding) -> tuple[Choice, ...]:
        """Try each choice. One that leads to another question gives way to that one's answers."""
        sheets = finding.code == "several-sheets"
        waiting, found, failing = deque(finding.choices), dict[object, Choice](), list[Choice]()
        while waiting and self._tries < _MOST_TRIES and (sheets or len(found) < MOST_CHOICES):
            choice, result = self._mended(waiting.popleft())
            if result.votes is not None:
                words = description(None if result.is_sample else result.votes, result.layouts)
                label = choice.label if sheets else ". ".join(filter(None, (choice.label, words)))
                drawn = picture(result.votes, self._scale)
                found.setdefault(
                    choice.label if sheets else (words, drawn), Choice(label, choice.options, drawn)
                )
                continue
            question = errors_in(result.findings)[0]
            answers = [_joined(choice, one) for one in question.choices]
            if sheets:  # each sheet stays on offer, however it then reads
                found[choice.label] = choice
            elif question.code in _READINGS and answers and question.message != finding.message:
                waiting.appendleft(answers[0])
                waiting.extend(answers[1:])
            else:
                words = description(None, result.layouts)
                failing.append(
                    replace(choice, label=". ".join(filter(None, (choice.label, words))))
                )
        untried = [one for one in waiting if one.label]
        offered = [*found.values(), *untried, *failing[: 2 if found else None]]
        return tuple(offered if sheets else offered[:MOST_CHOICES])

    def _mended(self, choice: Choice) -> tuple[Choice, Attempt]:
        """Complete `choice` with the codes for no vote and the hidden reference, if they do."""
        first = self._tried(choice)
        mended, result = choice, first
        for _ in range(3):
            mending = [one for one in result.findings if one.code in _MENDING and one.choices]
            if not mending or errors_in(one for one in result.findings if one not in mending):
                break
            for answer in {one.choices[0].label: one.choices[0] for one in mending}.values():
                mended = _joined(mended, answer)
            result = self._tried(mended)
        return (mended, result) if result.votes is not None else (choice, first)

    def _tried(self, choice: Choice) -> Attempt:
        self._tries += 1
        return self._attempt(self._options.merged(choice.options))


def _joined(choice: Choice, answer: Choice) -> Choice:
    options = ReadOptions.from_json(choice.options).merged(answer.options).to_json()
    return Choice(". ".join(filter(None, (choice.label, answer.label))), options)
