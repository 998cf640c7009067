"""The same votes, saved as labs save them, read the same without a question."""

import json
import statistics

import pytest

from tests.formats.samples import (
    BY_SUBJECT,
    CLIPS,
    IDS,
    MATRIX,
    MEANS,
    NAMES,
    PEOPLE,
    finding,
    long,
    matrix,
    read,
    text,
    turned,
    votes_of,
    wide,
    workbook,
    zipped,
)  # fmt: skip

NUMBERS = [1, 2, 3, 4, 5, 6]
PLAIN = wide(["PVS", *IDS])
SCENES = ["Country", "Crowd Run", "Low Error"]
WORDY = [f"{SCENES[src - 1]} {['max', 'high', 'mean', 'min'][hrc]} bitrate" for src, hrc in CLIPS]
LABELS = ["", "Bad", "Poor", "Fair", "Good", "Excellent"]
SD = [round(statistics.stdev(row), 3) for row in MATRIX]
SUBJECT_MEANS = [round(sum(row) / 12, 2) for row in BY_SUBJECT]


def factors(at):
    return [f"scene{CLIPS[at][0]}", ["h264", "av1"][at % 2], [8000, 2000][at % 4 // 2]]


def merged_src(at):
    return [CLIPS[at][0] if at % 4 == 0 else "", CLIPS[at][1]]


WIDE = {
    "people's names": wide(["Clip", *PEOPLE]),
    "people named like statistics": wide(["Clip", "Min", "Anna", "Mark", "SD", "Ben", "Max"]),
    "names beside real extremes": wide(["Clip", *PEOPLE, "Min", "Max"], tail=lambda at: [min(MATRIX[at]), max(MATRIX[at])]),
    "crowd ids": wide(["video", "A3F9K2", "AZ81LQ", "B77XC1", "9f3a1c", "c0ffee", "A1B2C3"]),
    "mail addresses": wide(["video", *(f"{name}@example.org" for name in PEOPLE)]),
    "ids out of order": wide(["video", 17, 3, 102, 5, 44, 8]),
    "a blank corner over numbers": wide(["", *NUMBERS]),
    "pandas' own index and header": wide(["", 0, 1, 2, 3, 4, 5], lambda at: [at]),
    "pandas' index before the names": wide(["Unnamed: 0", "video_name", *IDS], lambda at: [at, NAMES[at]]),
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
    "a preamble": [["Lab:", "North"], ["Date", "2024-03-01"], ["Subjects", 6], ["Distance", 3], [], *PLAIN],
    "comment lines": [["# exported by the voting tool, version 2"], ["# scale: 1, 2, 3, 4, 5"], *PLAIN, ["# end"]],
    "a margin": [[], [], *(["", "", *row] for row in PLAIN)],
    "blank rows between sources": [*PLAIN[:5], [], *PLAIN[5:9], [], *PLAIN[9:]],
    "section titles": [PLAIN[0], ["Session 1"], *PLAIN[1:7], ["Session 2"], *PLAIN[7:]],
    "the header on every page": [*PLAIN[:7], PLAIN[0], *PLAIN[7:]],
    "a gap between groups": [[*row[:4], "", *row[4:]] for row in PLAIN],
    "design factors": wide(["Content", "Codec", "Bitrate (kbps)", *IDS], factors),
    "a video that is the source": wide(["Video", "Codec", "Bitrate", *IDS], factors),
    "a merged SRC": wide(["SRC", "HRC", *IDS], merged_src),
    "names last": wide([*IDS, "File"], lambda at: [], lambda at: [NAMES[at]]),
    "statistics first": wide(["PVS", "MOS", "CI95", "N", *PEOPLE], lambda at: [NAMES[at], MEANS[at], 0.4, 6]),
    "tallies last": wide(["PVS", *IDS, "# of 1s", "# of 2s", "Median"], tail=lambda at: [1, 2, 3]),
    "tallies by label": wide(["PVS", *PEOPLE, "Bad", "Poor"], tail=lambda at: [1 + at % 2, 2]),
    "an unknown model": wide(["PVS", *PEOPLE, "Acme"], tail=lambda at: [MEANS[at] * 0.9 + 0.013]),
    "an unheaded mean": wide(["PVS", *IDS], tail=lambda at: [MEANS[at]]),
    "remarks": wide(["PVS", *IDS, "Remarks"], tail=lambda at: ["froze, twice" * (at == 3)]),
    "an unheaded remark": wide(["PVS", *IDS], tail=lambda at: ["check this"] * (at == 3)),
    "a banner over unnamed subjects": wide(["File", "Viewers", "", "", "", "", "", "MOS"], tail=lambda at: [MEANS[at]]),
    "one word over every subject": wide(["File", *["Score"] * 6]),
    "ids over a repeated word": [["", *IDS], *wide(["File", *["Score"] * 6])],
    "ids under a banner": [["File", "Subjects"], *wide(["", *NUMBERS])],
    "demographics on top": [["Subject", *NUMBERS], ["Age", 23, 31, 45, 22, 28, 37], ["Gender", *"mffmfm"], *wide(None)],
    "demographics under the header": [PLAIN[0], ["Gender", *"mffmfm"], ["Age", 23, 31, 45, 22, 28, 37], *PLAIN[1:]],
    "seats under the header": [PLAIN[0], ["Seat", 1, 2, 3, 1, 2, 3], *PLAIN[1:]],
    "demographics underneath": [*PLAIN, ["Gender", *"mffmfm"], ["Age", 23, 31, 45, 22, 28, 37], ["Glasses", 1, 2, 1, 1, 2, 1]],
    "statistics underneath": [*PLAIN, ["Average", *SUBJECT_MEANS], ["Max", *map(max, BY_SUBJECT)], ["Count", *[12] * 6]],
    "an unlabelled mean underneath": [*PLAIN, ["", *SUBJECT_MEANS]],
    "a foreign word for the mean": [*PLAIN, ["Keskiarvo", *SUBJECT_MEANS]],
    "a foreign word for correlation": [*PLAIN, [], ["Korrelaatio", 0.91, 0.88, 0.93, 0.8, 0.85, 0.9]],
    "a mean under each source": [*PLAIN[:5], ["Mean", 3.25, 3, 2.75, 3, 3, 3.5], *PLAIN[5:]],
    "a legend underneath": [*PLAIN, [], ["Scale"], ["Excellent", 5], ["Good", 4], ["Fair", 3]],
    "training on top": [PLAIN[0], ["training_1.avi", 1, 2, 3, 4, 5, 5], *PLAIN[1:]],
    "a training section": [PLAIN[0], ["Training"], ["dog.avi", 1, 2, 3, 4, 5, 5], ["Test"], *PLAIN[1:]],
    "labels with numbers": wide(["PVS", *PEOPLE], cell=lambda vote: f"{vote} - {LABELS[vote]}"),
    "labels in capitals": wide(["PVS", *IDS], cell=lambda vote: LABELS[vote].upper()),
    "empty columns of a template": wide(["PVS", *IDS, "s7", "s8"], tail=lambda at: ["", ""]),
    "a title of facts": [["Experiment", 4, "Date", 2024, "Viewers", 6], [], *PLAIN],
    "flags over the header": [["valid", 1, 1, 1, 1, 1, 1], *PLAIN],
    "flags and categories": wide(["PVS", "is_reference", "Category", "Complexity", *PEOPLE], lambda at: [NAMES[at], int(at % 4 == 0), at % 3 + 1, at // 4 + 1]),
    "experts and others": wide(["PVS", "s1", "s2", "s3", "s4", "Expert 1", "Expert 2"]),
    "subjects called sessions": wide(["PVS", *(f"session{n}" for n in NUMBERS)]),
    "merged factors": wide(["Sequence", "Codec", "Rate", *IDS], lambda at: [f"seq{at // 4}" * (at % 4 == 0), ["HM", "", "VTM", ""][at % 4], f"R{at % 2}"]),
    "times beside the votes": [["", *(cell for one in IDS for cell in (one, ""))], ["PVS", *["score", "time"] * 6], *([NAMES[at], *(cell for vote in MATRIX[at] for cell in (vote, 2))] for at in range(12))],
    "differences beside the votes": wide(["PVS", *IDS, *(f"{one} DV" for one in IDS)], tail=lambda at: [min(vote + 1, 5) for vote in MATRIX[at]]),
    "German headings": wide(["Datei", *(f"Proband {n}" for n in NUMBERS), "Mittelwert"], tail=lambda at: [MEANS[at]]),
    "Chinese headings": wide(["视频", *(f"被试{n}" for n in NUMBERS), "平均分"], tail=lambda at: [MEANS[at]]),
}  # fmt: skip

TURNED = {
    "plain": turned(["Subject", *NAMES]),
    "a blank corner": turned(["", *WORDY]),
    "numbered PVSs": turned(["Observer", *range(1, 13)], lambda who: [who + 1]),
    "people and wordy clips": turned(["Participant", *WORDY], lambda who: [PEOPLE[who]]),
    "a person named Max last": turned(["Participant", *NAMES], lambda who: [[*PEOPLE[:5], "Max"][who]]),
    "demographics": turned(["ID", "Age", "Gender", "Glasses", *NAMES, "Mean"], lambda who: [who + 1, 20 + who, "mf"[who % 2], 1 + who % 2], lambda who: [SUBJECT_MEANS[who]]),
    "an online form": turned(["Timestamp", "Your name", "What is your age?", *(f"Rate the quality [{name}]" for name in NAMES)], lambda who: [f"2024/03/0{who + 1} 10:00", PEOPLE[who], 30]),
    "a form without names": turned(["Timestamp", *(f"Video {n}" for n in range(1, 13))], lambda who: [f"2024/03/0{who + 1} 10:00"]),
    "a survey tool's three header rows": [["StartDate", "ResponseId", *(f"Q{n}" for n in range(1, 13))], ["Start Date", "Response ID", *NAMES], *turned(['{"ImportId":"startDate"}', '{"ImportId":"id"}', *(f'{{"ImportId":"QID{n}"}}' for n in range(12))], lambda who: ["2024-03-01", f"R_{who}x"])],
    "SRC and HRC rows": [["SRC", *(src for src, _ in CLIPS)], *turned(["HRC", *(hrc for _, hrc in CLIPS)])],
    "merged SRC over HRC": [["SRC", *(merged_src(at)[0] for at in range(12))], *turned(["HRC", *(hrc for _, hrc in CLIPS)])],
    "a MOS row": [*turned(["Subject", *NAMES]), ["MOS", *MEANS], ["Std", *SD]],
    "a row per subject and source": [["Subject", "SRC", "HRC0", "HRC1", "HRC2", "HRC3"], *([IDS[who], src + 1, *BY_SUBJECT[who][4 * src : 4 * src + 4]] for who in range(6) for src in range(3))],
}  # fmt: skip

LONG = {
    "camel case": long(["workerId", "videoName", "opinionScore"], lambda at, who, vote: [IDS[who], NAMES[at], vote]),
    "a unit in the heading": long(["Participant No.", "Stimulus", "Rating (1-5)"], lambda at, who, vote: [who + 1, WORDY[at], vote]),
    "the vote called MOS": long(["user", "video", "MOS"], lambda at, who, vote: [IDS[who], NAMES[at], vote]),
    "MOS beside the vote": long(["user", "video", "score", "mos"], lambda at, who, vote: [IDS[who], NAMES[at], vote, MEANS[at]]),
    "number and label": long(["user", "video", "rating", "answer"], lambda at, who, vote: [IDS[who], NAMES[at], vote, LABELS[vote]]),
    "bookkeeping": long(["", "trial", "subject", "file", "response", "rt", "confidence"], lambda at, who, vote: [who * 12 + at, at + 1, who, NAMES[at], vote, 1.5, 3]),
    "design factors": long(["observer", "video", "codec", "bitrate", "score"], lambda at, who, vote: [IDS[who], *factors(at), vote]),
    "video and condition": long(["observer", "video", "condition", "score"], lambda at, who, vote: [IDS[who], f"v{at // 4}", f"c{at % 4}", vote]),
    "a subject called name": long(["Name", "Clip", "Vote"], lambda at, who, vote: [PEOPLE[who], NAMES[at], vote]),
    "unknown headings": long(["kto", "co", "ocena"], lambda at, who, vote: [IDS[who], NAMES[at], vote]),
    "an unknown word for the vote": long(["subject", "pvs", "arvosana"], lambda at, who, vote: [IDS[who], NAMES[at], vote]),
    "the subject only once": long(["Subject", "PVS", "Vote"], lambda at, who, vote: [IDS[who] * (at == 0), NAMES[at], vote]),
    "a practice phase": [*long(["subject", "phase", "video", "vote"], lambda at, who, vote: [IDS[who], "main", NAMES[at], vote]), ["s1", "practice", "dog.avi", 3]],
    "events without votes": [*long(["subject", "video", "vote", "note"], lambda at, who, vote: [IDS[who], NAMES[at], vote, ""]), ["s1", "", "", "break"]],
    "a mean underneath": [*long(["subject", "video", "vote"], lambda at, who, vote: [IDS[who], NAMES[at], vote]), ["", "Average", 3.12]],
    "paths": long(["subject", "path", "vote"], lambda at, who, vote: [IDS[who], f"C:\\test\\{NAMES[at]}", vote]),
    "a crowd platform": long(["HITId", "AssignmentId", "WorkerId", "WorkTimeInSeconds", "Input.video_url", "Answer.quality"], lambda at, who, vote: [f"H{at}", f"A{at}-{who}", f"W{who}X", 30, f"https://example.org/{NAMES[at]}", vote]),
    "a stimulus that is the condition": long(["Observer", "Source", "Stimulus", "Score"], lambda at, who, vote: [who, f"v{at // 4}", f"q{at % 4}", vote]),
    "a constant question": long(["subject", "video", "question", "answer"], lambda at, who, vote: [IDS[who], NAMES[at], "quality", vote]),
}  # fmt: skip

CASES = {
    f"{kind}: {name}": rows
    for kind, cases in (("wide", WIDE), ("turned", TURNED), ("long", LONG))
    for name, rows in cases.items()
}


@pytest.mark.parametrize("name", CASES)
def test_a_layout_gives_the_votes_that_were_cast(name):
    votes = votes_of(CASES[name])
    assert (matrix(votes), len(votes)) == (MATRIX, 72)


@pytest.mark.parametrize("name", [name for name in CASES if "R's" not in name][::4])
def test_a_workbook_reads_as_its_text_does(name):
    assert matrix(votes_of(workbook(Votes=CASES[name]))) == MATRIX


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("delimiter", ",;\t| ")
def test_delimiters_and_encodings_change_nothing(delimiter, encoding):
    votes = votes_of(text(wide(["Vidéo", "Zoë", *PEOPLE[1:]]), delimiter, encoding))
    assert (matrix(votes), votes.subjects[0].id) == (MATRIX, "Zoë")


def test_decimal_commas_are_numbers():
    votes = votes_of(b"pvs;s1;s2\na;70,5;60\nb;20,25;31,0\n", "samviq")
    assert matrix(votes) == [[70.5, 60], [20.25, 31]]


def test_src_and_hrc_come_from_the_names():
    stimulus = votes_of(PLAIN).stimuli[6]
    assert (stimulus.pvs, stimulus.src, stimulus.hrc) == ("xyz_src02_hrc02.avi", "2", "2")


def test_subjects_keep_the_files_order_when_the_first_vote_is_missing():
    votes = votes_of(b"pvs,s1,s2\na,,3\nb,4,5\n")
    assert [subject.id for subject in votes.subjects] == ["s1", "s2"]


@pytest.mark.parametrize("code", ["", "NA", "NaN", "-", "-9999", "-9999.0", "n/a", "#N/A"])
def test_the_usual_codes_are_no_vote(code):
    assert matrix(votes_of([["pvs", "s1", "s2"], ["a", code, 3], ["b", 4, 5]])) == [
        [None, 3],
        [4, 5],
    ]


def one_subject(who, header=("clip", "vote")):
    return [header, *zip(NAMES, BY_SUBJECT[who], strict=True)][not header :]


SEVERAL = {
    "files": {f"{IDS[who]}.csv": one_subject(who) for who in range(6)},
    "files without a header": {f"{IDS[who]}.txt": one_subject(who, ()) for who in range(6)},
    "files of bare votes": {f"{IDS[who]}.txt": [[vote] for vote in BY_SUBJECT[who]] for who in range(6)},
    "files with a preamble": {f"{IDS[who]}.csv": [["Age", 31], ["Started", "10:15"], *one_subject(who)] for who in range(6)},
    "a zip of folders": zipped({"readme.txt": "Six viewers, all naive.\nAsk us.", "XYZ_sub1.txt": "Age: 31\nAcuity: 1\n", "photo.png": b"\x89PNG", "__MACOSX/._x": b"\0"} | {f"{IDS[who]}/log.csv": text(one_subject(who)) for who in range(6)}),
    "sheets": workbook(**{IDS[who]: one_subject(who) for who in range(6)}),
    "files with trial numbers and times": {f"{IDS[who]}.txt": [[at + 1, NAMES[at], BY_SUBJECT[who][at], 1500 + at * 7 % 5] for at in range(12)] for who in range(6)},
    "files of one row": {f"{IDS[who]}.csv": [NAMES, BY_SUBJECT[who]] for who in range(6)},
    "a file per PVS": {f"{NAMES[at]}.csv": [["subject", "vote"], *zip(IDS, MATRIX[at], strict=True)] for at in range(12)},
    "NumPy's header": b"# " + text(PLAIN, " "),
    "JSON by PVS": json.dumps({name: dict(zip(IDS, row, strict=True)) for name, row in zip(NAMES, MATRIX, strict=True)}).encode(),
    "sessions": {"one.csv": PLAIN[:7], "two.csv": [PLAIN[0], *PLAIN[7:]]},
    "a top-up": {"one.csv": [row[:6] for row in PLAIN], "two.csv": [[row[0], row[6]] for row in PLAIN]},
    "the sheet again": {"one.csv": [row[:6] for row in PLAIN], "two.csv": PLAIN},
    "a sheet of demographics": workbook(People=[["Subject", "Age", "Gender", "Glasses"], *([one, 30, "f", 1] for one in IDS)], Votes=PLAIN, MOS=[["PVS", "MOS", "SD"], *zip(NAMES, MEANS, SD, strict=True)]),
    "JSON records": json.dumps([{"user": IDS[who], "video": NAMES[at], "rating": MATRIX[at][who]} for at in range(12) for who in range(6)]).encode(),
    "sureal's JSON": json.dumps({"dis_videos": [{"path": name, "os": dict(zip(IDS, row, strict=True))} for name, row in zip(NAMES, MATRIX, strict=True)]}).encode(),
}  # fmt: skip


@pytest.mark.parametrize("name", SEVERAL)
def test_files_sheets_and_json_make_one_table(name):
    votes = votes_of(SEVERAL[name])
    assert (matrix(votes), len(votes)) == (MATRIX, 72)
    assert [subject.id for subject in votes.subjects] == IDS


def two_rows(label, values):
    return [["Subject" * bool(label), 1, 2, 3, 1, 2, 3], [label, *values], *wide(None)]


@pytest.mark.parametrize("label", ["Lab", ""])
@pytest.mark.parametrize(
    "labs", [["north"] * 3 + ["south"] * 3, ["north", "", "", "south", "", ""]]
)
def test_a_lab_row_tells_two_subjects_with_one_id_apart(label, labs):
    votes = votes_of(two_rows(label, labs))
    assert matrix(votes) == MATRIX
    assert [(one.lab, one.id) for one in votes.subjects][2:4] == [("north", "3"), ("south", "1")]


@pytest.mark.parametrize("label", ["Display", ""])
def test_a_subject_on_two_displays_counts_once_and_the_lab_is_told(label):
    rows = two_rows(label, ["TV"] * 3 + ["laptop"] * 3)
    reading = read(rows)
    assert (len(reading.votes.subjects), len(reading.votes)) == (3, 72)
    only_tv = finding(reading, "header-row-assumed").choices[2].options
    assert matrix(votes_of(rows, **only_tv)) == [row[:3] for row in MATRIX]


def test_three_unlabelled_rows_give_subject_lab_and_display():
    rows = [
        ["", 1, 1, 2, 2, 3, 3],
        ["", *["north"] * 4, "south", "south"],
        *wide(["file", *["HD", "4K"] * 3]),
    ]
    votes = votes_of(rows)
    assert [subject.id for subject in votes.subjects] == ["1", "2", "3"]
    assert len(votes) == 72


def test_the_summary_counts_and_names_what_was_ignored():
    rows = wide(["PVS", *IDS, "MOS", "STDEV"], tail=lambda at: [MEANS[at], SD[at]])
    reading = read(rows)
    assert reading.summary == "12 PVS, 6 subjects, 72 votes; ignored: MOS, STDEV"
    assert reading.findings == []


def test_the_preview_marks_each_row_and_column():
    (preview,) = read([["Test 4"], *WIDE["statistics underneath"]]).previews
    assert [column.role for column in preview.columns] == ["pvs", *["vote"] * 6]
    roles = {row.number: row.role for row in preview.rows}
    assert [roles[n] for n in (1, 2, 3, 14, 15)] == ["title", "header", "votes", "votes", "summary"]
    assert 9 not in roles
