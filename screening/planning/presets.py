"""The requirements of the four test plans.

Source: working drafts of VQEG and the ITU. docs/test-plans.md marks the values that are our own
reading of a vague draft.
"""

from screening.planning.records import CONTENT
from screening.planning.requirements import Requirements

GENERAL = Requirements(ideal_session_minutes=20)

AVHD = Requirements(
    tv_distance=(3, 5),
    monitor_distance=(3, 5),
    mobile_distance=(4, 7),
    mobile_angle=45,
    tv_viewers=3,
    mobile_viewers=1,
    one_display_model=True,
    confirm_viewing="The room is quiet and its light steady. Sound plays on headphones, and "
    "subjects rate the video only.",
    display_resolution="1920x1080",
    tv_inches=(40, 55),
    monitor_inches=(27, 32),
    mobile_inches=(4, 6),
    grades=("professional", "high-end consumer"),
    panels=("LCD", "OLED"),
    connections=("HDMI", "DVI", "DisplayPort"),
    curved_by_agreement=True,
    objection_days=14,
    confirm_display="A TV or monitor is 16:9 and colour-calibrated, with its picture enhancements "
    "off; a mobile is fixed at full brightness. The player neither drops frames nor adds "
    "artefacts.",
    session_minutes=40,
    total_minutes=90,
    confirm_time="Subjects cannot replay a clip.",
    no_experts=True,
    months_since_test=6,
    language=True,
    acuity=30,
    colour_vision=True,
    orders=2,
    source_resolution="1920x1080",
    scans=("progressive",),
    fps=(23, 60),
    one_downsampling=True,
    native_percent=50,
    ratings=("excellent", "good"),
    lengths=(60, 180, 300),
    length_percent=10,
    pvs_per_source=1,
    overlap_percent=25,
    content=CONTENT,
    final_pool=True,
    purchases_declared=True,
    confirm_sources="The sources were reviewed for quality, range, over-use and scene cuts. Most "
    "proponents can afford any that must be bought.",
)

STEREOSCOPIC = Requirements(
    tv_distance=(2.5, 3.5),
    monitor_distance=(1, 3),
    mobile_distance=(6, 10),
    ideal_session_minutes=20,
    session_minutes=45,
    stretch_minutes=20,
    rating_minutes=66,
    total_minutes=90,
    confirm_time="Each dimension is rated independently; under SAMVIQ, in a session of its own.",
    acuity=30,
    colour_vision=True,
    plates_missed=2,
    stereo=140,
    hearing_4k=15,
    hearing_8k=25,
    keep_ineligible_from=30,
    balanced_sides=True,
    separate_training=True,
    confirm_order="The training clips cover the range of quality. No source is shown more often "
    "than the design needs.",
    clip_seconds=(5, 20),
    fewest_sources=4,
    confirm_sources="The sources vary in texture, motion and depth. No freeze or other passing "
    "fault falls in the first or last second of a clip.",
    vertical_shift=0.4,
    rotation=0.25,
    magnification=0.5,
    black_level=3,
    white_level=10,
    colour=10,
    stereoscopic=True,
)

MULTIMEDIA = Requirements(
    ideal_session_minutes=20,
    format_groups=("VGA", "CIF", "QCIF"),
    common_sources=6,
    common_hrcs=5,
    experiment_size=(160, 240),
    confirm_common_set="The common clips are used unchanged. Their sources are of very high "
    "quality and cover the kinds of content; the clips cover the range of quality evenly, and "
    "the kinds of impairment. Slower clips reach the group's frame rate by repeating frames.",
)
