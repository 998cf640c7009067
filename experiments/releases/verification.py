"""Checking a release with nothing but its zip."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

from experiments.releases.opening import Opened, open_release, problem, reading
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
    sha256: str
    release: str | None = None
    passed: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    @property
    def verified(self) -> bool:
        return not errors_in(self.findings)

    def to_json(self) -> dict[str, Any]:
        return {
            "verified": self.verified,
            "release": self.release,
            "sha256": self.sha256,
            "passed": self.passed,
            "findings": [finding.to_json() for finding in self.findings],
        }


def verify(content: bytes) -> Verification:
    """Never raises on bad input: the findings say what is wrong."""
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


def _checks(release: Opened, verification: Verification) -> Iterator[str | Finding]:
    if CHECKSUMS not in release.files and MANIFEST not in release.files:
        message = f"This zip is not a release: it has no {CHECKSUMS} or {MANIFEST} at its top."
        raise InputError(problem("release-unreadable", message))
    faults = list(_against_hashes(release, _checksums(release), CHECKSUMS, {CHECKSUMS}))
    yield from faults
    with reading(MANIFEST):
        manifest = release.json(MANIFEST)
        facts = manifest["vqeg"]
        _require_known(facts)
        verification.release = f"{facts['code']}, version {facts['version']}"
        if not faults:
            listed = {each["path"]: each["hash"].split(":")[-1] for each in manifest["resources"]}
            faults = list(_against_hashes(release, listed, MANIFEST, {CHECKSUMS, MANIFEST}))
            yield from faults
        if not faults:
            yield f"All {len(release.files) - 1} files match their hashes."
    for name in (REPORT, CITATION):
        release.content(name)
    with reading(MANIFEST):
        yield from import_module(KINDS[facts["kind"]]).check(release, facts)


def _checksums(release: Opened) -> dict[str, str]:
    with reading(CHECKSUMS):
        lines = release.content(CHECKSUMS).decode().splitlines()
        return {line[66:]: line[:64] for line in lines if line}


def _against_hashes(
    release: Opened, listed: dict[str, str], source: str, unlisted: set[str]
) -> Iterator[Finding]:
    for name, digest in listed.items():
        if name not in release.files:
            yield problem("release-missing", f"{name} is missing.", name)
        elif sha256(release.files[name]) != digest:
            yield problem("release-changed", f"{name} does not match its hash in {source}.", name)
    for name in sorted(release.files.keys() - listed.keys() - unlisted):
        yield problem("release-extra", f"{name} is not listed in {source}.", name)


def _require_known(facts: Facts) -> None:
    if facts["format"] != FORMAT or facts["kind"] not in KINDS:
        message = (
            f"This is a release of kind {facts['kind']!r} in format {facts['format']}, "
            "which this version cannot check. Upgrade vqeg-portal."
        )
        raise InputError(problem("release-too-new", message, MANIFEST))
