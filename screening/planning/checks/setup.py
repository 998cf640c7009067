"""Rules on each lab's display, room and time, and on what its report must state.

Source: the AVHD test plan for the display, the 3D plan for the report, and both for viewing and
time.
"""

from collections.abc import Callable

from screening.planning.checks.verdicts import (
    Check,
    Run,
    Verdict,
    at_most,
    each_lab,
    judge,
    one_of,
    some,
    within,
)
from screening.planning.facts import Facts, Lab
from screening.planning.fields import specs
from screening.planning.records import Setup, Span
from screening.planning.requirements import Requirements
from screening.planning.values import letters
from screening.plans import Plan


def _within_span_of_kind(
    setup: Setup, found: float | None, unit: str, *spans: Span | None
) -> Verdict:
    """Check `found` against the span for the lab's kind of display.

    `spans` are those for a TV, a monitor and a mobile. While the kind is not stated, the verdict
    lists them all.
    """
    by_kind = dict(zip(("TV", "monitor", "mobile"), spans, strict=True))
    if setup.kind:
        return within(found, by_kind[setup.kind], f"{unit} for a {setup.kind}")
    ranges = [f"{kind}: {s[0]:g} to {s[1]:g} {unit}" for kind, s in by_kind.items() if s]
    return judge(None, "", some(ranges)) if ranges else None


def _distance(rules: Requirements, lab: Lab, _: Facts) -> Verdict:
    spans = rules.tv_distance, rules.monitor_distance, rules.mobile_distance
    return _within_span_of_kind(lab.setup, lab.setup.distance, "picture heights", *spans)


def _display_size(rules: Requirements, lab: Lab, _: Facts) -> Verdict:
    spans = rules.tv_inches, rules.monitor_inches, rules.mobile_inches
    return _within_span_of_kind(lab.setup, lab.setup.inches, "inches", *spans)


def _angle(rules: Requirements, lab: Lab, _: Facts) -> Verdict:
    mobile = lab.setup.kind == "mobile"
    return at_most(lab.setup.angle, rules.mobile_angle, "degrees") if mobile else None


def _viewers(rules: Requirements, lab: Lab, _: Facts) -> Verdict:
    most = rules.mobile_viewers if lab.setup.kind == "mobile" else rules.tv_viewers
    return at_most(lab.setup.viewers, most)


def _one_display_model(plan: Plan, facts: Facts) -> Verdict:
    if not plan.requirements.one_display_model:
        return None
    displays = [lab.setup.display for lab in facts.labs]
    models = {letters(display): display for display in displays if display}
    if len(models) > 1:
        passes = False
    elif displays and all(displays):
        passes = True
    else:
        passes = None
    return judge(passes, some(models.values()), "one model")


def _allowed_unless_mobile(setup_field: str, plan_field: str) -> Run:
    """Make the check that a TV's or monitor's `setup_field` has a value in `plan_field`."""

    def check(rules: Requirements, lab: Lab, _: Facts) -> Verdict:
        if lab.setup.kind == "mobile":
            return None
        return one_of(getattr(lab.setup, setup_field), getattr(rules, plan_field))

    return each_lab(check)


def _announcement_verdict(days: int, lab: Lab) -> Verdict:
    """Check that the lab announced its display `days` ahead, and that no objection stands."""
    required = f"announced {days} days before the first vote, with no objection standing"
    notice = lab.announcement
    if notice is None:
        return judge(None, "", required)
    if notice.objections:
        return judge(False, f"objections standing: {notice.objections}", required)
    if notice.days >= days:
        return judge(True, "announced in time, no objection", required)
    if not notice.viewing_began:
        return judge(None, "open to objections", required)
    when = f"{notice.days} days before" if notice.days >= 0 else "after"
    return judge(False, f"announced {when} the first vote", required)


def _announced(rules: Requirements, lab: Lab, _: Facts) -> Verdict:
    return (
        None if rules.objection_days is None else _announcement_verdict(rules.objection_days, lab)
    )


def _curved(rules: Requirements, lab: Lab, _: Facts) -> Verdict:
    """Check that the screen is flat, or else was announced in time and drew no objection."""
    if not rules.curved_by_agreement or lab.setup.kind == "mobile":
        return None
    required = "flat, or agreed by the campaign"
    if lab.setup.curved is None:
        return judge(None, "", required)
    if not lab.setup.curved:
        return judge(True, "flat", required)
    agreement = _announcement_verdict(rules.objection_days or 0, lab)
    if lab.announcement and agreement and agreement[0] != "deviation":
        return agreement[0], f"curved, {agreement[1]}", required
    return judge(False, "curved, not agreed", required)


def _minutes(name: str, planned: Callable[[tuple[float, ...]], float], exact: bool = True) -> Run:
    """Make the check of a time limit, on the longer of the lab's figure and its playlists'.

    Args:
        name: The field that holds the limit in the requirements, and the figure in the set-up.
        planned: Turns the minutes of a playlist's sessions into the time that is limited.
        exact: False where the playlists give only a lower bound. They then count only once they
            break the limit.
    """

    def check(rules: Requirements, lab: Lab, facts: Facts) -> Verdict:
        most, stated = getattr(rules, name), getattr(lab.setup, name)
        times = [round(planned(playlist.minutes), 1) for playlist in facts.playlists]
        if not exact:
            times = [time for time in times if most and time > most]
        if stated:
            times.append(stated)
        return at_most(max(times, default=None), most, "minutes")

    return each_lab(check)


def _time_without_rest(rules: Requirements, lab: Lab, facts: Facts) -> Verdict:
    """Check the longest time without a rest.

    Where the lab states none, the longest session stands in. A session may hold rests, so its
    length can only show that the rule is met.
    """
    found, most = lab.setup.stretch_minutes, rules.stretch_minutes
    planned = [round(max(playlist.minutes), 1) for playlist in facts.playlists]
    session = max([*planned, lab.setup.session_minutes or 0])
    if found is None and most and 0 < session <= most:
        found = session
    return at_most(found, most, "minutes")


def _reported(*names: str) -> Run:
    """Make the check that, under a 3D plan, each lab states these fields of its set-up."""

    def check(rules: Requirements, lab: Lab, _: Facts) -> Verdict:
        if not rules.stereoscopic:
            return None
        stated = all(getattr(lab.setup, name) is not None for name in names)
        required = ", ".join(specs(Setup)[name].caption for name in names)
        return judge(True, "stated", required) if stated else judge(None, "", required)

    return each_lab(check)


def _photo(rules: Requirements, lab: Lab, _: Facts) -> Verdict:
    if not rules.stereoscopic:
        return None
    return judge(True, "attached", "a photo") if lab.photo else judge(None, "", "a photo")


CHECKS = (
    Check("distance", "Viewing", "Viewing distance", each_lab(_distance)),
    Check("angle", "Viewing", "Viewing angle", each_lab(_angle)),
    Check("viewers", "Viewing", "Viewers at a time", each_lab(_viewers)),
    Check("one-display", "Viewing", "One display model", _one_display_model),
    Check("display-size", "Display", "Display size", each_lab(_display_size)),
    Check(
        "display-resolution",
        "Display",
        "Display resolution",
        _allowed_unless_mobile("resolution", "display_resolution"),
    ),
    Check("display-grade", "Display", "Display grade", _allowed_unless_mobile("grade", "grades")),
    Check("display-panel", "Display", "Panel", _allowed_unless_mobile("panel", "panels")),
    Check(
        "connection", "Display", "Connection", _allowed_unless_mobile("connection", "connections")
    ),
    Check("curved", "Display", "Curved screen", each_lab(_curved)),
    Check("announced", "Display", "Display announcement", each_lab(_announced)),
    Check("session-time", "Time", "Longest session", _minutes("session_minutes", max)),
    Check("rests", "Time", "Time without a rest", each_lab(_time_without_rest)),
    Check("rating-time", "Time", "Rating time", _minutes("rating_minutes", sum)),
    Check("total-time", "Time", "Whole visit", _minutes("total_minutes", sum, exact=False)),
    Check("report-photo", "Report", "Photo of the room", each_lab(_photo)),
    Check("report-room", "Report", "Room", _reported("lux", "lux_place", "distance", "metres")),
    Check(
        "report-display", "Report", "Display", _reported("make", "model", "inches", "resolution")
    ),
    Check(
        "report-3d",
        "Report",
        "3D display",
        _reported("technology", "video_format", "luminance", "crosstalk"),
    ),
)
