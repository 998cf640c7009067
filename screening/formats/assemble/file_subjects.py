"""Whose votes a file holds, where no column says."""

import re
from collections import Counter
from dataclasses import replace

from screening.findings import Choice, Finding
from screening.formats import headings as names
from screening.formats.assemble.parts import Part
from screening.formats.containers.files import InputFile, stem_of
from screening.formats.detect.table import quoted
from screening.votes import Subject

_NUMBERED = re.compile(r"[^\W\d_]+[ _-]?\d+")
_SESSION = re.compile(r"[ _-]*(?<![a-z])(session|sess|part|day|run|block)[ _-]?\d+", re.IGNORECASE)


def file_names(files: list[InputFile]) -> list[str]:
    """Return for each of `files` the id that its subject gets, should no column give one.

    That is the file's stem. Where stems are alike, the folder or a number tells them apart.
    """
    uses = Counter(file.stem for file in files)
    paths = Counter(file.name for file in files)
    folders = ["".join(file.name.replace("\\", "/").split("/")[-2:-1]) for file in files]
    sizes = Counter(
        folder for folder, file in zip(folders, files, strict=True) if uses[file.stem] > 1
    )
    seen: Counter[str] = Counter()
    found = []
    for folder, file in zip(folders, files, strict=True):
        name = file.stem
        if folder and uses[name] > 1:
            name = f"{folder}/{name}" if sizes[folder] > 1 else folder
        seen[name] += 1
        found.append(f"{name} ({seen[name]})" if paths[file.name] > 1 and seen[name] > 1 else name)
    return found


def join_sessions(parts: list[Part]) -> tuple[list[Part], list[Finding]]:
    """Give one subject id to files of one person, such as p07_day1.csv and p07_day2.csv.

    Args:
        parts: The upload's tables. Nothing is joined unless each holds a single subject's votes.

    Returns:
        The parts, and a warning with the choice to keep them apart if any were joined.
    """
    if len(parts) < 2 or not all(part.is_one_subject for part in parts):
        return parts, []
    people = list(map(_subject_in_name, parts))
    if len(set(people)) == len({part.layout.name for part in parts}) or not all(people):
        return parts, []
    clips = [clip for part in parts if part.votes for clip in part.votes.stimuli]
    if len(set(people)) == 1 and len(set(clips)) < len(clips):  # such as P910_anna, P910_ben
        return parts, []
    joined = [
        replace(part, votes=part.votes and replace(part.votes, subjects=(Subject(person),)))
        for part, person in zip(parts, people, strict=True)
    ]
    person, files = Counter(people).most_common(1)[0]
    return joined, [
        Finding(
            "files-joined",
            "warning",
            f"Going by their names, {files} files or sheets hold the votes of one subject, "
            f"{quoted(person)}. The others were joined alike.",
            "If each is a subject of its own, say so.",
            choices=(Choice("Each is a subject of its own", {"overlap": "different-subjects"}),),
        )
    ]


def _subject_in_name(part: Part) -> str:
    grid, name = part.layout.grid, part.layout.name
    in_book = len(grid.sheets) > 1 and name.endswith(str(grid.sheet))
    for text in [name] if in_book else [stem_of(grid.file), name, grid.file]:
        if numbered := [one for one in _NUMBERED.findall(text) if names.looks_like_subject(one)]:
            return str(numbered[0])
    return _SESSION.sub("", name).strip(" _-")
