"""What checks are built from. A check answers None where its rule does not apply."""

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

_NAMED = 4


class Check(NamedTuple):
    code: str
    section: str
    rule: str
    run: Run


def judge(passes: bool | None, found: str, required: str) -> Verdict:
    if passes is None:
        return "not_stated", found, required
    return "met" if passes else "deviation", found, required


def within(found: float | None, span: Span | None, unit: str) -> Verdict:
    if span is None:
        return None
    required = f"{span[0]:g} to {span[1]:g} {unit}"
    if found is None:
        return judge(None, "", required)
    return judge(span[0] <= found <= span[1], f"{found:g} {unit}", required)


def at_most(found: float | None, most: float | None, unit: str = "") -> Verdict:
    if most is None:
        return None
    required = f"at most {most:g} {unit}".strip()
    if found is None:
        return judge(None, "", required)
    return judge(abs(found) <= most, f"{found:g} {unit}".strip(), required)


def one_of(found: str | None, allowed: str | Sequence[str] | None) -> Verdict:
    if not allowed:
        return None
    options = [allowed] if isinstance(allowed, str) else allowed
    return judge(None if found is None else found in options, found or "", either(options))


def either(options: Sequence[str]) -> str:
    return " or ".join(filter(None, (", ".join(options[:-1]), options[-1])))


def some(texts: Iterable[str]) -> str:
    """The first few, and a count of the rest."""
    listed = list(dict.fromkeys(filter(None, texts)))
    more = f"; and {len(listed) - _NAMED} more" if len(listed) > _NAMED else ""
    return "; ".join(listed[:_NAMED]) + more


def combined(by_name: Mapping[str, Verdict]) -> Verdict:
    """The worst of several verdicts, naming where a deviation is. A name may be empty."""
    given = {name: verdict for name, verdict in by_name.items() if verdict}
    for status in ("deviation", "not_stated", "met"):
        if worst := {name: verdict for name, verdict in given.items() if verdict[0] == status}:
            found = some(
                f"{name}: {text}" if name and status == "deviation" else text
                for name, (_, text, _) in worst.items()
            )
            return next(iter(worst.values()))[0], found, some(v[2] for v in worst.values())
    return None


def each_lab(check: Callable[[Requirements, Lab, Facts], Verdict]) -> Run:
    def run(plan: Plan, facts: Facts) -> Verdict:
        labs = facts.labs or (Lab(""),)
        return combined(
            {lab.name if labs[1:] else "": check(plan.requirements, lab, facts) for lab in labs}
        )

    return run


def each_source(check: Callable[[Requirements, SourceRecord], Verdict]) -> Run:
    def run(plan: Plan, facts: Facts) -> Verdict:
        return combined(
            {f"SRC {src}": check(plan.requirements, s) for src, s in sources_of(facts).items()}
        )

    return run


def sources_of(facts: Facts) -> dict[str, SourceRecord]:
    """Each SRC's source: a blank one where the SRC is not in the pool, or there is no SRC yet."""
    return {
        src: facts.sources[src].source if src in facts.sources else SourceRecord()
        for src in facts.srcs or [""]
    }
