"""How often each rule catches a random voter, and how many honest subjects it costs.

The design follows Viola and Janowski. How quality and noise are drawn is our own.
"""

from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass
from itertools import chain
from typing import Any

import numpy as np

from screening.grouped import TOLERANCE
from screening.panel import Panel
from screening.rules import NONE, RULES
from screening.rules.correlation import ShrinkingPanel
from screening.rules.verdicts import SMALLEST_PANEL, Verdicts
from screening.settings import Settings
from screening.votes import Floats

SRCS, ALGORITHMS, LEVELS, SUBJECTS = 16, 2, 5, 25
REPETITIONS, SCRAMBLES = 100, 1000
THRESHOLDS = np.array([0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9])

Departure = tuple[int, float]


@dataclass(frozen=True)
class Scenario:
    """A PVS draws its noise SD from a gamma distribution of mean `noise_sd` and shape `alpha`."""

    name: str
    bias_sd: float
    noise_sd: float
    alpha: float


SCENARIOS = {
    scenario.name: scenario
    for scenario in (Scenario("typical", 0.34, 0.75, 10), Scenario("precise", 0.01, 0.3, 100))
}


@dataclass(frozen=True)
class ErrorRates:
    """`caught` is a share of the trials. `honest_se` is None after a single repetition."""

    caught: float
    honest_rejected_per_test: float
    honest_se: float | None


@dataclass(frozen=True)
class Simulation:
    """`sweep` gives the rates of `lpcc` at each threshold."""

    scenario: Scenario
    repetitions: int
    scrambles: int
    seed: int
    rules: dict[str, ErrorRates]
    sweep: dict[float, ErrorRates]

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {
            "scenario": self.scenario.name,
            "model": asdict(self.scenario)
            | {"pvs": SRCS * ALGORITHMS * LEVELS, "subjects": SUBJECTS},
            "sweep": [{"threshold": at} | asdict(rates) for at, rates in self.sweep.items()],
        }


def honest_panel(scenario: Scenario, random: np.random.Generator) -> Panel:
    """Qualities are uniform on 1..5, and sorted into the levels of each SRC and algorithm."""
    hrc = np.tile(np.arange(ALGORITHMS * LEVELS), SRCS)
    quality = np.sort(random.uniform(1, 5, (SRCS * ALGORITHMS, LEVELS))).ravel()
    noise = random.gamma(scenario.alpha, scenario.noise_sd / scenario.alpha, len(hrc))
    bias = random.normal(0, scenario.bias_sd, (SUBJECTS, 1))
    votes = np.clip(np.rint(random.normal(quality + bias, noise)), 1, 5)
    subject, stimulus = np.indices(votes.shape).reshape(2, -1)
    return Panel.of(subject, stimulus, votes.ravel(), SUBJECTS, hrc)


def simulate(
    scenario: Scenario,
    repetitions: int = REPETITIONS,
    scrambles: int = SCRAMBLES,
    seed: int = 0,
    progress: Callable[[int], None] = lambda done: None,
) -> Simulation:
    """A repetition draws an honest panel; each of its trials scrambles one subject of it."""
    rules = [Settings(rule=name) for name in RULES if name != NONE.name]
    random = np.random.default_rng(seed)
    totals = np.zeros((repetitions, len(rules) + len(THRESHOLDS), 2))
    for repetition, total in enumerate(totals):
        honest = honest_panel(scenario, random)
        sweep = _Sweep()
        for trial in range(scrambles):
            victim = int(random.integers(SUBJECTS))
            panel = honest.scrambled(victim, random)
            by_rule = [Verdicts(panel, settings).rejected for settings in rules]
            rejected = np.vstack((by_rule, sweep.limits(panel, victim) < THRESHOLDS[:, None]))
            total[:, 0] += rejected[:, victim]
            total[:, 1] += rejected.sum(axis=1) - rejected[:, victim]
            progress(repetition * scrambles + trial + 1)
    rates = [_rates(column, scrambles) for column in totals.swapaxes(0, 1)]
    return Simulation(
        scenario,
        repetitions,
        scrambles,
        seed,
        {settings.rule: rate for settings, rate in zip(rules, rates, strict=False)},
        dict(zip(THRESHOLDS.tolist(), rates[len(rules) :], strict=True)),
    )


def _rates(per_repetition: Floats, scrambles: int) -> ErrorRates:
    """Trials of one repetition share their honest subjects, so the error is over repetitions."""
    n = len(per_repetition)
    caught, honest = (per_repetition.sum(axis=0) / (n * scrambles)).tolist()
    spread = float(per_repetition[:, 1].std(ddof=1) / scrambles / np.sqrt(n)) if n > 1 else None
    return ErrorRates(caught, honest, spread)


class _Sweep:
    """`lpcc` at every threshold from one run: the threshold only says where removal stops."""

    def __init__(self) -> None:
        self._after: dict[int, list[Departure]] = {}

    def limits(self, panel: Panel, victim: int) -> Floats:
        """For each subject, the threshold above which they are rejected."""
        departures = _departures(panel)
        first = next(departures, None)
        if first is not None and first[0] == victim:
            # Once the scrambled subject is gone, the panel is the same in each of their trials.
            if victim not in self._after:
                self._after[victim] = list(departures)
            departures = iter(self._after[victim])
        limits, highest = np.full(SUBJECTS, np.inf), -np.inf
        for subject, r1 in chain([first] if first else [], departures):
            limits[subject] = highest = max(highest, r1 + TOLERANCE)
        return limits


def _departures(panel: Panel) -> Iterator[Departure]:
    rest = ShrinkingPanel(panel)
    while rest.present.sum() > SMALLEST_PANEL:
        r1 = np.nan_to_num(rest.r1(), nan=np.inf)
        worst = int(np.argmin(r1))
        if r1[worst] >= THRESHOLDS[-1]:
            return
        yield worst, float(r1[worst])
        rest.remove(worst)
