"""Which part of a test's clip names is the source, and which is the system that coded it."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass

from screening.factors import settles
from screening.formats.vocabulary import word_set
from screening.votes import Level

MARKS = "_-. ,+()[]"
MARK = re.compile(r"[-_ ]+")
REFERENCE = re.compile(
    r"ref|reference|orig|original|hrc0+|lossless|uncompressed|pristine|src|source|raw",
    re.IGNORECASE,
)
_SYSTEM = re.compile(
    r"anchor|base(?:line)?|prop(?:osed|osal)?|ours?|theirs|old|new|legacy|default|tuned|on|off"
    r"|before|after|(?:ultra|super|very)?(?:fast|slow)(?:er)?|medium|cbr|vbr"
    r"|(?:codec|enc|encoder|sys|system|method|model|algo|vendor|proponent)(?:[a-z]|\d+)",
    re.IGNORECASE,
)
_NUMBERED = re.compile(r"(?:src|seq|scene|clip|video)?\d", re.IGNORECASE)
_SITTING = re.compile(r"(?:session|lab|day|run|rep|part|block|set|batch)[-_ ]?(?:\d+|[a-z])", re.I)
_ANY_CLIP = word_set("enc encode encoded out output video clip stream test")


@dataclass
class Name:
    """A name taken apart: its stem, its terms' levels, the later words, and its other folders."""

    stem: str
    levels: dict[str, Level]
    rest: list[str]
    folders: list[str]

    @property
    def is_reference(self) -> bool:
        """Whether a word such as "original" ends the stem or follows it."""
        _, *later = MARK.split(self.stem)
        return any(map(REFERENCE.fullmatch, [*later[-1:], *self.rest]))


def settle_stems(names: list[Name]) -> None:
    """Leave the source in the stem of each of the coded clips' `names`, and the system after it."""
    _read_folders(names)
    _pass_over_a_shared_prefix(names)
    _split_crossed_stems(names)


def _system_share(parts: Collection[str]) -> float:
    """Return the share of `parts` that have a word such as "anchor" or "slow"."""
    return sum(any(map(_SYSTEM.fullmatch, MARK.split(part))) for part in parts) / len(parts)


def _likeness_to_systems(parts: Collection[str]) -> tuple[float, bool, int]:
    """Rank by the words of systems, then by not being numbered as sources are, then by fewness."""
    share = _system_share(parts)
    # One "old_town" among many sources shows nothing.
    return share if 3 * share >= 1 else 0, not any(map(_NUMBERED.match, parts)), -len(parts)


def _read_folders(names: list[Name]) -> None:
    """Take folders that tell clips apart for the source, "park/enc", or the system, "ours/park"."""
    shared = set(names[0].folders).intersection(*(name.folders for name in names))
    labels = [
        "_".join(one for one in name.folders if one not in shared and not _SITTING.fullmatch(one))
        for name in names
    ]
    folders, stems = set(labels), {name.stem for name in names}
    if settles((name.stem for name in names), labels):
        return
    files = ((name.stem, *name.levels.items(), *name.rest) for name in names)
    name_no_source = all(stem.casefold() in _ANY_CLIP for stem in stems)
    have_a_system = max(_system_share(folders), _system_share(stems)) >= 0.5
    if settles(files, labels) and not name_no_source and not have_a_system:
        return
    if len(stems) == 1:
        are_sources = name_no_source or _system_share(folders) < 0.5
    else:
        are_sources = _likeness_to_systems(stems) > _likeness_to_systems(folders)
    for name, label in zip(names, labels, strict=True):
        system = label
        if are_sources and label:
            name.stem, system = label, name.stem
        name.rest[:0] = filter(None, MARK.split(system))


def _pass_over_a_shared_prefix(names: list[Name]) -> None:
    """Take the endings for the sources in "test1_750k_park" and in "anchor_750k_park"."""
    stems = {name.stem for name in names}
    own = ["_".join(name.rest) for name in names]
    endings = set(own)
    if not all(ending and not ending[0].isdigit() for ending in endings):
        return
    are_shared = len(stems) == 1 and len(endings) > 2
    are_systems = min(len(stems), len(endings)) > 1 and _system_share(stems) == 1
    if (are_shared or are_systems) and _system_share(endings) < 0.5:
        for name, ending in zip(names, own, strict=True):
            name.stem, name.rest = ending, [name.stem] if are_systems else []


def _split_crossed_stems(names: list[Name]) -> None:
    """Take a word that all sources vary alike out of the stems: "park_old", "anchor_park"."""
    words = {name.stem: MARK.split(name.stem) for name in names}
    if len(words) < 4 or any(len(own) < 2 for own in words.values()):
        return
    last = {stem: (stem[: -len(own[-1])].strip(MARKS), own[-1]) for stem, own in words.items()}
    first = {stem: (stem[len(own[0]) :].strip(MARKS), own[0]) for stem, own in words.items()}
    splits = [split for split in (last, first) if _are_crossed(split.values())]
    if splits:
        best = max(splits, key=lambda one: _likeness_to_systems({w for _, w in one.values()}))
        for name in names:
            name.stem, system = best[name.stem]
            name.rest.insert(0, system)


def _are_crossed(pairs: Collection[tuple[str, str]]) -> bool:
    """Whether `pairs` can be sources and systems. Words of systems excuse gaps and numbers."""
    sources, systems = Counter(source for source, _ in pairs), {system for _, system in pairs}
    if min(len(sources), len(systems)) < 2 or any(map(_NUMBERED.match, systems)):
        return False
    if _system_share(systems) >= 0.5:
        return 2 * sum(times > 1 for times in sources.values()) > len(sources)
    are_takes = all(source[:1].isdigit() for source in sources)  # "park_1", "park_2"
    return len(sources) * len(systems) == len(pairs) and not are_takes
