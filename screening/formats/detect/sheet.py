"""A grid whose texts are judged against the scale: vote, no vote, or something else."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from screening.formats.containers.grid import Grid, parse_number
from screening.formats.options import ReadOptions
from screening.formats.words import squeezed
from screening.methods import QUALITY, Scale
from screening.settings import Settings
from screening.votes import Floats, Mask

# A FAULT is a formula that failed: no evidence of the layout, but an error among the votes.
# From OFF_SCALE on a text is a number, and from FRACTION on it counts as a vote.
BLANK, NO_VOTE, FAULT, TEXT, OFF_SCALE, FRACTION, VOTE = range(7)

NO_VOTE_NUMBER = -9999
_NO_VOTE_TEXTS = {"na", "n/a", "#n/a", "<na>", "nan", "null", "none", "-", "–", "—", "−"}
_FAULT = re.compile(r"#[a-z/0_]{3,12}[!?]")
_QUALITY_TRANSLATED = (
    "schlecht mauvais mauvaise mala malo",
    "durftig mediocre",
    "ordentlich assezbon assezbonne aceptable",
    "gut bon bonne buena bueno",
    "ausgezeichnet excellente excelente",
)
_MAY_BE_LABEL = re.compile(r"[^0-9]{0,60}(?:[0-9]{1,3}[^0-9]{0,60})?")
_NUMBER_IN_LABEL = re.compile(r"[+-]?[0-9]{1,3}")


def _labels(scale: Scale) -> dict[str, float]:
    labels = {squeezed(label): scale.low + at for at, label in enumerate(scale.labels)}
    if scale.labels == QUALITY.labels:
        for at, translations in enumerate(_QUALITY_TRANSLATED):
            labels |= dict.fromkeys(translations.split(), scale.low + at)
    if "thesame" in labels:
        labels |= dict.fromkeys(("same", "equal", "aboutthesame"), labels["thesame"])
    labels.pop("", None)
    return labels


def _labelled_vote(text: str, labels: dict[str, float]) -> float | None:
    """A label alone, or with its own number, as in "4 - Good"."""
    if (vote := labels.get(squeezed(text))) is not None:
        return vote
    numbers = _NUMBER_IN_LABEL.findall(text)
    if len(numbers) != 1:
        return None
    vote = labels.get(squeezed(_NUMBER_IN_LABEL.sub("", text)))
    return vote if vote == float(numbers[0]) else None


@dataclass(frozen=True, eq=False)
class Sheet:
    """`values` and `kinds` are indexed by the grid's codes."""

    grid: Grid
    settings: Settings
    options: ReadOptions
    values: Floats
    kinds: NDArray[np.uint8]

    @classmethod
    def of(cls, grid: Grid, settings: Settings, options: ReadOptions) -> "Sheet":
        scale, values = settings.scale, grid.numbers.copy()
        labels = _labels(scale)
        stated = {label.casefold(): vote for label, vote in options.labels().items()}
        stated |= {label.casefold(): scale.low + at for at, label in enumerate(scale.labels)
                   if label.casefold() not in stated}  # fmt: skip
        absent = {code.strip().casefold() for code in options.missing}
        missing, faults = np.zeros(len(values), np.bool_), []
        for number in (NO_VOTE_NUMBER, *map(parse_number, absent)):
            missing |= values == number
        for code in np.flatnonzero(np.isnan(values)).tolist():
            text = grid.texts[code].casefold()
            vote = stated.get(text)
            if vote is None and _MAY_BE_LABEL.fullmatch(text):
                vote = _labelled_vote(text, labels)
            if vote is None and scale.high == 100 and text.endswith("%"):
                vote = parse_number(text[:-1])
            if text.startswith("#") and _FAULT.fullmatch(text):
                faults.append(code)
            missing[code] = text in absent or (vote is None and text in _NO_VOTE_TEXTS)
            values[code] = np.nan if vote is None else vote
        for label, vote in options.labels().items():
            values[grid.numbers == parse_number(label)] = vote
        kinds = np.where(np.isnan(values), TEXT, OFF_SCALE).astype(np.uint8)
        on_scale = (values >= scale.low) & (values <= scale.high)
        kinds[on_scale] = FRACTION
        kinds[on_scale & (scale.continuous | (values == np.round(values)))] = VOTE
        kinds[faults] = FAULT
        kinds[missing], values[missing] = NO_VOTE, np.nan
        kinds[0] = BLANK
        return cls(grid, settings, options, values, kinds)

    @cached_property
    def used_rows(self) -> NDArray[np.intp]:
        return np.flatnonzero(rows_with_any(self.grid.cells))


def rows_with_any(block: NDArray[Any]) -> Mask:
    if block.shape[1] > 16:
        return np.asarray(block.any(axis=1))
    found = np.zeros(len(block), np.bool_)  # numpy reduces short rows slowly
    for column in block.T:
        found |= column != 0
    return found


@dataclass(frozen=True)
class Profile:
    """How many cells of each kind lie in each column (or row) of a block."""

    text: NDArray[np.intp]
    numbers: NDArray[np.intp]
    on_scale: NDArray[np.intp]
    votes: NDArray[np.intp]

    @classmethod
    def of(cls, kinds: NDArray[np.uint8], axis: int = 0) -> "Profile":
        masks = (kinds == TEXT, kinds >= OFF_SCALE, kinds >= FRACTION, kinds == VOTE)
        return cls(*(mask.sum(axis=axis) for mask in masks))

    @cached_property
    def filled(self) -> NDArray[np.intp]:
        return self.text + self.numbers

    @cached_property
    def numeric(self) -> Mask:
        return (self.numbers > 0) & (self.numbers >= self.text)

    @cached_property
    def fits(self) -> Mask:
        """Votes, but for a few slips."""
        return (self.votes > 0) & (self.votes >= 0.7 * self.filled)
