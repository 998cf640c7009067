"""Rules on each lab's display, room and time, and on what its report must state."""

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


def _by_kind(setup: Setup, found: float | None, unit: str, *spans: Span | None) -> Verdict:
    by_kind = dict(zip(("TV", "monitor", "mobile"), spans, strict=True))
    if setup.kind:
        return within(found, by_kind[setup.kind], f"{unit} for a {setup.kind}")
    ranges = [f"{kind}: {s[0]:g} to {s[1]:g} {unit}" for kind, s in by_kind.items() if s]
    return judge(None, "", some(ranges)) if ranges else None


def _distance(rules: Requirements, lab: Lab, _: Facts) -> Verdict:
    spans = rules.tv_distance, rules.monitor_distance, rules.mobile_distance
    return _by_kind(lab.setup, lab.setup.distance, "picture heights", *spans)


def _size(rules: Requirements, lab: Lab, _: Facts) -> Verdict:
    spans = rules.tv_inches, rules.monitor_inches, rules.mobile_inches
    return _by_kind(lab.setup, lab.setup.inches, "inches", *spans)


def _angle(rules: Requirements, lab: Lab, _: Facts) -> Verdict:
    mobile = lab.setup.kind == "mobile"
    return at_most(lab.setup.angle, rules.mobile_angle, "degrees") if mobile else None


def _viewers(rules: Requirements, lab: Lab, _: Facts) -> Verdict:
    most = rules.mobile_viewers if lab.setup.kind == "mobile" else rules.tv_viewers
    return at_most(lab.setup.viewers, most)


def _one_model(plan: Plan, facts: Facts) -> Verdict:
    if not plan.requirements.one_display_model:
        return None
    displays = [lab.setup.display for lab in facts.labs]
    models = {letters(display): display for display in displays if display}
    passes = False if len(models) > 1 else (bool(displays) and all(displays)) or None
    return judge(passes, some(models.values()), "one model")


def _unless_mobile(stated: str, allowed: str) -> Run:
    return each_lab(
        lambda rules, lab, _: (
            None
            if lab.setup.kind == "mobile"
            else one_of(getattr(lab.setup, stated), getattr(rules, allowed))
        )
    )


def _agreed(days: int, lab: Lab) -> Verdict:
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
    return None if rules.objection_days is None else _agreed(rules.objection_days, lab)


def _curved(rules: Requirements, lab: Lab, _: Facts) -> Verdict:
    if not rules.curved_by_agreement or lab.setup.kind == "mobile":
        return None
    required = "flat, or agreed by the campaign"
    if not lab.setup.curved:
        return judge(None, "", required) if lab.setup.curved is None else ("met", "flat", required)
    agreement = _agreed(rules.objection_days or 0, lab)
    if lab.announcement and agreement and agreement[0] != "deviation":
        return agreement[0], f"curved, {agreement[1]}", required
    return judge(False, "curved, not agreed", required)


def _minutes(name: str, planned: Callable[[tuple[float, ...]], float], exact: bool = True) -> Run:
    """The longer of what the lab states and what its playlists take.

    Where the playlists give only a lower bound, they count only once they break the limit.
    """

    def check(rules: Requirements, lab: Lab, facts: Facts) -> Verdict:
        most, given = getattr(rules, name), getattr(lab.setup, name)
        times = [round(planned(playlist.minutes), 1) for playlist in facts.playlists]
        times = [time for time in times if exact or (most and time > most)]
        return at_most(max([*times, given] if given else times, default=None), most, "minutes")

    return each_lab(check)


def _stretch(rules: Requirements, lab: Lab, facts: Facts) -> Verdict:
    """A session may hold rests, so its length can only show that the rule is met."""
    found, most = lab.setup.stretch_minutes, rules.stretch_minutes
    planned = [round(max(playlist.minutes), 1) for playlist in facts.playlists]
    session = max([*planned, lab.setup.session_minutes or 0])
    if found is None and most and 0 < session <= most:
        found = session
    return at_most(found, most, "minutes")


def _reported(*names: str) -> Run:
    def check(rules: Requirements, lab: Lab, _: Facts) -> Verdict:
        if not rules.stereoscopic:
            return None
        given = all(getattr(lab.setup, name) is not None for name in names)
        required = ", ".join(specs(Setup)[name].caption for name in names)
        return judge(given or None, "stated" if given else "", required)

    return each_lab(check)


def _photo(rules: Requirements, lab: Lab, _: Facts) -> Verdict:
    verdict = judge(lab.photo or None, "attached" if lab.photo else "", "a photo")
    return verdict if rules.stereoscopic else None


CHECKS = (
    Check("distance", "Viewing", "Viewing distance", each_lab(_distance)),
    Check("angle", "Viewing", "Viewing angle", each_lab(_angle)),
    Check("viewers", "Viewing", "Viewers at a time", each_lab(_viewers)),
    Check("one-display", "Viewing", "One display model", _one_model),
    Check("display-size", "Display", "Display size", each_lab(_size)),
    Check(
        "display-resolution",
        "Display",
        "Display resolution",
        _unless_mobile("resolution", "display_resolution"),
    ),
    Check("display-grade", "Display", "Display grade", _unless_mobile("grade", "grades")),
    Check("display-panel", "Display", "Panel", _unless_mobile("panel", "panels")),
    Check("connection", "Display", "Connection", _unless_mobile("connection", "connections")),
    Check("curved", "Display", "Curved screen", each_lab(_curved)),
    Check("announced", "Display", "Display announcement", each_lab(_announced)),
    Check("session-time", "Time", "Longest session", _minutes("session_minutes", max)),
    Check("rests", "Time", "Time without a rest", each_lab(_stretch)),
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
