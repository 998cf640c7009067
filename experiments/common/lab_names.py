"""What people read in place of the slugs by which an analysis knows its labs."""

from collections import Counter
from collections.abc import Sequence

from accounts.models import Organisation
from screening.merging import Member


def lab_names(roster: Sequence[Member]) -> dict[str, str]:
    """Return the present name of each organisation that sent subjects of `roster`, by its slug.

    A name that another sender or a file's own lab label has too gets its slug added, so that two
    labs never read as one.
    """
    senders = Organisation.with_private.filter(slug__in={one.organisation for one in roster})
    names = dict(senders.values_list("slug", "name"))
    labels = {member.lab for member in roster if member.lab} - set(names)
    uses = Counter([*names.values(), *labels])
    return {slug: name if uses[name] == 1 else f"{name} ({slug})" for slug, name in names.items()}
