"""The parts that checks are built from. A check returns None where its rule does not apply."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Literal, NamedTuple

from screening.planning.facts import Facts, Lab
from screening.planning.records import SourceRecord, Span
from screening.planning.requirements import Requirements
from screening.plans import Plan

Status = Literal["met", "deviation", "not_stated"]
# The status, the value found and the value required.
Verdict = tuple[Status, str, str] | None
Run = Callable[[Plan, Facts], Verdict]

_MOST_LISTED = 4
_WORST_FIRST: tuple[Status, ...] = ("deviation", "not_stated", "met")


class Check(NamedTuple):
    """One rule of a test plan, with the function that applies it.

    Attributes:
        code: The rule's stable name for programs.
        section: The heading that it is listed under.
        rule: The rule's title, for people.
        run: Gives the verdict on an experiment's facts under a plan.
    """

    code: str
    section: str
    rule: str
    run: Run


def judge(passes: bool | None, found: str, required: str) -> Verdict:
    """Make a verdict from the outcome of a rule.

    Args:
        passes: True gives `met`, False `deviation`, and None `not_stated`.
        found: What the experiment has, in words.
        required: What the plan asks, in words.
    """
    if passes is None:
        return "not_stated", found, required
    return "met" if passes else "deviation", found, required


def within(found: float | None, span: Span | None, unit: str) -> Verdict:
    """Check that a value lies in a range, ends included.

    Args:
        found: The experiment's value; None if it was not stated.
        span: The lowest and highest value allowed; None if the plan sets none.
        unit: Written after the numbers.

    Returns:
        The verdict, or None without a span.
    """
    if span is None:
        return None
    required = f"{span[0]:g} to {span[1]:g} {unit}"
    if found is None:
        return judge(None, "", required)
    return judge(span[0] <= found <= span[1], f"{found:g} {unit}", required)


def at_most(found: float | None, most: float | None, unit: str = "") -> Verdict:
    """Check that a value's magnitude does not exceed a limit.

    Args:
        found: The experiment's value; None if it was not stated. Its sign is ignored, as a 3D view
            may be shifted either way.
        most: The limit; None if the plan sets none.
        unit: Written after the numbers.

    Returns:
        The verdict, or None without a limit.
    """
    if most is None:
        return None
    required = f"at most {most:g} {unit}".strip()
    if found is None:
        return judge(None, "", required)
    return judge(abs(found) <= most, f"{found:g} {unit}".strip(), required)


def one_of(found: str | None, allowed: str | Sequence[str] | None) -> Verdict:
    """Check that a value is among those allowed.

    Args:
        found: The experiment's value; None if it was not stated.
        allowed: One value or several; None or empty if the plan allows any.

    Returns:
        The verdict, or None where any value is allowed.
    """
    if not allowed:
        return None
    options = [allowed] if isinstance(allowed, str) else allowed
    return judge(None if found is None else found in options, found or "", either(options))


def either(options: Sequence[str]) -> str:
    """Join one or more `options` as "a, b or c"."""
    return " or ".join(filter(None, (", ".join(options[:-1]), options[-1])))


def some(texts: Iterable[str]) -> str:
    """Join the first four distinct, non-empty `texts` with semicolons, and count the rest."""
    listed = list(dict.fromkeys(filter(None, texts)))
    more = f"; and {len(listed) - _MOST_LISTED} more" if len(listed) > _MOST_LISTED else ""
    return "; ".join(listed[:_MOST_LISTED]) + more


def combined(by_name: Mapping[str, Verdict]) -> Verdict:
    """Merge the verdicts on several labs or sources into the worst of them.

    Args:
        by_name: The verdict on each. A deviation's text starts with its name, unless that is empty.

    Returns:
        The worst status, with the texts of all that have it; None if the rule applies to none.
    """
    applicable = {name: verdict for name, verdict in by_name.items() if verdict}
    for status in _WORST_FIRST:
        worst = {name: verdict for name, verdict in applicable.items() if verdict[0] == status}
        if worst:
            found = some(
                f"{name}: {text}" if name and status == "deviation" else text
                for name, (_, text, _) in worst.items()
            )
            return status, found, some(required for _, _, required in worst.values())
    return None


def each_lab(check: Callable[[Requirements, Lab, Facts], Verdict]) -> Run:
    """Turn a `check` of one lab into a check of the experiment, which gives the worst verdict.

    A deviation names its lab only where there are several. With no lab yet, a blank one is checked,
    so that the rule is listed as not stated.
    """

    def run(plan: Plan, facts: Facts) -> Verdict:
        labs = facts.labs or (Lab(""),)
        several = len(labs) > 1
        return combined(
            {lab.name if several else "": check(plan.requirements, lab, facts) for lab in labs}
        )

    return run


def each_source(check: Callable[[Requirements, SourceRecord], Verdict]) -> Run:
    """Turn a `check` of one source into a check of the experiment, giving the worst verdict."""

    def run(plan: Plan, facts: Facts) -> Verdict:
        return combined(
            {f"SRC {src}": check(plan.requirements, s) for src, s in sources_of(facts).items()}
        )

    return run


def sources_of(facts: Facts) -> dict[str, SourceRecord]:
    """Map each SRC in `facts` to the record of its source.

    An SRC with no source from a pool gets a blank record. With no SRC yet there is one blank
    record, so that the rules are listed as not stated.
    """
    return {
        src: facts.sources[src].source if src in facts.sources else SourceRecord()
        for src in facts.srcs or [""]
    }
