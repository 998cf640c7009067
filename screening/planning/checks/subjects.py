"""Rules on the panel. They give counts only, because the conformance list is released.

Source: the AVHD and 3D test plans.
"""

from screening.planning.checks.verdicts import Check, Verdict, judge
from screening.planning.eligibility import asks_about_subjects, eligibility, keeps_ineligible
from screening.planning.facts import Facts
from screening.plans import Plan


def _eligible(plan: Plan, facts: Facts) -> Verdict:
    rules = plan.requirements
    if not asks_about_subjects(rules):
        return None
    required = "every subject whose votes count is eligible"
    if rules.keep_ineligible_from:
        required += f", or the panel has {rules.keep_ineligible_from} or more"
    results = [eligibility(person.record, rules, audio=person.audio) for person in facts.panel]
    if failed := sum(bool(result.failed) for result in results):
        found = f"{failed} not eligible, in a panel of {facts.panel_size}"
        return judge(keeps_ineligible(rules, facts.panel_size), found, required)
    complete = sum(not result.not_stated for result in results)
    found = f"{complete} of {len(results)} fully recorded" if results else ""
    all_recorded = bool(results) and complete == len(results)
    return judge(True if all_recorded else None, found, required)


def _pupil_distance(plan: Plan, facts: Facts) -> Verdict:
    records = [person.record for person in facts.panel if person.autostereoscopic]
    if not (plan.requirements.stereoscopic and records):
        return None
    recorded = sum(record.pupil_distance is not None for record in records)
    required = "recorded for an autostereoscopic display"
    passes = True if recorded == len(records) else None
    return judge(passes, f"{recorded} of {len(records)}", required)


CHECKS = (
    Check("eligibility", "Subjects", "Eye tests and eligibility", _eligible),
    Check("pupil-distance", "Subjects", "Distance between the pupils", _pupil_distance),
)
