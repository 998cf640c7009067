"""Who may be a subject under a plan.

Source: the AVHD and 3D test plans.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from screening.planning.records import SubjectRecord
from screening.planning.requirements import Requirements

# What is asked; whether it is failed (None: not stated); the reason if so.
Criterion = tuple[str, bool | None, str]


@dataclass(frozen=True)
class Eligibility:
    """How one subject measures up to a plan.

    Attributes:
        failed: The reason for each criterion failed, such as "is an expert". Empty if eligible.
        not_stated: The criteria that the record says nothing about. They fail nobody.
    """

    failed: tuple[str, ...]
    not_stated: tuple[str, ...]


def eligibility(record: SubjectRecord, rules: Requirements, *, audio: bool = False) -> Eligibility:
    """Check one subject's background, sight and hearing against a plan.

    Args:
        record: What the lab stated about the subject.
        rules: The plan's requirements. Only those that are set are checked.
        audio: Whether the lab played audio. Hearing counts only then.

    Returns:
        The criteria that the subject fails, and those that cannot be judged.
    """
    criteria = [*_background(record, rules), *_sight(record, rules)]
    if audio:
        criteria += _upper_limit(
            "hearing loss up to 4 kHz", record.hearing_4k, rules.hearing_4k, "dB"
        )
        criteria += _upper_limit("hearing loss at 8 kHz", record.hearing_8k, rules.hearing_8k, "dB")
    return Eligibility(
        failed=tuple(reason for _, fails, reason in criteria if fails),
        not_stated=tuple(name for name, fails, _ in criteria if fails is None),
    )


def asks_about_subjects(rules: Requirements) -> bool:
    """Tell whether `rules` set any criterion for subjects."""
    return bool(eligibility(SubjectRecord(), rules, audio=True).not_stated)


def fields_asked(rules: Requirements) -> set[str]:
    """Name the fields of a subject's record that a form should offer under `rules`."""
    by_rule = {
        "expert": rules.no_experts,
        "recent_test": rules.months_since_test,
        "language": rules.language,
        "plates_missed": rules.plates_missed is not None,
        "stereo": rules.stereo is not None,
        "hearing_4k": rules.hearing_4k is not None,
        "hearing_8k": rules.hearing_8k is not None,
        "pupil_distance": rules.stereoscopic,
    }
    always = {"date", "age", "gender", "acuity", "colour_vision", "questionnaire"}
    return always | {name for name, asked in by_rule.items() if asked}


def keeps_ineligible(rules: Requirements, panel_size: int) -> bool:
    """Tell whether `rules` let ineligible subjects stay in a panel of `panel_size`."""
    return rules.keep_ineligible_from is not None and panel_size >= rules.keep_ineligible_from


def demographics(records: Sequence[SubjectRecord]) -> dict[str, dict[str, int]]:
    """Count subjects by age and gender. Unlike the records, these totals may be released.

    Args:
        records: One per subject. A value that was not stated is counted nowhere.

    Returns:
        Under `age`, the count per decade, such as "20 to 29"; under `gender`, that per gender.
    """
    decades = Counter(record.age // 10 * 10 for record in records if record.age)
    genders = Counter(record.gender for record in records if record.gender)
    return {
        "age": {f"{decade} to {decade + 9}": decades[decade] for decade in sorted(decades)},
        "gender": dict(sorted(genders.items())),
    }


def _background(record: SubjectRecord, rules: Requirements) -> Iterator[Criterion]:
    if rules.no_experts:
        yield "expertise", record.expert, "is an expert"
    if months := rules.months_since_test:
        since = record.months_since_test
        recent = record.recent_test if since is None else since < months
        yield "last test", recent, f"took another test within {months:g} months"
    if rules.language:
        lacks = None if record.language is None else not record.language
        yield "language", lacks, "does not command the test's language"


def _sight(record: SubjectRecord, rules: Requirements) -> Iterator[Criterion]:
    if rules.acuity:
        found = "" if record.acuity == "fail" else f" {record.acuity}"
        reason = f"acuity{found} is weaker than 20/{rules.acuity}"
        yield "acuity", _acuity_fails(record.acuity, rules.acuity), reason
    if rules.plates_missed is not None and record.plates_missed is not None:
        reason = f"missed {record.plates_missed} colour plates, more than {rules.plates_missed}"
        yield "colour vision", record.plates_missed > rules.plates_missed, reason
    elif rules.colour_vision or rules.plates_missed is not None:
        normal = record.colour_vision
        if normal is None and record.plates_missed == 0:
            normal = True
        yield "colour vision", None if normal is None else not normal, "colour vision is not normal"
    yield from _upper_limit("stereo acuity", record.stereo, rules.stereo, "arcsec")


def _acuity_fails(acuity: str | None, weakest: int) -> bool | None:
    """Tell whether `acuity` is weaker than 20/`weakest`; None if it was not stated."""
    if acuity is None:
        return None
    if acuity in ("pass", "fail"):
        return acuity == "fail"
    return int(acuity.removeprefix("20/")) > weakest


def _upper_limit(name: str, found: float | None, most: float | None, unit: str) -> list[Criterion]:
    """Return the criterion that `found` is at most `most`, or none if the plan has no limit."""
    if most is None:
        return []
    if found is None:
        return [(name, None, "")]
    return [(name, found > most, f"{name} of {found:g} {unit} is over {most:g}")]
