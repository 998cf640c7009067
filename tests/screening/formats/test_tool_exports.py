"""Simulated votes, written as the tools that labs use write them, are read with no question."""

import pytest

from tests.screening.formats.samples import (
    BY_SUBJECT,
    CLIPS,
    IDS,
    LABELS,
    MATRIX,
    NAMES,
    finding,
    long,
    matrix,
    read,
    votes_of,
)

WHEN = "2031-01-01 10:00:00"
TASKS = [(who, range(first, first + 4)) for who in range(6) for first in (0, 4, 8)]


def avrate():
    rows = [["user_ID", "stimuli_ID", "stimuli_file", "rating_type", "rating", "timestamp"]]
    for who, votes in enumerate(BY_SUBJECT):
        rows.append([who + 1, -1, "", "user_registered", -1, WHEN])
        for at, vote in enumerate(votes):
            fields = {"acr": vote, "ww": 1920, "wh": 1080}
            rows += [
                [who + 1, at, f"['./videos/{NAMES[at]}']", *one, WHEN] for one in fields.items()
            ]
    return rows


def webmushra(uuid):
    header = ["session_test_id", *["session_uuid"] * uuid, "trial_id", "rating_stimulus"]
    header += ["rating_score", "rating_time", "rating_comment"]

    def row(at, who, vote):
        src, hrc = CLIPS[at]
        return ["t", *[f"ab-{who}"] * uuid, f"trial{src}", f"C{hrc + 1}", vote, 40013 + src, ""]

    return long(header, row)


def jspsych(on_the_next_screen):
    rows = [["rt", "stimulus", "response", "trial_type", "trial_index", "time_elapsed", "subject"]]
    for who, votes in enumerate(BY_SUBJECT):
        screens = [["<p>Welcome</p>", 0, "html-button-response"]]
        for name, vote in zip(NAMES, votes, strict=True):
            clip = f'["video/{name}"]'
            if on_the_next_screen:
                screens.append([clip, "", "video-keyboard-response"])
                screens.append(["<p>How good was it?</p>", vote - 1, "html-button-response"])
            else:
                screens.append([clip, vote - 1, "video-button-response"])
        rows += [[900 + n, *one, n, 14000 * n, IDS[who]] for n, one in enumerate(screens)]
    return rows


def batch(inputs, answers, task):
    header = ["HITId", "Reward", "MaxAssignments", "AssignmentId", "WorkerId", "WorkTimeInSeconds"]
    rows = [
        [f"3H{clips[0]}X", "$0.50", 3, f"3A{n}Q", f"A{who}ZK", 60 + n, *task(who, clips)]
        for n, (who, clips) in enumerate(TASKS)
    ]
    return [[*header, *inputs, *answers], *rows]


def url(at):
    return f"https://example.org/{NAMES[at]}"


def mechanical_turk():
    inputs, answers = ([f"{stem}{n}" for n in range(1, 5)] for stem in ("Input.url", "Answer.mos"))
    return batch(
        inputs, answers, lambda who, clips: [*map(url, clips), *(MATRIX[at][who] for at in clips)]
    )


def crowd_toolkit():
    trap = "https://example.org/trap.avi"

    def task(who, clips):
        slots = [(MATRIX[at][who], url(at)) for at in clips]
        slots.insert(who % 5, (2, trap))
        return [trap, 2, *(cell for slot in slots for cell in slot)]

    answers = [f"Answer.q{n}{end}" for n in range(1, 6) for end in ("", "_url")]
    return batch(["Input.TP_CLIP", "Input.TP_ANS"], answers, task)


def form(header, lead, cell=lambda vote: vote):
    questions = [f"How good is the picture? [{name}]" for name in NAMES]
    answers = ([*lead(who), *map(cell, votes)] for who, votes in enumerate(BY_SUBJECT))
    return [[*header, *questions], *answers]


def qualtrics():
    header = ["StartDate", "EndDate", "Status", "Progress", "Duration (in seconds)", "Finished"]
    header += ["ResponseId", "DistributionChannel"]
    rows = form(header, lambda who: [WHEN, WHEN, 0, 100, 300 + who, 1, f"R_{who}x", "anonymous"])
    return [*rows, [WHEN, WHEN, 1, 100, 20, 1, "R_9x", "preview", *[3] * 12]]


EXPORTS = {
    "avrateNG": avrate(),
    "webMUSHRA": webmushra(uuid=True),
    "webMUSHRA without session ids": webmushra(uuid=False),
    "jsPsych": jspsych(on_the_next_screen=False),
    "jsPsych with a rating screen": jspsych(on_the_next_screen=True),
    "Mechanical Turk": mechanical_turk(),
    "P.910 crowd toolkit": crowd_toolkit(),
    "Google Forms": form(
        ["Timestamp"], lambda who: [f"2031/01/01 10:0{who}:00"], LABELS.__getitem__
    ),
    "Microsoft Forms": form(
        ["ID", "Start time", "Completion time", "Email", "Name"],
        lambda who: [who + 1, WHEN, WHEN, "anonymous", ""],
    ),
    "Qualtrics": qualtrics(),
    "LimeSurvey": form(["id", "submitdate", "lastpage"], lambda who: [who + 1, WHEN, 3]),
}


@pytest.mark.parametrize("tool", EXPORTS)
def test_an_export_is_read_with_no_question(tool):
    assert sorted(matrix(votes_of(EXPORTS[tool]))) == sorted(MATRIX)


def test_the_order_of_jspsych_buttons_can_be_turned():
    rows = EXPORTS["jsPsych"]
    (turned,) = finding(read(rows), "choice-assumed").choices
    assert matrix(votes_of(rows, **turned.options)) == [
        [6 - vote for vote in row] for row in MATRIX
    ]
