"""Telling when two names are the same, and making short names from names."""

import re
import unicodedata
from collections.abc import Container, Sequence
from itertools import count

from django.utils.text import slugify

from accounts.models import Organisation

LONGEST_SLUG = 50

# Unicode does not split these into a plain letter and an accent.
_PLAIN_LETTERS = str.maketrans(
    {"æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ħ": "h", "ı": "i"}
)
# An address with one of these says nothing about its owner's organisation.
_MAIL_PROVIDER = re.compile(
    r"(gmail|googlemail|outlook|hotmail|live|yahoo|icloud|proton|protonmail|gmx|qq|foxmail|163|126"
    r"|sina|naver|daum|hanmail|yandex|mail|ukr)(\.com?)?\.\w+"
)


def name_key(name: str) -> str:
    """What is left of `name` without capitals, accents, spaces and punctuation."""
    kept = (char for char in _plain(name) if unicodedata.category(char)[0] not in "PZC")
    return "".join(kept) or name


def free_slug(name: str, *, taken: Container[str], otherwise: str) -> str:
    """Make a short name from the Latin letters and the digits of `name`.

    Args:
        name: In any script.
        taken: The short names in use. A number is added to avoid them.
        otherwise: Stands in for the words if `name` has no Latin letter.
    """
    stem = slugify(_plain(name).replace("/", " "))
    if not re.search("[a-z]", stem):
        stem = slugify(f"{otherwise} {stem}")
    endings = (f"-{number}" if number > 1 else "" for number in count(1))
    slugs = (stem[: LONGEST_SLUG - len(ending)].rstrip("-_") + ending for ending in endings)
    return next(slug for slug in slugs if slug not in taken)


def organisation_slug(name: str, addresses: Sequence[str] = ()) -> str:
    """A free short name for the organisation `name`.

    If the name has no Latin letter, the domain of its people's `addresses` stands in.
    """
    domains = (address.rpartition("@")[2].lower() for address in addresses)
    own = (
        domain for domain in domains if domain.isascii() and not _MAIL_PROVIDER.fullmatch(domain)
    )
    taken = set(Organisation._base_manager.values_list("slug", flat=True))
    return free_slug(name, taken=taken, otherwise=next(own, "organisation").replace(".", "-"))


def organisations_called(name: str) -> list[Organisation]:
    """The organisations whose name is `name`, however it is spelt; see `name_key`."""
    key = name_key(name)
    return [each for each in Organisation.objects.all() if name_key(each.name) == key]


def _plain(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name).casefold().translate(_PLAIN_LETTERS)
    # Only after Latin letters: in other scripts such a mark makes another word.
    return re.sub("(?<=[a-z])[\u0300-\u036f]+", "", letters)
