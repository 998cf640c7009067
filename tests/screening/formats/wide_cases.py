"""The sample experiment with a column per subject, as labs save it."""

from tests.screening.formats.samples import (
    BY_SUBJECT,
    CLIPS,
    IDS,
    LABELS,
    MATRIX,
    MEANS,
    NAMES,
    NUMBERS,
    PEOPLE,
    PLAIN,
    SD,
    SUBJECT_MEANS,
    WORDY,
    factors,
    merged_src,
    wide,
)

WIDE = {
    "people's names": wide(["Clip", *PEOPLE]),
    "people named like statistics": wide(["Clip", "Min", "Anna", "Mark", "SD", "Ben", "Max"]),
    "names beside real extremes": wide(
        ["Clip", *PEOPLE, "Min", "Max"], tail=lambda at: [min(MATRIX[at]), max(MATRIX[at])]
    ),
    "crowd ids": wide(["video", "A3F9K2", "AZ81LQ", "B77XC1", "9f3a1c", "c0ffee", "A1B2C3"]),
    "mail addresses": wide(["video", *(f"{name}@example.org" for name in PEOPLE)]),
    "ids out of order": wide(["video", 17, 3, 102, 5, 44, 8]),
    "a blank corner over numbers": wide(["", *NUMBERS]),
    "pandas' own index and header": wide(["", 0, 1, 2, 3, 4, 5], lambda at: [at]),
    "pandas' index before the names": wide(
        ["Unnamed: 0", "video_name", *IDS], lambda at: [at, NAMES[at]]
    ),
    "R's row names": wide(IDS),
    "R's numbered rows": wide([f"V{n}" for n in NUMBERS], lambda at: [at + 1]),
    "only subject numbers on top": wide(NUMBERS, lambda at: []),
    "only subject names on top": wide(PEOPLE, lambda at: []),
    "no header but names": wide(None),
    "no header, the plan's columns": wide(None, lambda at: ["XYZ", *CLIPS[at], NAMES[at]]),
    "no header, numbered rows": wide(None, lambda at: [at + 1]),
    "no header, a mean at the end": wide(None, lambda at: [], lambda at: [MEANS[at], SD[at]]),
    "no header, a mean underneath": [*wide(None, lambda at: []), SUBJECT_MEANS],
    "no header, a title": [["Results of test 4"], [], *wide(None)],
    "a corner that names the headings": wide(["Subject", *NUMBERS]),
    "a corner that names both": wide(["Video \\ Subject", *NUMBERS], lambda at: [WORDY[at]]),
    "an unknown word for the clips": wide(["Nazwa", *IDS], lambda at: [WORDY[at]]),
    "clips named like statistics": wide(["Sequence", *IDS], lambda at: [WORDY[at]]),
    "numbered clips": wide(["No.", *IDS], lambda at: [at + 101]),
    "a preamble": [
        ["Lab:", "North"],
        ["Date", "2024-03-01"],
        ["Subjects", 6],
        ["Distance", 3],
        [],
        *PLAIN,
    ],
    "comment lines": [
        ["# exported by the voting tool, version 2"],
        ["# scale: 1, 2, 3, 4, 5"],
        *PLAIN,
        ["# end"],
    ],
    "a margin": [[], [], *(["", "", *row] for row in PLAIN)],
    "blank rows between sources": [*PLAIN[:5], [], *PLAIN[5:9], [], *PLAIN[9:]],
    "section titles": [PLAIN[0], ["Session 1"], *PLAIN[1:7], ["Session 2"], *PLAIN[7:]],
    "the header on every page": [*PLAIN[:7], PLAIN[0], *PLAIN[7:]],
    "a gap between groups": [[*row[:4], "", *row[4:]] for row in PLAIN],
    "design factors": wide(["Content", "Codec", "Bitrate (kbps)", *IDS], factors),
    "a video that is the source": wide(["Video", "Codec", "Bitrate", *IDS], factors),
    "a merged SRC": wide(["SRC", "HRC", *IDS], merged_src),
    "names last": wide([*IDS, "File"], lambda at: [], lambda at: [NAMES[at]]),
    "statistics first": wide(
        ["PVS", "MOS", "CI95", "N", *PEOPLE], lambda at: [NAMES[at], MEANS[at], 0.4, 6]
    ),
    "tallies last": wide(["PVS", *IDS, "# of 1s", "# of 2s", "Median"], tail=lambda at: [1, 2, 3]),
    "tallies by label": wide(["PVS", *PEOPLE, "Bad", "Poor"], tail=lambda at: [1 + at % 2, 2]),
    "an unknown model": wide(["PVS", *PEOPLE, "Acme"], tail=lambda at: [MEANS[at] * 0.9 + 0.013]),
    "an unheaded mean": wide(["PVS", *IDS], tail=lambda at: [MEANS[at]]),
    "remarks": wide(["PVS", *IDS, "Remarks"], tail=lambda at: ["froze, twice" * (at == 3)]),
    "an unheaded remark": wide(["PVS", *IDS], tail=lambda at: ["check this"] * (at == 3)),
    "a banner over unnamed subjects": wide(
        ["File", "Viewers", "", "", "", "", "", "MOS"], tail=lambda at: [MEANS[at]]
    ),
    "one word over every subject": wide(["File", *["Score"] * 6]),
    "ids over a repeated word": [["", *IDS], *wide(["File", *["Score"] * 6])],
    "ids under a banner": [["File", "Subjects"], *wide(["", *NUMBERS])],
    "demographics on top": [
        ["Subject", *NUMBERS],
        ["Age", 23, 31, 45, 22, 28, 37],
        ["Gender", *"mffmfm"],
        *wide(None),
    ],
    "demographics under the header": [
        PLAIN[0],
        ["Gender", *"mffmfm"],
        ["Age", 23, 31, 45, 22, 28, 37],
        *PLAIN[1:],
    ],
    "seats under the header": [PLAIN[0], ["Seat", 1, 2, 3, 1, 2, 3], *PLAIN[1:]],
    "demographics underneath": [
        *PLAIN,
        ["Gender", *"mffmfm"],
        ["Age", 23, 31, 45, 22, 28, 37],
        ["Glasses", 1, 2, 1, 1, 2, 1],
    ],
    "statistics underneath": [
        *PLAIN,
        ["Average", *SUBJECT_MEANS],
        ["Max", *map(max, BY_SUBJECT)],
        ["Count", *[12] * 6],
    ],
    "an unlabelled mean underneath": [*PLAIN, ["", *SUBJECT_MEANS]],
    "a foreign word for the mean": [*PLAIN, ["Keskiarvo", *SUBJECT_MEANS]],
    "a foreign word for correlation": [
        *PLAIN,
        [],
        ["Korrelaatio", 0.91, 0.88, 0.93, 0.8, 0.85, 0.9],
    ],
    "a mean under each source": [*PLAIN[:5], ["Mean", 3.25, 3, 2.75, 3, 3, 3.5], *PLAIN[5:]],
    "a legend underneath": [*PLAIN, [], ["Scale"], ["Excellent", 5], ["Good", 4], ["Fair", 3]],
    "training on top": [PLAIN[0], ["training_1.avi", 1, 2, 3, 4, 5, 5], *PLAIN[1:]],
    "a training section": [
        PLAIN[0],
        ["Training"],
        ["dog.avi", 1, 2, 3, 4, 5, 5],
        ["Test"],
        *PLAIN[1:],
    ],
    "labels with numbers": wide(["PVS", *PEOPLE], cell=lambda vote: f"{vote} - {LABELS[vote]}"),
    "labels in capitals": wide(["PVS", *IDS], cell=lambda vote: LABELS[vote].upper()),
    "empty columns of a template": wide(["PVS", *IDS, "s7", "s8"], tail=lambda at: ["", ""]),
    "a title of facts": [["Experiment", 4, "Date", 2024, "Viewers", 6], [], *PLAIN],
    "flags over the header": [["valid", 1, 1, 1, 1, 1, 1], *PLAIN],
    "flags and categories": wide(
        ["PVS", "is_reference", "Category", "Complexity", *PEOPLE],
        lambda at: [NAMES[at], int(at % 4 == 0), at % 3 + 1, at // 4 + 1],
    ),
    "experts and others": wide(["PVS", "s1", "s2", "s3", "s4", "Expert 1", "Expert 2"]),
    "subjects called sessions": wide(["PVS", *(f"session{n}" for n in NUMBERS)]),
    "merged factors": wide(
        ["Sequence", "Codec", "Rate", *IDS],
        lambda at: [f"seq{at // 4}" * (at % 4 == 0), ["HM", "", "VTM", ""][at % 4], f"R{at % 2}"],
    ),
    "times beside the votes": [
        ["", *(cell for one in IDS for cell in (one, ""))],
        ["PVS", *["score", "time"] * 6],
        *([NAMES[at], *(cell for vote in MATRIX[at] for cell in (vote, 2))] for at in range(12)),
    ],
    "differences beside the votes": wide(
        ["PVS", *IDS, *(f"{one} DV" for one in IDS)],
        tail=lambda at: [min(vote + 1, 5) for vote in MATRIX[at]],
    ),
    "a count of the viewers": wide(["PVS", "Viewers", *IDS], lambda at: [NAMES[at], 6]),
    "a flag of 0 and 1": wide(
        ["PVS", "Anchor?", "Orig.?", *PEOPLE], lambda at: [NAMES[at], 0, at % 2]
    ),
    "each vote's place in the playlist": [
        ["PVS", *(f"{one} {what}" for one in IDS for what in ("order", "score"))],
        *(
            [NAMES[at], *(cell for vote in MATRIX[at] for cell in (at + 1, vote))]
            for at in range(12)
        ),
    ],
    "a remark in a heading": wide(["PVS", *IDS[:3], "s4 (rejected)", *IDS[4:]]),
    "an id with an exponent": wide(["PVS", "1E+00", *NUMBERS[1:]]),
    "playlists on top, sessions below": [
        PLAIN[0],
        ["Playlist", 1, 2, 3, 1, 2, 3],
        *PLAIN[1:],
        ["Session", 1, 1, 1, 2, 2, 2],
    ],
    "a questionnaire underneath": [
        *wide(["PVS", "Scene", "Codec", *IDS], lambda at: [NAMES[at], *factors(at)[:2]]),
        ["Hours of TV per day", "", "", 1, 2, 4, 1, 2, 3],
    ],
    "a cell that lists the votes": [
        ["video", "scores"],
        *([name, str(row)] for name, row in zip(NAMES, MATRIX, strict=True)),
    ],
    "German headings": wide(
        ["Datei", *(f"Proband {n}" for n in NUMBERS), "Mittelwert"], tail=lambda at: [MEANS[at]]
    ),
    "Chinese headings": wide(
        ["视频", *(f"被试{n}" for n in NUMBERS), "平均分"], tail=lambda at: [MEANS[at]]
    ),
}
