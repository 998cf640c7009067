"""The names of video codecs and encoders, and the order in which their standards appeared."""

import re

# Oldest first. A test's anchor is usually its oldest codec.
_GENERATIONS = (
    "mjpeg jpeg",
    "mpeg2 h262",
    "h263",
    "mpeg4 xvid divx",
    "jpeg2000 j2k jp2k",
    "vc1",
    "h264 avc x264 libx264 openh264 jm",
    "vp8 webp",
    "vp9 libvpx libvpxvp9",
    "h265 hevc x265 libx265 hm kvazaar svthevc",
    "avs2",
    "av1 aom libaom aomav1 libaomav1 svtav1 libsvtav1 rav1e avif",
    "avs3 evc lcevc jem",
    "h266 vvc x266 vtm vvenc",
    "av2 avm ecm",
)
_GENERATION = {name: at for at, names in enumerate(_GENERATIONS) for name in names.split()}
_SAME = {"avc": "h264", "hevc": "h265", "vvc": "h266", "h262": "mpeg2"}

# Any name, with the marks that people put inside it: "H.264", "MPEG-2", "libaom-av1".
PATTERN = "|".join(
    re.sub(r"(?<=[a-z])(?=\d)|(?<=[a-z]{3})(?=av1|vp9|hevc)", "[-._ ]?", name)
    for name in sorted(_GENERATION, key=len, reverse=True)
)


def plain_codec(written: str) -> str:
    """Return the name `written` in lower case and without marks: "h264" for "H.264"."""
    return re.sub(r"[-._ ]", "", written.casefold())


def codec_key(written: str) -> str:
    """Return what all names of one codec share. An encoder such as x264 is a codec of its own."""
    plain = plain_codec(written)
    return _SAME.get(plain, plain)


def generation(written: str) -> int | None:
    """Return a number that is lower for an older codec, or None if `written` names none."""
    named = re.match(f"(?:{PATTERN})(?![a-z])", written, re.IGNORECASE)
    return _GENERATION[plain_codec(named[0])] if named else None
