"""Reading email addresses from what people paste: a mail's recipients, or a spreadsheet's cells."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.core.validators import validate_email

LONGEST = 254

# Applied in order. They leave the addresses, their separators and unquoted names.
_TIDYING = (
    (r"(?im)^ *(?:to|cc|bcc|from):", ""),
    (r"(?i)(@[\w.-]+)<mailto:[^<>]*>", r"\1"),  # Outlook repeats an address as its link.
    (r"(?i)mailto:", ""),
    (r"[(\[]([^\s()\[\]]+@[^\s()\[\]]+)[)\]]", r"<\1>"),
    (r'"[^"<>\n]*"(?=\s*<)|\([^()@\n]*\)', ""),
    (r"\s*<", " <"),
    (r"、", ","),
)
_NAMED = re.compile(r"([^<>]*)<([^<>]*)>")
_ADDRESS_WITHOUT_AT = re.compile(r"\S+\.[a-z]{2,}")


class Pasted(NamedTuple):
    """What a pasted text holds.

    Attributes:
        addresses: In their order, each once whatever its capitals.
        unread: The parts that are neither an address nor the name that belongs to one.
    """

    addresses: list[str]
    unread: list[str]


def read_addresses(text: str) -> Pasted:
    """Find the addresses in `text`, which may have names as in "Doe, Jane <jane@example.org>".

    Commas, semicolons, spaces and new lines separate them. `email.utils.getaddresses` would drop
    what it cannot read, and a person with it.
    """
    text = unicodedata.normalize("NFKC", text)
    text = "".join(char for char in text if unicodedata.category(char) != "Cf")
    for pattern, replacement in _TIDYING:
        text = re.sub(pattern, replacement, text)
    addresses: dict[str, str] = {}
    unread = []
    for entry in re.split(r"[;\r\n]", text):
        for candidate in _candidates(entry):
            words = [word.strip("'\"").rstrip(".") for word in candidate.split()]
            if not all(map(_is_address, words)):
                unread.append(candidate.strip())
                continue
            for word in words:
                addresses.setdefault(word.lower(), word)
    return Pasted(list(addresses.values()), unread)


def _candidates(entry: str) -> Iterator[str]:
    """Yield the parts of `entry` that should be addresses, which is all but their names."""
    end = 0
    for named in _NAMED.finditer(entry):
        *before, name = named[1].split(",")
        # A comma may lie inside the name, as in "Doe, Jane".
        while before and "@" not in before[-1]:
            if _ADDRESS_WITHOUT_AT.fullmatch(before[-1].strip()):
                break
            before.pop()
        yield from before
        yield from (word for word in name.split() if "@" in word)
        yield named[2] if named[2].strip() else named[0]
        end = named.end()
    rest = entry[end:]
    cells = rest.split("\t")
    # In a row of a spreadsheet, the other cells describe the person.
    for cell in [cell for cell in cells if "@" in cell] or [rest]:
        yield from cell.split(",")


def _is_address(word: str) -> bool:
    try:
        validate_email(word)
    except ValidationError:
        return False
    return len(word) <= LONGEST
