"""The sample experiment with a row per subject or per vote, and in several files."""

import json

from tests.screening.formats.samples import (
    BY_SUBJECT,
    CLIPS,
    IDS,
    LABELS,
    MATRIX,
    MEANS,
    NAMES,
    PEOPLE,
    PLAIN,
    SD,
    SUBJECT_MEANS,
    WORDY,
    factors,
    long,
    merged_src,
    text,
    turned,
    workbook,
    zipped,
)

TURNED = {
    "plain": turned(["Subject", *NAMES]),
    "a blank corner": turned(["", *WORDY]),
    "numbered PVSs": turned(["Observer", *range(1, 13)], lambda who: [who + 1]),
    "people and wordy clips": turned(["Participant", *WORDY], lambda who: [PEOPLE[who]]),
    "a person named Max last": turned(
        ["Participant", *NAMES], lambda who: [[*PEOPLE[:5], "Max"][who]]
    ),
    "demographics": turned(
        ["ID", "Age", "Gender", "Glasses", *NAMES, "Mean"],
        lambda who: [who + 1, 20 + who, "mf"[who % 2], 1 + who % 2],
        lambda who: [SUBJECT_MEANS[who]],
    ),
    "an online form": turned(
        [
            "Timestamp",
            "Your name",
            "What is your age?",
            *(f"Rate the quality [{name}]" for name in NAMES),
        ],
        lambda who: [f"2024/03/0{who + 1} 10:00", PEOPLE[who], 30],
    ),
    "a form without names": turned(
        ["Timestamp", *(f"Video {n}" for n in range(1, 13))],
        lambda who: [f"2024/03/0{who + 1} 10:00"],
    ),
    "a survey tool's three header rows": [
        ["StartDate", "ResponseId", *(f"Q{n}" for n in range(1, 13))],
        ["Start Date", "Response ID", *NAMES],
        *turned(
            [
                '{"ImportId":"startDate"}',
                '{"ImportId":"id"}',
                *(f'{{"ImportId":"QID{n}"}}' for n in range(12)),
            ],
            lambda who: ["2024-03-01", f"R_{who}x"],
        ),
    ],
    "SRC and HRC rows": [
        ["SRC", *(src for src, _ in CLIPS)],
        *turned(["HRC", *(hrc for _, hrc in CLIPS)]),
    ],
    "merged SRC over HRC": [
        ["SRC", *(merged_src(at)[0] for at in range(12))],
        *turned(["HRC", *(hrc for _, hrc in CLIPS)]),
    ],
    "unlabelled sources over conditions": [
        ["", *(f"scene {'ABC'[at // 4]}" * (at % 4 == 0) for at in range(12))],
        *turned(["Subject", *["ref", "high", "mid", "low"] * 3]),
    ],
    "sources over bitrates": [
        ["Sequence", *(["Park", "Crowd", "Ducks"][at // 4] * (at % 4 == 0) for at in range(12))],
        *turned(["Bitrate", *[8000, 4000, 2000, 1000] * 3]),
    ],
    "a form that puts one question each time": turned(
        ["Timestamp", *["How good was it?"] * 12], lambda who: [f"2024-03-0{who + 1} 10:00"]
    ),
    "a reference before numbered clips": turned(["Subject", "ref", *(f"qp{n}" for n in range(11))]),
    "training first": turned(["Subject", "Practice 1", *NAMES], lambda who: [IDS[who], 3]),
    "a time for each vote": turned(
        ["Subject", *WORDY, *(f"{name} time" for name in WORDY)], tail=lambda who: [2] * 12
    ),
    "a MOS row": [*turned(["Subject", *NAMES]), ["MOS", *MEANS], ["Std", *SD]],
    "a row per subject and source": [
        ["Subject", "SRC", "HRC0", "HRC1", "HRC2", "HRC3"],
        *(
            [IDS[who], src + 1, *BY_SUBJECT[who][4 * src : 4 * src + 4]]
            for who in range(6)
            for src in range(3)
        ),
    ],
}

LONG = {
    "camel case": long(
        ["workerId", "videoName", "opinionScore"], lambda at, who, vote: [IDS[who], NAMES[at], vote]
    ),
    "a unit in the heading": long(
        ["Participant No.", "Stimulus", "Rating (1-5)"],
        lambda at, who, vote: [who + 1, WORDY[at], vote],
    ),
    "the vote called MOS": long(
        ["user", "video", "MOS"], lambda at, who, vote: [IDS[who], NAMES[at], vote]
    ),
    "MOS beside the vote": long(
        ["user", "video", "score", "mos"],
        lambda at, who, vote: [IDS[who], NAMES[at], vote, MEANS[at]],
    ),
    "number and label": long(
        ["user", "video", "rating", "answer"],
        lambda at, who, vote: [IDS[who], NAMES[at], vote, LABELS[vote]],
    ),
    "bookkeeping": long(
        ["", "trial", "subject", "file", "response", "rt", "confidence"],
        lambda at, who, vote: [who * 12 + at, at + 1, who, NAMES[at], vote, 1.5, 3],
    ),
    "design factors": long(
        ["observer", "video", "codec", "bitrate", "score"],
        lambda at, who, vote: [IDS[who], *factors(at), vote],
    ),
    "video and condition": long(
        ["observer", "video", "condition", "score"],
        lambda at, who, vote: [IDS[who], f"v{at // 4}", f"c{at % 4}", vote],
    ),
    "a subject called name": long(
        ["Name", "Clip", "Vote"], lambda at, who, vote: [PEOPLE[who], NAMES[at], vote]
    ),
    "unknown headings": long(
        ["kto", "co", "ocena"], lambda at, who, vote: [IDS[who], NAMES[at], vote]
    ),
    "an unknown word for the vote": long(
        ["subject", "pvs", "arvosana"], lambda at, who, vote: [IDS[who], NAMES[at], vote]
    ),
    "the subject only once": long(
        ["Subject", "PVS", "Vote"], lambda at, who, vote: [IDS[who] * (at == 0), NAMES[at], vote]
    ),
    "a practice phase": [
        *long(
            ["subject", "phase", "video", "vote"],
            lambda at, who, vote: [IDS[who], "main", NAMES[at], vote],
        ),
        ["s1", "practice", "dog.avi", 3],
    ],
    "events without votes": [
        *long(
            ["subject", "video", "vote", "note"],
            lambda at, who, vote: [IDS[who], NAMES[at], vote, ""],
        ),
        ["s1", "", "", "break"],
    ],
    "a mean underneath": [
        *long(["subject", "video", "vote"], lambda at, who, vote: [IDS[who], NAMES[at], vote]),
        ["", "Average", 3.12],
    ],
    "paths": long(
        ["subject", "path", "vote"],
        lambda at, who, vote: [IDS[who], f"C:\\test\\{NAMES[at]}", vote],
    ),
    "a crowd platform": long(
        [
            "HITId",
            "AssignmentId",
            "WorkerId",
            "WorkTimeInSeconds",
            "Input.video_url",
            "Answer.quality",
        ],
        lambda at, who, vote: [
            f"H{at}",
            f"A{at}-{who}",
            f"W{who}X",
            30,
            f"https://example.org/{NAMES[at]}",
            vote,
        ],
    ),
    "a stimulus that is the condition": long(
        ["Observer", "Source", "Stimulus", "Score"],
        lambda at, who, vote: [who, f"v{at // 4}", f"q{at % 4}", vote],
    ),
    "a video id that counts the trials": long(
        ["user_ID", "video_ID", "video_name", "rating"],
        lambda at, who, vote: [who, (at + who) % 12, NAMES[at], vote],
    ),
    "an item that counts the trials": long(
        ["user", "item", "content", "codec", "rating"],
        lambda at, who, vote: [who, (at + who) % 12, f"v{at // 4}", f"c{at % 4}", vote],
    ),
    "a practice loop's own column": [
        *long(
            ["participant", "movie_shown", "practice.thisN", "key_resp.keys"],
            lambda at, who, vote: [IDS[who], NAMES[at], "", vote],
        ),
        ["s1", "dog.avi", 0, 3],
    ],
    "gold questions": [
        *long(
            ["worker", "video", "type", "vote"],
            lambda at, who, vote: [IDS[who], NAMES[at], "test", vote],
        ),
        ["s1", "dog.avi", "gold", 5],
    ],
    "a constant question": long(
        ["subject", "video", "question", "answer"],
        lambda at, who, vote: [IDS[who], NAMES[at], "quality", vote],
    ),
}


def one_subject(who, header=("clip", "vote")):
    return [header, *zip(NAMES, BY_SUBJECT[who], strict=True)][not header :]


SEVERAL = {
    "files": {f"{IDS[who]}.csv": one_subject(who) for who in range(6)},
    "files without a header": {f"{IDS[who]}.txt": one_subject(who, ()) for who in range(6)},
    "files of bare votes": {
        f"{IDS[who]}.txt": [[vote] for vote in BY_SUBJECT[who]] for who in range(6)
    },
    "files with a preamble": {
        f"{IDS[who]}.csv": [["Age", 31], ["Started", "10:15"], *one_subject(who)]
        for who in range(6)
    },
    "a zip of folders": zipped(
        {
            "readme.txt": "Six viewers, all naive.\nAsk us.",
            "XYZ_sub1.txt": "Age: 31\nAcuity: 1\n",
            "photo.png": b"\x89PNG",
            "__MACOSX/._x": b"\0",
        }
        | {f"{IDS[who]}/log.csv": text(one_subject(who)) for who in range(6)}
    ),
    "sheets": workbook(**{IDS[who]: one_subject(who) for who in range(6)}),
    "sheets and one of means": workbook(
        Average=[["clip", "vote"], *zip(NAMES, MEANS, strict=True)],
        **{IDS[who]: one_subject(who) for who in range(6)},
    ),
    "files with trial numbers and times": {
        f"{IDS[who]}.txt": [
            [at + 1, NAMES[at], BY_SUBJECT[who][at], 1500 + at * 7 % 5] for at in range(12)
        ]
        for who in range(6)
    },
    "files of one row": {f"{IDS[who]}.csv": [NAMES, BY_SUBJECT[who]] for who in range(6)},
    "a file per PVS": {
        f"{NAMES[at]}.csv": [["subject", "vote"], *zip(IDS, MATRIX[at], strict=True)]
        for at in range(12)
    },
    "NumPy's header": b"# " + text(PLAIN, " "),
    "JSON by PVS": json.dumps(
        {name: dict(zip(IDS, row, strict=True)) for name, row in zip(NAMES, MATRIX, strict=True)}
    ).encode(),
    "sessions": {"one.csv": PLAIN[:7], "two.csv": [PLAIN[0], *PLAIN[7:]]},
    "a top-up": {
        "one.csv": [row[:6] for row in PLAIN],
        "two.csv": [[row[0], row[6]] for row in PLAIN],
    },
    "the sheet again": {"one.csv": [row[:6] for row in PLAIN], "two.csv": PLAIN},
    "a sheet of demographics": workbook(
        People=[["Subject", "Age", "Gender", "Glasses"], *([one, 30, "f", 1] for one in IDS)],
        Votes=PLAIN,
        MOS=[["PVS", "MOS", "SD"], *zip(NAMES, MEANS, SD, strict=True)],
    ),
    "a questionnaire among the logs": {f"{IDS[who]}.csv": one_subject(who) for who in range(6)}
    | {"before.csv": [["question", "answer"], ["Tired?", 2], ["Age?", 31], ["Glasses?", "no"]]},
    "logs with colons": {
        f"{IDS[who]}.txt": text(one_subject(who, ()), ":").replace(b":", b": ") for who in range(6)
    },
    "JSON of one subject each": {
        f"{IDS[who]}.json": json.dumps(dict(one_subject(who, ()))).encode() for who in range(6)
    },
    "nested JSON": json.dumps(
        [
            {"user": IDS[who], "log": [{"clip": a, "vote": b} for a, b in one_subject(who, ())]}
            for who in range(6)
        ]
    ).encode(),
    "suJSON": json.dumps(
        {
            "pvs": [{"id": at, "file_name": name} for at, name in enumerate(NAMES)],
            "trials": [{"subject_id": IDS[n // 12], "score_id": n} for n in range(72)],
            "scores": [
                {"id": n, "pvs_id": n % 12, "score": MATRIX[n % 12][n // 12]} for n in range(72)
            ]
            + [{"id": 72, "pvs_id": 0, "score": MEANS[0]}],
        }
    ).encode(),
    "JSON records": json.dumps(
        [
            {"user": IDS[who], "video": NAMES[at], "rating": MATRIX[at][who]}
            for at in range(12)
            for who in range(6)
        ]
    ).encode(),
    "sureal's JSON": json.dumps(
        {
            "dis_videos": [
                {"path": name, "os": dict(zip(IDS, row, strict=True))}
                for name, row in zip(NAMES, MATRIX, strict=True)
            ]
        }
    ).encode(),
}
