"""What verifying has to say about the revision of the methods that computed a release."""

from collections.abc import Iterator

from experiments.releases.opening import error_finding
from experiments.releases.packaging import MANIFEST, Facts
from experiments.releases.snapshot import Result, decisions_in
from screening.findings import Finding, InputError
from screening.revising import todays_differences
from screening.revisions import REVISIONS
from screening.settings import FIRST_REVISION, Settings
from screening.votes import Votes


def require_known_revision(stored_settings: Facts) -> None:
    """Raise `release-too-new` unless this version has the revision that the settings name."""
    revision = stored_settings.get("revision", FIRST_REVISION)
    if revision not in REVISIONS:
        message = (
            f"This release was computed by revision {revision} of the methods, which this version "
            "does not know. Upgrade vqeg-portal."
        )
        raise InputError(error_finding("release-too-new", message, MANIFEST))


def note_on_revision(
    votes: Votes, settings: Settings, result: Result, facts: Facts
) -> Iterator[Finding]:
    """Yield a note if today's methods would make something else of the released `votes`."""
    decisions, common_set = decisions_in(result, votes), facts["context"].get("common_set", ())
    if phrases := todays_differences(votes, settings, decisions, result, common_set):
        message = (
            f"This release was computed, and is checked, by revision {settings.revision} of the "
            f"methods. Today's would {'; and '.join(phrases)}."
        )
        yield Finding("release-methods-revised", "info", message)
