"""What a test plan asks of an experiment. A value left blank asks nothing."""

# ruff: noqa: RUF009  (the calls make dataclass fields)

from dataclasses import dataclass
from functools import partial

from screening.planning.fields import described
from screening.planning.records import CONNECTIONS, CONTENT, GRADES, PANELS, RATINGS, SCANS, Span

Words = tuple[str, ...]

_viewing = partial(described, group="Viewing")
_display = partial(described, group="Display")
_time = partial(described, group="Time")
_subjects = partial(described, group="Subjects")
_order = partial(described, group="Order")
_sources = partial(described, group="Sources")
_common = partial(described, group="Common set")
_stereo = partial(described, group="3D")
_CONFIRM = "The lab confirms"


@dataclass(frozen=True)
class Requirements:
    """A plan's limits on viewing, displays, time, subjects, orders, sources and common sets.

    Each field's label and unit say what it holds. A range includes both its ends. A `confirm_`
    field is the text that a lab ticks for that section.
    """

    tv_distance: Span | None = _viewing("range", "Distance to a TV", "picture heights")
    monitor_distance: Span | None = _viewing("range", "Distance to a monitor", "picture heights")
    mobile_distance: Span | None = _viewing("range", "Distance to a mobile", "picture heights")
    mobile_angle: float | None = _viewing("number", "Widest angle to a mobile", "degrees")
    tv_viewers: int | None = _viewing("whole", "Most viewers at a TV or monitor", low=1)
    mobile_viewers: int | None = _viewing("whole", "Most viewers at a mobile", low=1)
    one_display_model: bool | None = _viewing("flag", "One display model per test")
    confirm_viewing: str | None = _viewing("notes", _CONFIRM)

    display_resolution: str | None = _display("resolution", "Resolution of a TV or monitor")
    tv_inches: Span | None = _display("range", "Size of a TV", "inches")
    monitor_inches: Span | None = _display("range", "Size of a monitor", "inches")
    mobile_inches: Span | None = _display("range", "Size of a mobile", "inches")
    grades: Words | None = _display("choices", "Grades", choices=GRADES)
    panels: Words | None = _display("choices", "Panels", choices=PANELS)
    connections: Words | None = _display("choices", "Connections", choices=CONNECTIONS)
    curved_by_agreement: bool | None = _display("flag", "A curved screen needs agreement")
    objection_days: int | None = _display("whole", "Time to object to a display", "days", high=365)
    confirm_display: str | None = _display("notes", _CONFIRM)

    ideal_session_minutes: float | None = _time("number", "Ideal session", "minutes", low=1)
    session_minutes: float | None = _time("number", "Longest session", "minutes", low=1)
    stretch_minutes: float | None = _time("number", "A rest at least every", "minutes", low=1)
    rating_minutes: float | None = _time("number", "Most rating per subject", "minutes", low=1)
    total_minutes: float | None = _time("number", "Longest visit", "minutes", low=1)
    confirm_time: str | None = _time("notes", _CONFIRM)

    no_experts: bool | None = _subjects("flag", "No experts")
    months_since_test: float | None = _subjects("number", "No other test within", "months")
    language: bool | None = _subjects("flag", "Must command the test's language")
    acuity: int | None = _subjects("whole", "Weakest acuity", "20/x", low=10, high=400)
    colour_vision: bool | None = _subjects("flag", "Normal colour vision")
    plates_missed: int | None = _subjects("whole", "Most colour plates missed", "of 12", high=12)
    stereo: float | None = _subjects("number", "Weakest stereo acuity", "arcsec")
    hearing_4k: float | None = _subjects("number", "With audio, most loss up to 4 kHz", "dB")
    hearing_8k: float | None = _subjects("number", "With audio, most loss at 8 kHz", "dB")
    keep_ineligible_from: int | None = _subjects(
        "whole", "Keep those who fail in a panel of at least", low=1
    )
    confirm_subjects: str | None = _subjects("notes", _CONFIRM)

    orders: int | None = _order("whole", "Fewest presentation orders", low=1)
    balanced_sides: bool | None = _order("flag", "Each side of a pair comes first half the time")
    separate_training: bool | None = _order("flag", "Training clips stay out of the test")
    confirm_order: str | None = _order("notes", _CONFIRM)

    source_resolution: str | None = _sources("resolution", "Resolution")
    scans: Words | None = _sources("choices", "Scan", choices=SCANS)
    fps: Span | None = _sources("range", "Frame rate", "fps")
    one_downsampling: bool | None = _sources("flag", "One downsampling method per campaign")
    native_percent: float | None = _sources(
        "number", "Least share shot at the test's resolution", "%", high=100
    )
    ratings: Words | None = _sources("choices", "Expert rating", choices=RATINGS)
    lengths: tuple[float, ...] | None = _sources("numbers", "One of these lengths", "s", low=1)
    length_percent: float | None = _sources("number", "Tolerance on that length", "%", high=100)
    clip_seconds: Span | None = _sources("range", "Clip length", "s")
    fewest_sources: int | None = _sources("whole", "Fewest sources", low=1)
    pvs_per_source: int | None = _sources("whole", "Most PVSs from one source", low=1)
    overlap_percent: float | None = _sources(
        "number", "Two experiments share less than", "%", low=1, high=100
    )
    content: Words | None = _sources("choices", "The pool spans", choices=CONTENT)
    final_pool: bool | None = _sources("flag", "Sources come from the final pool")
    purchases_declared: bool | None = _sources("flag", "Seller and cost are made known")
    confirm_sources: str | None = _sources("notes", _CONFIRM)

    format_groups: Words | None = _common("words", "Format groups")
    common_sources: int | None = _common("whole", "SRCs in a common set", low=1)
    common_hrcs: int | None = _common("whole", "HRCs in it, besides the reference", low=1)
    experiment_size: Span | None = _common("range", "Size of an experiment", "PVSs")
    confirm_common_set: str | None = _common("notes", _CONFIRM)

    vertical_shift: float | None = _stereo("number", "Most vertical shift", "%")
    rotation: float | None = _stereo("number", "Most rotation", "degrees")
    magnification: float | None = _stereo("number", "Most magnification", "%")
    black_level: float | None = _stereo("number", "Most black level difference", "%")
    white_level: float | None = _stereo("number", "Most white level difference", "%")
    colour: float | None = _stereo("number", "Most colour difference", "%")
    stereoscopic: bool | None = _stereo("flag", "Report the 3D set-up and disparities")

    def confirmations(self) -> dict[str, str]:
        """Return, by section, the text that a lab confirms because it cannot be computed."""
        texts = {
            "Viewing": self.confirm_viewing,
            "Display": self.confirm_display,
            "Time": self.confirm_time,
            "Subjects": self.confirm_subjects,
            "Order": self.confirm_order,
            "Sources": self.confirm_sources,
            "Common set": self.confirm_common_set,
        }
        return {section: text for section, text in texts.items() if text}
