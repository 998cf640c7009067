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

# A subject whom `lpcc` removes, and their r1 at that moment.
Removal = tuple[int, float]


@dataclass(frozen=True)
class Scenario:
    """How biased and noisy the honest subjects are, in steps of a 5-level scale.

    Attributes:
        name: What `--scenario` calls it.
        bias_sd: The SD of the subjects' biases.
        noise_sd: The mean of the gamma distribution from which each PVS draws its noise SD.
        alpha: The shape of that distribution.
    """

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
    """How well one rule, or one threshold, did.

    Attributes:
        caught: The share of trials, from 0 to 1, in which the random voter was rejected.
        honest_rejected_per_test: The mean number of honest subjects rejected in a trial.
        honest_se: The standard error of that mean; None after a single repetition.
    """

    caught: float
    honest_rejected_per_test: float
    honest_se: float | None


@dataclass(frozen=True)
class Simulation:
    """The result of a simulation, with what it was run on.

    Attributes:
        scenario: How the honest subjects voted.
        repetitions: How many honest panels were drawn.
        scrambles: How many trials each panel had.
        seed: The seed of all random draws.
        rules: The rates of each rule at its own thresholds, by name.
        sweep: The rates of `lpcc` at each of `THRESHOLDS`.
    """

    scenario: Scenario
    repetitions: int
    scrambles: int
    seed: int
    rules: dict[str, ErrorRates]
    sweep: dict[float, ErrorRates]

    def to_json(self) -> dict[str, Any]:
        """Return the result as `vqeg-portal simulate --json` prints it."""
        return asdict(self) | {
            "scenario": self.scenario.name,
            "model": asdict(self.scenario)
            | {"pvs": SRCS * ALGORITHMS * LEVELS, "subjects": SUBJECTS},
            "sweep": [{"threshold": at} | asdict(rates) for at, rates in self.sweep.items()],
        }


def honest_panel(scenario: Scenario, random: np.random.Generator) -> Panel:
    """Draw the ACR votes of 25 honest subjects on 160 PVSs.

    Qualities are uniform on 1..5, and sorted into the levels of each SRC and algorithm, which is
    our choice. A vote is quality + bias + noise, rounded and held to 1..5.

    Args:
        scenario: How large bias and noise are.
        random: The source of all draws.
    """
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
    """Measure how often each rule catches a random voter, and how many honest subjects it loses.

    Source: the simulation design of Viola and Janowski.

    Args:
        scenario: How the honest subjects vote.
        repetitions: How many honest panels to draw.
        scrambles: How many trials per panel. Each shuffles one subject's votes, and screens.
        seed: The same seed gives the same result.
        progress: Called after each trial, with the number done so far.

    Returns:
        The error rates of every rule but `none`, and of `lpcc` at each of `THRESHOLDS`.
    """
    rules = [Settings(rule=name) for name in RULES if name != NONE.name]
    random = np.random.default_rng(seed)
    totals = np.zeros((repetitions, len(rules) + len(THRESHOLDS), 2))
    for repetition, total in enumerate(totals):
        honest = honest_panel(scenario, random)
        sweep = _Sweep()
        for trial in range(scrambles):
            random_voter = int(random.integers(SUBJECTS))
            panel = honest.scrambled(random_voter, random)
            first = Verdicts(panel, rules[0])
            by_rule = [first.under(settings).rejected for settings in rules]
            rejected = np.vstack((by_rule, sweep.limits(panel, random_voter) < THRESHOLDS[:, None]))
            total[:, 0] += rejected[:, random_voter]
            total[:, 1] += rejected.sum(axis=1) - rejected[:, random_voter]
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
    """Turn a row of (caught, honest rejected) totals per repetition into rates per trial.

    Trials of one repetition share their honest subjects, so the error is over repetitions.
    """
    n = len(per_repetition)
    caught, honest = (per_repetition.sum(axis=0) / (n * scrambles)).tolist()
    standard_error = (
        float(per_repetition[:, 1].std(ddof=1) / scrambles / np.sqrt(n)) if n > 1 else None
    )
    return ErrorRates(caught, honest, standard_error)


class _Sweep:
    """Gives `lpcc`'s verdicts at every threshold from one run, for the trials of one panel.

    One run is enough because the threshold only says where removal stops.
    """

    def __init__(self) -> None:
        self._removals_after: dict[int, list[Removal]] = {}

    def limits(self, panel: Panel, random_voter: int) -> Floats:
        """Return, for each subject of `panel`, the threshold above which they are rejected.

        `random_voter` is the scrambled subject. Those whom no threshold rejects get infinity.
        """
        removals = _removals(panel)
        first = next(removals, None)
        if first is not None and first[0] == random_voter:
            # Once the scrambled subject is gone, the panel is the same in each of their trials.
            if random_voter not in self._removals_after:
                self._removals_after[random_voter] = list(removals)
            removals = iter(self._removals_after[random_voter])
        limits, highest = np.full(SUBJECTS, np.inf), -np.inf
        for subject, r1 in chain([first] if first else [], removals):
            # A subject is reached only at thresholds that remove everyone before them.
            highest = max(highest, r1 + TOLERANCE)
            limits[subject] = highest
        return limits


def _removals(panel: Panel) -> Iterator[Removal]:
    """Yield the subjects in the order that `lpcc` removes them at the highest threshold."""
    rest = ShrinkingPanel(panel)
    while rest.present.sum() > SMALLEST_PANEL:
        r1 = np.nan_to_num(rest.r1(), nan=np.inf)
        worst = int(np.argmin(r1))
        if r1[worst] >= THRESHOLDS[-1]:
            return
        yield worst, float(r1[worst])
        rest.remove(worst)
