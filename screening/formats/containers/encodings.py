"""Which encoding a text file is in."""

import codecs
import re

from screening.findings import Choice, Finding
from screening.formats.containers.files import InputFile, refusal

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
    "mac_roman": "Macintosh",
}
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x40-\xff]{0,40}")
_STEP = 1 << 20


def detect_encoding(file: InputFile, stated: str | None) -> tuple[str, tuple[Finding, ...]]:
    """Find the encoding of a text file.

    Args:
        file: The text file.
        stated: The encoding that the lab named, if any. A byte order mark overrules it.

    Returns:
        The encoding's name, and a finding that offers the alternatives if a code page was guessed.

    Raises:
        InputError: The file is not valid in the encoding that is marked or stated, or in the UTF-16
            that it appears to be.
    """
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if file.content.startswith(mark)), None)
    if known := marked or stated or _unmarked_utf16(file.content[:2000]):
        if not _decodes(file.content, known):
            message = f"The file is not valid {known} text: it is damaged or cut short."
            raise refusal("file-damaged", file, message, "Save it again as UTF-8.")
        return known, ()
    if file.content.isascii() or _decodes(file.content, "utf-8"):
        return "utf-8", ()
    return _code_page(file)


def _unmarked_utf16(start: bytes) -> str | None:
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decodes(content: bytes, encoding: str) -> bool:
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for start in range(0, len(content), _STEP):
            decoder.decode(content[start : start + _STEP], final=start + _STEP >= len(content))
    except ValueError:
        return False
    return True


def _code_page(file: InputFile) -> tuple[str, tuple[Finding, ...]]:
    first = re.search(rb"[\x80-\xff]", file.content)
    start = max(first.start() - 20, 0) if first else 0
    words = list(dict.fromkeys(_FOREIGN_WORD.findall(file.content[start : start + _STEP])))[:200]
    possible = [name for name in CODE_PAGES if _decodes(file.content, name)]
    chosen = _likeliest(b" ".join(words), possible)
    shown = {name: b" ".join(words[:3]).decode(name, "replace") for name in possible}
    note = Finding(
        "encoding-assumed",
        "info" if chosen == "cp1252" else "warning",
        f"The file does not state its encoding. It was read as {CODE_PAGES[chosen]} ({chosen}), "
        f"which gives “{shown[chosen]}”.",
        "If that is misspelt, pick the encoding, or save the file as UTF-8.",
        file.name,
        choices=tuple(
            Choice(f"{CODE_PAGES[name]}: {text}", {"encoding": name})
            for name, text in shown.items()
            if text != shown[chosen]
        ),
    )
    return chosen, (note,)


def _likeliest(words: bytes, possible: list[str]) -> str:
    # On a few accented words, statistics do worse than assuming the commonest code page.
    if not re.search(rb"[\x80-\xff]{3}", words):
        central = re.search(rb"[A-Za-z][\xb3\xb9\x9c\x9f\xbf\xa5][a-z]|\xa3[a-z\xf3]", words)
        return "cp1250" if central and "cp1250" in possible else possible[0]
    from charset_normalizer import from_bytes

    best = from_bytes(words, cp_isolation=possible).best()
    return best.encoding if best and best.encoding in possible else possible[0]
