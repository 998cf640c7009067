"""Texts as words, whatever their case, spacing or accents."""

import re
import unicodedata
from functools import lru_cache

_WORD = re.compile(r"[^\W\d_]+|\d+")


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    """Split `text` into lower-case words and numbers, without accents or punctuation.

    "subjectID_07" gives ("subject", "id", "07"). Only the first 200 characters count.
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=^ID)(?=[A-Z][a-z])", " ", text[:200])
    if not spaced.isascii():
        letters = unicodedata.normalize("NFKD", spaced)
        spaced = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return tuple(_WORD.findall(spaced.casefold()))


def squeezed(text: str) -> str:
    """Return the `words` of `text` run together, the form in which headings are compared."""
    return "".join(words(text))
