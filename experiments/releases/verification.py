"""Checking a release with nothing but its zip."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

from experiments.releases.opening import OpenedRelease, checking_format, error_finding, open_release
from experiments.releases.packaging import (
    CHECKSUMS,
    CITATION,
    FORMAT,
    MANIFEST,
    REPORT,
    Facts,
    sha256,
)
from screening.findings import Finding, InputError, errors_in

# Each module has `check(release, facts)`, which yields a sentence for each check that passed
# and a finding for what differs (an error) or could not be checked (an info).
KINDS = {
    "experiment": "experiments.releases.recomputing",
    "superset": "experiments.releases.superset",
}


@dataclass
class Verification:
    """The outcome of verifying one zip.

    Attributes:
        sha256: The zip's hash, to compare with the one on the dataset's page.
        release: Its code and version, or None if the checks stopped before those were read.
        passed: A sentence for each check that passed.
        findings: An error for what is wrong, and an info for what could not be checked.
    """

    sha256: str
    release: str | None = None
    passed: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    @property
    def verified(self) -> bool:
        """Whether no check found an error."""
        return not errors_in(self.findings)

    def to_json(self) -> dict[str, Any]:
        """The outcome as `vqeg-portal verify --json` prints it."""
        return {
            "verified": self.verified,
            "release": self.release,
            "sha256": self.sha256,
            "passed": self.passed,
            "findings": [finding.to_json() for finding in self.findings],
        }


def verify(content: bytes) -> Verification:
    """Check the hashes in the zip `content`, and recompute its results from its own data.

    It never raises on bad input: the findings say what is wrong.
    """
    verification = Verification(sha256(content))
    try:
        for outcome in _checks(open_release(content), verification):
            if isinstance(outcome, str):
                verification.passed.append(outcome)
            else:
                verification.findings.append(outcome)
    except InputError as error:
        verification.findings.extend(error.findings)
    verification.findings = list(dict.fromkeys(verification.findings))
    return verification


def _checks(release: OpenedRelease, verification: Verification) -> Iterator[str | Finding]:
    """Yield each check's outcome, and set `verification.release` once the manifest is read."""
    if CHECKSUMS not in release.files and MANIFEST not in release.files:
        message = f"This zip is not a release: it has no {CHECKSUMS} or {MANIFEST} at its top."
        raise InputError(error_finding("release-unreadable", message))
    faults = list(_check_hashes(release, _checksums(release), CHECKSUMS, {CHECKSUMS}))
    yield from faults
    with checking_format(MANIFEST):
        manifest = release.json(MANIFEST)
        facts = manifest["vqeg"]
        _require_known_format(facts)
        verification.release = f"{facts['code']}, version {facts['version']}"
        if not faults:
            listed = {each["path"]: each["hash"].split(":")[-1] for each in manifest["resources"]}
            faults = list(_check_hashes(release, listed, MANIFEST, {CHECKSUMS, MANIFEST}))
            yield from faults
        if not faults:
            yield f"All {len(release.files) - 1} files match their hashes."
    for name in (REPORT, CITATION):
        release.content(name)  # raises if the file is missing
    with checking_format(MANIFEST):
        yield from import_module(KINDS[facts["kind"]]).check(release, facts)


def _checksums(release: OpenedRelease) -> dict[str, str]:
    """The hashes in SHA256SUMS by file name. A line is 64 hex digits, two spaces and the name."""
    with checking_format(CHECKSUMS):
        lines = release.content(CHECKSUMS).decode().splitlines()
        return {line[66:]: line[:64] for line in lines if line}


def _check_hashes(
    release: OpenedRelease, listed: dict[str, str], source: str, unlisted: set[str]
) -> Iterator[Finding]:
    """Yield an error for each file that is missing, changed or not listed.

    Args:
        release: The release, unpacked.
        listed: The SHA-256 that each file should have, by name.
        source: The file that lists them.
        unlisted: The files that `source` is not meant to list.
    """
    for name, digest in listed.items():
        if name not in release.files:
            yield error_finding("release-missing", f"{name} is missing.", name)
        elif sha256(release.files[name]) != digest:
            yield error_finding(
                "release-changed", f"{name} does not match its hash in {source}.", name
            )
    for name in sorted(release.files.keys() - listed.keys() - unlisted):
        yield error_finding("release-extra", f"{name} is not listed in {source}.", name)


def _require_known_format(facts: Facts) -> None:
    if facts["format"] not in range(1, FORMAT + 1) or facts["kind"] not in KINDS:
        message = (
            f"This is a release of kind {facts['kind']!r} in format {facts['format']}, "
            "which this version cannot check. Upgrade vqeg-portal."
        )
        raise InputError(error_finding("release-too-new", message, MANIFEST))
