"""Seeded presentation orders, split into sessions."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, pairwise
from math import ceil
from random import Random
from typing import Any, Self

from screening.findings import Finding, InputError
from screening.planning.ordering import clashes, shuffled
from screening.planning.requirements import Requirements
from screening.planning.trials import Trial
from screening.remarks import count, listing
from screening.votes import Stimulus

Clips = tuple[str, ...]

MOST_SHOWINGS = 500_000
_ATTEMPTS = 100


@dataclass(frozen=True)
class Playlist:
    """What one subject is shown, in order.

    Attributes:
        subject: The subject's number, from the recipe's `first_subject`.
        order: The presentation order's number, from 1. Subjects who share an order have the same.
        training: The clips that open the first session.
        sessions: Each session lists its trials, and each trial its clips as they are shown.
        minutes: The length of each session, with voting and any training.
    """

    subject: int
    order: int
    training: Clips
    sessions: tuple[tuple[Clips, ...], ...]
    minutes: tuple[float, ...]

    @property
    def trials(self) -> list[Clips]:
        """The trials of all sessions in order, without training."""
        return [trial for session in self.sessions for trial in session]

    @cached_property
    def cycle(self) -> tuple[Clips, ...]:
        """A key that is equal for playlists of the same order, or rotations of one order."""
        return _cycle(self.trials)

    def to_json(self) -> dict[str, Any]:
        """Return the playlist as JSON: `sessions` lists clips, and `trials` groups them."""
        return {
            "subject": str(self.subject),
            "order": self.order,
            "training": list(self.training),
            "sessions": [[clip for trial in s for clip in trial] for s in self.sessions],
            "trials": [[list(trial) for trial in session] for session in self.sessions],
            "minutes": list(self.minutes),
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        """Rebuild a playlist from the `stored` result of `to_json`."""
        sessions = tuple(tuple(map(tuple, session)) for session in stored["trials"])
        training, minutes = tuple(stored["training"]), tuple(stored["minutes"])
        return cls(int(stored["subject"]), stored["order"], training, sessions, minutes)


@dataclass(frozen=True)
class Recipe:
    """Everything but the trials that decides how playlists come out.

    Attributes:
        method: The test method's name.
        seed: The same seed gives the same orders.
        orders: How many orders the subjects share; None gives each their own.
        session_minutes: The longest session; None puts all trials in one.
        clip_seconds: The length of a training clip, and of any clip whose SRC is not in `seconds`.
        vote_seconds: The time allowed for one vote.
        training: The clips that open the first session.
        seconds: The length of each SRC whose length is known.
        first_subject: The number of the first playlist's subject.
    """

    method: str = "acr"
    seed: int = 1
    orders: int | None = None
    session_minutes: float | None = None
    clip_seconds: float = 10
    vote_seconds: float = 5
    training: Clips = ()
    seconds: Mapping[str, float] = field(default_factory=dict)
    first_subject: int = 1

    def duration(self, trial: Trial) -> float:
        """Return the seconds that `trial` takes to watch and vote on.

        DSCQS plays its pair twice, and SAMVIQ takes a vote on every clip.
        """
        clip = self.seconds.get(trial.src or "", self.clip_seconds)
        showings = len(trial.clips) * (2 if self.method == "dscqs" else 1)
        votes = len(trial.clips) if self.method == "samviq" else 1
        return clip * showings + self.vote_seconds * votes


def shows_design(playlist: Playlist, design: Sequence[Stimulus]) -> bool:
    """Tell whether the trials of `playlist` show all the PVSs of `design`, and no others."""
    return {clip for trial in playlist.trials for clip in trial} == {clip.pvs for clip in design}


def make_playlists(
    trials: Sequence[Trial], recipe: Recipe, subjects: int, earlier: Sequence[Playlist] = ()
) -> list[Playlist]:
    """Make a playlist for each subject.

    A playlist depends only on those before it, so asking for more never changes the first ones. No
    new order is a rotation of another, and subjects are spread evenly over shared orders.

    Source: the AVHD test plan for these rules on orders, and the 3D plan for balanced sides.

    Args:
        trials: What every subject is shown.
        recipe: The seed, the number of orders and the timing.
        subjects: How many playlists there should be, counting `earlier`.
        earlier: The playlists that were made before.

    Returns:
        `earlier`, unchanged, and then the new playlists.

    Raises:
        InputError: There are no trials, or too many in all, or one is longer than a session.
    """
    if not trials:
        raise _refusal("no-trials", "The design has nothing to show under this method.")
    if subjects * len(trials) > MOST_SHOWINGS:
        message = f"{subjects:,} subjects x {len(trials):,} trials is over {MOST_SHOWINGS:,}."
        raise _refusal("too-many-trials", message)
    orders = _Orders(trials, recipe, earlier)
    playlists = list(earlier)
    for index in range(len(earlier), subjects):
        number, order = orders.next(Random(f"{recipe.seed} order {index}"))
        shown = _clips_as_shown(trials, recipe, index)
        sessions = _sessions(order, recipe)
        playlists.append(
            Playlist(
                subject=recipe.first_subject + index,
                order=number,
                training=recipe.training,
                sessions=tuple(tuple(shown[trial] for trial in s) for s, _ in sessions),
                minutes=tuple(seconds / 60 for _, seconds in sessions),
            )
        )
    return playlists


def remarks(
    playlists: Sequence[Playlist], design: Sequence[Stimulus], recipe: Recipe, rules: Requirements
) -> list[Finding]:
    """Warn where playlists fall short of what was asked.

    Args:
        playlists: At least one.
        design: The PVSs that they show.
        recipe: What they were made from.
        rules: The plan's requirements on orders and time.

    Returns:
        A warning for each of: too few orders, a training clip that is in the test too, an SRC that
        follows itself, and a test longer than the plan allows.
    """
    warnings = {}
    orders = len({playlist.order for playlist in playlists})
    if orders < min(recipe.orders or len(playlists), len(playlists)):
        warnings["few-orders"] = (
            f"Good orders found for this design: {orders}. Subjects share them."
        )
    elif orders < min(rules.orders or 0, len(playlists)):
        warnings["few-orders"] = f"The plan asks for at least {rules.orders} orders, not {orders}."
    if both := [clip.pvs for clip in design if clip.pvs in recipe.training]:
        warnings["training-in-test"] = f"Shown both in training and in the test: {listing(both)}."
    src_of = {clip.pvs: clip.src for clip in design if clip.src}
    repeats = max(_src_repeats(playlist, src_of) for playlist in playlists)
    if repeats:
        warnings["src-repeats"] = (
            "The design is so uneven that an SRC follows itself; in one playlist, "
            f"{count(repeats, 'time')}."
        )
    longest = max(sum(playlist.minutes) for playlist in playlists)
    most = rules.rating_minutes or rules.total_minutes
    if most and longest > most:
        warnings["too-long"] = f"A subject needs {longest:.0f} minutes; the plan allows {most:g}."
    return [Finding(code, "warning", message) for code, message in warnings.items()]


def _src_repeats(playlist: Playlist, src_of: Mapping[str, str | None]) -> int:
    """Count the trials that follow one of the same SRC within a session."""
    repeats = 0
    for session in playlist.sessions:
        srcs = [src_of.get(clips[0], clips) for clips in session]
        repeats += sum(earlier == later for earlier, later in pairwise(srcs))
    return repeats


def _refusal(code: str, message: str, fix: str | None = None) -> InputError:
    return InputError(Finding(code, "error", message, fix))


def _cycle(trials: Iterable[Clips]) -> tuple[Clips, ...]:
    """Return a key shared by an order and its rotations, whichever side of a pair comes first."""
    keys = [tuple(sorted(clips)) for clips in trials]
    start = keys.index(min(keys))
    return (*keys[start:], *keys[:start])


class _Orders:
    """Hands out new orders while the design has them, and then the least used.

    Attributes:
        trials: What every order shows.
        most: How many orders to make; None for no limit.
        uses: How many subjects have each order, by its number.
        known: The orders that show exactly these trials, by number. Only they are handed out again.
        cycles: The keys of the known orders, by which a rotation of one is recognised.
    """

    def __init__(self, trials: Sequence[Trial], recipe: Recipe, earlier: Sequence[Playlist]):
        self.trials, self.most = trials, recipe.orders
        self.uses = Counter(playlist.order for playlist in earlier)
        by_clips = {frozenset(trial.clips): trial for trial in trials}
        self.known = {
            playlist.order: [by_clips[frozenset(clips)] for clips in playlist.trials]
            for playlist in earlier
            if set(map(frozenset, playlist.trials)) == by_clips.keys()
        }
        self.cycles = {_cycle(trial.clips for trial in order) for order in self.known.values()}

    def next(self, random: Random) -> tuple[int, list[Trial]]:
        """Return the next subject's order and its number, drawing any new one from `random`."""
        exhausted = len(self.known) == self.most or any(self.uses[n] > 1 for n in self.known)
        order = None if exhausted else self._new_order(random)
        if order:
            number = max(self.uses, default=0) + 1
            self.known[number] = order
            self.cycles.add(_cycle(trial.clips for trial in order))
        else:
            number = min(self.known, key=lambda known: (self.uses[known], known))
        self.uses[number] += 1
        return number, self.known[number]

    def _new_order(self, random: Random) -> list[Trial] | None:
        """Draw an order that is no rotation of a known one, or None if no good one is found.

        A good one clashes no more than the worse of the first two. Those two are taken even with
        clashes, as a second order is worth a clash and a further one is not.
        """
        allowed = max((clashes(order) for order in list(self.known.values())[:2]), default=0)
        fallback: list[Trial] | None = None
        for _ in range(_ATTEMPTS if len(self.trials) < 30 else 3):
            order = shuffled(self.trials, random)
            if _cycle(trial.clips for trial in order) in self.cycles:
                continue
            if clashes(order) <= allowed:
                return order
            fallback = min(fallback or order, order, key=clashes)
        return fallback if len(self.known) < 2 else None


def _clips_as_shown(trials: Sequence[Trial], recipe: Recipe, index: int) -> dict[Trial, Clips]:
    """Arrange each trial's clips for the subject at `index`, which counts from 0.

    SAMVIQ's clips are shuffled. Under CCR, DSCQS and 2AFC, half of a subject's pairs are turned
    round, and the other half for the next subject.
    """
    if recipe.method == "samviq":
        buttons = Random(f"{recipe.seed} buttons {index}")
        return {trial: tuple(buttons.sample(trial.clips, len(trial.clips))) for trial in trials}
    if recipe.method not in ("ccr", "dscqs", "2afc"):
        return {trial: trial.clips for trial in trials}
    random = Random(f"{recipe.seed} sides {index // 2}")
    by_hrc = sorted(random.sample(trials, len(trials)), key=lambda trial: trial.hrc or "")
    return {
        trial: trial.clips[::-1] if (at + index) % 2 else trial.clips
        for at, trial in enumerate(by_hrc)
    }


def _sessions(order: list[Trial], recipe: Recipe) -> list[tuple[list[Trial], float]]:
    """Split `order` into the fewest sessions of about equal length that fit, with their seconds."""
    seconds = [recipe.duration(trial) for trial in order]
    seconds[0] += len(recipe.training) * (recipe.clip_seconds + recipe.vote_seconds)
    elapsed = [0, *accumulate(seconds)]
    limit = recipe.session_minutes * 60 if recipe.session_minutes else elapsed[-1]
    if max(seconds) > limit:
        message = (
            f"One trial, with any training before it, takes {max(seconds) / 60:.1f} minutes; "
            f"a session may last {limit / 60:g}."
        )
        raise _refusal("trial-too-long", message, "Allow longer sessions.")
    for session_count in range(ceil(elapsed[-1] / limit), len(order)):
        middles = [(start + length / 2) for start, length in zip(elapsed, seconds, strict=False)]
        numbers = [int(middle * session_count / elapsed[-1]) for middle in middles]
        sessions = _split_by_number(order, seconds, numbers)
        if all(length <= limit for _, length in sessions):
            return sessions
    return _split_by_number(order, seconds, range(len(order)))


def _split_by_number(
    order: list[Trial], seconds: list[float], numbers: Iterable[int]
) -> list[tuple[list[Trial], float]]:
    """Group the trials by their session `numbers`, and add up each session's `seconds`."""
    sessions: dict[int, list[tuple[Trial, float]]] = {}
    for number, trial, length in zip(numbers, order, seconds, strict=True):
        sessions.setdefault(number, []).append((trial, length))
    return [([t for t, _ in s], sum(length for _, length in s)) for s in sessions.values()]
