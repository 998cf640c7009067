"""What people state about a source, a set-up and a subject. None means not stated."""

from dataclasses import dataclass
from functools import partial

from screening.planning.fields import described
from screening.planning.values import letters

CONTENT = (
    "film or trailer",
    "sport",
    "music video",
    "advertising",
    "animation",
    "news",
    "home video",
    "general TV",
)
RATINGS = ("excellent", "good", "fair", "poor", "bad")
SCANS = ("progressive", "interlaced", "de-interlaced")
GRADES = ("professional", "high-end consumer", "consumer")
PANELS = ("LCD", "OLED", "plasma", "CRT", "projector", "other")
CONNECTIONS = ("HDMI", "DVI", "DisplayPort", "SDI", "VGA", "built-in", "other")

Span = tuple[float, float]

_clip = partial(described, group="Clip")
_purchase = partial(described, group="Purchase")
_stereo = partial(described, group="3D")


@dataclass(frozen=True)
class SourceRecord:
    """What a pool's owner states about one source.

    Each field's label and unit say what it holds. The 3D fields from `vertical_shift` to `colour`
    are differences between the left and right views.
    """

    name: str = _clip("text", "Name", default="", aliases=("source", "source name", "clip", "src"))
    content: str | None = _clip(
        "choice", "Content", choices=(*CONTENT, "other"), aliases=("category", "genre")
    )
    resolution: str | None = _clip("resolution", "Resolution", hint="Like 1920x1080.")
    shot_at: str | None = _clip(
        "resolution", "Shot at", aliases=("original resolution", "native resolution")
    )
    downsampling: str | None = _clip("text", "Downsampling method")
    scan: str | None = _clip("choice", "Scan", choices=SCANS)
    fps: float | None = _clip("number", "Frame rate", "fps", low=1, high=1000)
    seconds: float | None = _clip(
        "number", "Length", "s", low=0.1, high=86_400, aliases=("duration",)
    )
    rating: str | None = _clip("choice", "Expert rating", choices=RATINGS, aliases=("quality",))
    notes: str | None = _clip("notes", "Notes", aliases=("description",))
    purchased: bool | None = _purchase("flag", "Must be purchased")
    seller: str | None = _purchase("text", "Seller")
    cost: str | None = _purchase("text", "Total cost", aliases=("price",))
    vertical_shift: float | None = _stereo("number", "Vertical shift", "%", low=-100, high=100)
    rotation: float | None = _stereo("number", "Rotation", "degrees", low=-180, high=180)
    magnification: float | None = _stereo("number", "Magnification", "%", low=-100, high=100)
    black_level: float | None = _stereo("number", "Black level", "%", low=-100, high=100)
    white_level: float | None = _stereo("number", "White level", "%", low=-100, high=100)
    colour: float | None = _stereo("number", "Colour difference", "%", low=-100, high=100)
    crossed: float | None = _stereo("number", "Largest crossed disparity", "pixels", low=-1e4)
    uncrossed: float | None = _stereo("number", "Largest uncrossed disparity", "pixels", low=-1e4)


_display = partial(described, group="Display")
_room = partial(described, group="Room")
_time = partial(described, group="Sessions")


@dataclass(frozen=True)
class Setup:
    """What one lab states about its display, room and sessions.

    Each field's label and unit say what it holds. `confirmed` names the sections of the plan that
    the lab has ticked, for what cannot be computed.
    """

    kind: str | None = _display("choice", "Kind", choices=("TV", "monitor", "mobile"))
    make: str | None = _display("text", "Make")
    model: str | None = _display("text", "Model")
    inches: float | None = _display("number", "Size", "inches", low=1, high=1000)
    resolution: str | None = _display("resolution", "Resolution", hint="Like 1920x1080.")
    grade: str | None = _display("choice", "Grade", choices=GRADES)
    panel: str | None = _display("choice", "Panel", choices=PANELS)
    connection: str | None = _display("choice", "Connection", choices=CONNECTIONS)
    curved: bool | None = _display("flag", "Curved")
    technology: str | None = _stereo(
        "choice",
        "3D technology",
        choices=("shutter glasses", "polarised glasses", "autostereoscopic", "other"),
    )
    video_format: str | None = _stereo("text", "3D video format", hint="Like side by side.")
    luminance: float | None = _stereo("number", "Peak luminance through the glasses", "cd/m²")
    crosstalk: float | None = _stereo("number", "Crosstalk through the glasses", "%", high=100)
    distance: float | None = _room("number", "Distance", "picture heights", high=100)
    metres: float | None = _room("number", "Distance", "m", high=100)
    angle: float | None = _room("number", "Widest viewing angle", "degrees", high=90)
    viewers: int | None = _room("whole", "Viewers at a time", low=1, high=1000)
    lux: float | None = _room("number", "Light", "lux")
    lux_place: str | None = _room("text", "Light measured at")
    audio: bool | None = _room("flag", "With audio")
    session_minutes: float | None = _time("number", "Longest session", "minutes")
    stretch_minutes: float | None = _time("number", "Longest time without a rest", "minutes")
    rating_minutes: float | None = _time("number", "Rating, per subject", "minutes")
    total_minutes: float | None = _time("number", "Whole visit", "minutes")
    orders: int | None = _time(
        "whole", "Presentation orders", low=1, hint="Only if you make your own playlists."
    )
    confirmed: tuple[str, ...] = described(
        "choices",
        "Confirmed",
        default=(),
        choices=("Viewing", "Display", "Time", "Subjects", "Order", "Sources", "Common set"),
    )

    @property
    def display(self) -> str | None:
        """The display's make and model, or None while the model is not stated."""
        return " ".join(filter(None, (self.make, self.model))) if self.model else None

    def same_display(self, other: "Setup") -> bool:
        """Tell whether `other` describes the same display.

        It must be the same model, curved or flat alike, and not stated to be of another size.
        """
        sizes = {self.inches, other.inches} - {None}
        named_alike = letters(self.display or "") == letters(other.display or "")
        return named_alike and bool(self.curved) == bool(other.curved) and len(sizes) < 2


@dataclass(frozen=True)
class SubjectRecord:
    """What a lab states about one subject: background, sight and hearing.

    Each field's label and unit say what it holds. `acuity` is `20/x`, `pass` or `fail`.
    `months_since_test`, where it is stated, overrules `recent_test`.
    """

    date: str | None = described("text", "Date", aliases=("test date", "date of test"))
    age: int | None = described("whole", "Age", "years", low=1, high=120)
    gender: str | None = described(
        "choice", "Gender", choices=("female", "male", "other"), aliases=("sex",)
    )
    expert: bool | None = described("flag", "Expert", aliases=("video expert",))
    recent_test: bool | None = described(
        "flag",
        "Took a test recently",
        hint="Within the time that the plan names.",
        aliases=("test in the past six months",),
    )
    months_since_test: float | None = described(
        "number", "Time since the last test", "months", aliases=("months since last test",)
    )
    language: bool | None = described(
        "flag", "Commands the test's language", aliases=("fluent", "language ok")
    )
    acuity: str | None = described(
        "acuity", "Visual acuity", hint="Like 20/25, 6/7.5 or 0.8.", aliases=("snellen", "vision")
    )
    colour_vision: bool | None = described(
        "flag", "Normal colour vision", aliases=("ishihara", "colour test")
    )
    plates_missed: int | None = described(
        "whole", "Colour plates missed", "of 12", high=38, aliases=("ishihara errors",)
    )
    stereo: float | None = described("number", "Stereo acuity", "arcsec", aliases=("randot",))
    hearing_4k: float | None = described("number", "Hearing loss up to 4 kHz", "dB", low=-20)
    hearing_8k: float | None = described("number", "Hearing loss at 8 kHz", "dB", low=-20)
    pupil_distance: float | None = described(
        "number", "Distance between the pupils", "mm", low=30, high=100, aliases=("ipd",)
    )
    questionnaire: str | None = described("notes", "Questionnaire", aliases=("notes",))
