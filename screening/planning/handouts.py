"""What subjects are given to read: the consent form and the instructions.

Source: the 3D test plan lists what both must cover. The wording is ours.
"""

from dataclasses import dataclass
from math import ceil

from screening.planning.fields import described
from screening.planning.records import Setup
from screening.settings import Settings

BLANK = "_" * 32

_SHOWN = {
    "acr": "You will see short videos, one at a time.",
    "acr-hr": "You will see short videos, one at a time.",
    "dcr": "You will see videos in pairs: first an original, then a processed copy of it.",
    "ccr": "You will see videos in pairs: two versions of one scene, one after the other.",
    "samviq": "You will see several versions of each scene. Play them in any order and as often as "
    "you like. One is marked as the reference.",
    "dscqs": "You will see videos in pairs, A and B. Each pair is played twice.",
    "2afc": "You will see videos in pairs: two versions of one scene.",
}
_TASK = {
    "acr": "After each video, rate its {what}.",
    "acr-hr": "After each video, rate its {what}.",
    "dcr": "After each pair, rate how much the {what} of the copy is impaired, compared with the "
    "original.",
    "ccr": "After each pair, rate the {what} of the second video compared with the first.",
    "samviq": "Rate the {what} of each version. You can change a mark until you move on to the "
    "next scene.",
    "dscqs": "After each pair, mark the {what} of A and of B, each on its own scale.",
    "2afc": "After each pair, choose the video with the better {what}. If they seem alike, choose "
    "one all the same.",
}
_DIMENSIONS = {
    "image quality": "Image quality is how sharp and clean the picture is, leaving depth aside.",
    "visual comfort": "Visual comfort is how easy the video is on your eyes: free of strain, "
    "double images and dizziness.",
    "visual experience": "Visual experience is your overall impression, with picture, depth and "
    "comfort taken together.",
}


@dataclass(frozen=True)
class Consent:
    """The parts of the consent form that only the lab can supply.

    Attributes:
        goal: Why the test is run. A blank gets a general sentence.
        dates: When it runs. A blank here or below is printed as a line to fill in by hand.
        contact: Whom to ask about the test.
        injury_contact: Whom to tell about harm.
    """

    goal: str | None = described("notes", "Goal of the test")
    dates: str | None = described("text", "Dates of the test")
    contact: str | None = described("text", "Contact about the test")
    injury_contact: str | None = described("text", "Contact about injury")


@dataclass(frozen=True)
class Visit:
    """What a subject's visit to one lab is like. What is not known yet is None.

    Attributes:
        settings: Give the method, scale, dimensions and number of subjects.
        setup: The lab's set-up, which says whether audio is played.
        stereoscopic: Whether the video is 3D.
        minutes: The length of the whole visit.
        rating_minutes: The time spent rating, without breaks.
        sessions: How many sessions there are.
    """

    settings: Settings
    setup: Setup
    stereoscopic: bool = False
    minutes: float | None = None
    rating_minutes: float | None = None
    sessions: int | None = None

    @property
    def duration(self) -> str:
        """A sentence on how long the visit takes, with a line to fill in if that is not known."""
        if self.rating_minutes and not self.minutes:
            return f"Rating takes about {ceil(self.rating_minutes)} minutes, plus breaks."
        return f"Your visit takes about {ceil(self.minutes) if self.minutes else '_' * 6} minutes."


def consent_form(lab: str, title: str, visit: Visit, given: Consent) -> list[tuple[str, str]]:
    """Write the consent form for one lab.

    Args:
        lab: The lab's name.
        title: The experiment's title.
        visit: What the subject will do, and for how long.
        given: What the lab supplied.

    Returns:
        Each section's heading and paragraph.
    """
    settings = visit.settings
    what = " and ".join(settings.dimensions) or "quality"
    usual_goal = "To learn how people judge video, so that video systems can be measured better."
    return [
        ("Who runs the test", f"{lab} runs this test, “{title}”."),
        ("Its goal", given.goal or usual_goal),
        ("Your task", f"{_SHOWN[settings.method]} {_TASK[settings.method].format(what=what)}"),
        ("Risks and discomfort", _risks(visit.stereoscopic)),
        ("Recommendations followed", f"The test follows {_recommendations(visit)}."),
        ("Time", f"{visit.duration} Test dates: {given.dates or BLANK}"),
        ("Number of subjects", f"About {settings.required} people take part."),
        (
            "Your privacy",
            "Your name is not stored with your votes. Votes are shared under a number, and facts "
            "such as age and gender only as totals.",
        ),
        (
            "You may stop",
            "Taking part is your choice. You can leave at any moment without giving a reason, and "
            "you lose nothing that you were promised.",
        ),
        ("If you think the test has harmed you", f"Contact: {given.injury_contact or BLANK}"),
        ("Questions about the test", f"Contact: {given.contact or BLANK}"),
    ]


def _risks(stereoscopic: bool) -> str:
    depth = " 3D video can also cause dizziness or nausea." if stereoscopic else ""
    return (
        f"Watching video for a long time can tire your eyes or give you a headache.{depth} Tell "
        "the staff before you begin if flashing pictures have ever given you a seizure."
    )


def _recommendations(visit: Visit) -> str:
    own = {"samviq": "ITU-R BT.1788", "dscqs": "ITU-R BT.500"}
    method = own.get(visit.settings.method, "ITU-T P.910 and P.913")
    return f"{method}, and for 3D ITU-T P.915" if visit.stereoscopic else method


def instructions(visit: Visit, dimension: str = "") -> str:
    """Write the instructions that subjects read before the test.

    Args:
        visit: What the subject will do.
        dimension: What is rated, such as "visual comfort". Empty means quality.

    Returns:
        Paragraphs with blank lines between them.
    """
    method, what = visit.settings.method, dimension or "quality"
    sessions = "You may take a break whenever the staff offer one."
    if visit.sessions:
        split = f"{visit.sessions} sessions, with a break between them"
        sessions = f"The test has {split if visit.sessions > 1 else 'one session'}."
    sound = " You will hear sound too, but rate the picture only." if visit.setup.audio else ""
    paragraphs = (
        f"Thank you for taking part. {_SHOWN[method]}",
        f"{_TASK[method].format(what=what)} {_DIMENSIONS.get(what.casefold(), '')}".strip(),
        _scale(visit.settings),
        f"Watch each video to its end before you vote. Judge the {what}, not whether you like "
        f"what the video shows.{sound}",
        "We want your own opinion: no answer is right or wrong.",
        f"You start with a few practice videos, whose votes do not count. {sessions}",
        "If you feel tired, dizzy or uncomfortable, look away from the screen and tell the staff. "
        "You can rest or stop at any time.",
    )
    return "\n\n".join(filter(None, paragraphs))


def _scale(settings: Settings) -> str:
    """Describe the rating scale to a subject. 2AFC has none."""
    scale = settings.scale
    if settings.method == "2afc":
        return ""
    if settings.method == "dscqs":
        return "Each scale runs from 0 (bad) to 100 (excellent). You can mark any point on it."
    if scale.labels:
        steps = [f"{scale.low + at:g}  {label}" for at, label in enumerate(scale.labels)]
        return "\n".join(["The scale is:", *reversed(steps)])
    anywhere = " You can mark any point on it." if scale.continuous else ""
    return f"The scale runs from {scale.low:g} (worst) to {scale.high:g} (best).{anywhere}"
