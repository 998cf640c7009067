"""What the names of clips say, one by one and together."""

import re
from collections import Counter
from collections.abc import Sequence

from screening.formats.words import words

_MEDIA_FILE = re.compile(
    r"\.(avi|yuv|y4m|mp4|mkv|mov|webm|m2ts|ts|mpe?g|wmv|m4v|26[456]|hevc|ivf|png|jpe?g|bmp|tiff?"
    r"|exr|ply|wav)$",
    re.IGNORECASE,
)
_SRC, _HRC = (re.compile(rf"(?i:{key})[ _-]?0*([0-9]{{1,9}})(?![0-9])") for key in ("src", "hrc"))
_TRAINING = re.compile(
    r"(^|[/\\])(training|practi[cs]e|dummy|warm[ _-]?up|stabili[sz](ation|ing))(?![a-z])"
    r"|^train[ _-]?[0-9]+(\.\w+)?$",
    re.IGNORECASE,
)


def looks_like_clip(text: str) -> bool:
    """Return whether `text` ends in a media file's suffix, or holds an SRC and an HRC number."""
    return bool(_MEDIA_FILE.search(text)) or bool(_SRC.search(text) and _HRC.search(text))


def without_ending(name: str) -> str:
    """Return the clip's `name` without a media file's suffix, unless that is a codec's name."""
    return name if name.casefold().endswith(".hevc") else _MEDIA_FILE.sub("", name)


def split_at_inner_ending(stem: str) -> list[str]:
    """Split `stem` where a source file's suffix stands in it, as in "park.y4m_pass2"."""
    return re.split(
        r"\.(?:avi|yuv|y4m|mp4|mkv|mov)(?![^\W_])", stem, maxsplit=1, flags=re.IGNORECASE
    )


def is_training(name: str) -> bool:
    """Return whether the clip's `name`, or a folder in it, starts with a word like "training"."""
    return bool(_TRAINING.search(name))


def training_among(texts: Sequence[str]) -> set[str]:
    """Return those of `texts` that are training's names, or the word "train"."""
    together = "\n".join(texts).casefold()
    if not any(stem in together for stem in ("train", "practi", "dummy", "warm", "stabili")):
        return set()  # the quick way out for most columns
    return {text for text in texts if is_training(text) or text.casefold() == "train"}


def are_composed(texts: Sequence[str]) -> bool:
    """Return whether `texts` combine two recurring parts, as clips named by scene and rate do."""
    parts = [words(text) for text in dict.fromkeys(texts[:60])]
    for cut in range(1, min(max(map(len, parts), default=0), 8)):
        halves = {own[:cut] for own in parts}, {own[cut:] for own in parts}
        if all(1 < len(half) <= 0.6 * len(parts) for half in halves):
            return True
    return False


def unrelated(texts: list[str]) -> set[str]:
    """Return those of `texts` that hold no number and share no word with another.

    If more than 15% are like that, the names follow no pattern and none is returned.
    """
    own = {text: set(words(text)) for text in texts}
    uses = Counter(word for parts in own.values() for word in parts)
    alone = {
        text
        for text, parts in own.items()
        if not any(uses[word] > 1 or word.isdigit() for word in parts)
    }
    return alone if len(alone) <= 0.15 * len(own) else set()


def ids_in_name(name: str) -> tuple[str | None, str | None]:
    """Return the SRC and HRC numbers in `name`, each None if it is absent.

    "xyz_src01_hrc07" gives ("1", "7"). The file's own name counts before its folders.
    """
    base = name[max(name.rfind("/"), name.rfind("\\")) + 1 :]
    src = _SRC.search(base) or _SRC.search(name)
    hrc = _HRC.search(base) or _HRC.search(name)
    return src[1] if src else None, hrc[1] if hrc else None
