"""Rules on the method, the screening and the completeness of the votes."""

from screening.methods import METHODS
from screening.planning.checks.verdicts import Check, Verdict, judge, one_of
from screening.planning.facts import Facts
from screening.plans import Plan
from screening.settings import Settings


def _method(plan: Plan, facts: Facts) -> Verdict:
    allowed = [METHODS[name].title for name in plan.methods]
    return one_of(METHODS[facts.settings.method].title, allowed)


def _screening(plan: Plan, facts: Facts) -> Verdict:
    """Check that the experiment uses the plan's rule, thresholds and estimator."""
    return one_of(
        _screening_in_words(facts.settings),
        _screening_in_words(plan.settings(facts.settings.method)),
    )


def _screening_in_words(settings: Settings) -> str:
    thresholds = {"r1": settings.r1, "r2": settings.r2}
    given = "".join(f", {name} {r:g}" for name, r in thresholds.items() if r is not None)
    return f"rule {settings.rule}{given}, estimator {settings.estimator}"


def _complete_votes(plan: Plan, facts: Facts) -> Verdict:
    """Check that no valid subject missed a PVS, where the plan's quota is exact, as AVHD's is."""
    if not plan.exactly or facts.settings.method == "2afc":
        return None
    required = "every valid subject rates every PVS"
    if facts.missing_votes is None:
        return judge(None, "", required)
    return judge(not facts.missing_votes, f"votes missing: {facts.missing_votes}", required)


def _design_rated(_: Plan, facts: Facts) -> Verdict:
    if facts.unrated is None:
        return None
    found = f"{facts.unrated} of {len(facts.design)} PVSs have no vote"
    return judge(not facts.unrated, found, "every PVS of the design is rated")


CHECKS = (
    Check("method", "Method", "Test method", _method),
    Check("screening", "Method", "Screening and scores", _screening),
    Check("complete-votes", "Method", "Complete votes", _complete_votes),
    Check("design-rated", "Method", "The whole design is rated", _design_rated),
)
