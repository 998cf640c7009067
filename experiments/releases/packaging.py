"""What every kind of release has: a manifest, a citation and checksums, in a repeatable zip."""

import hashlib
import io
import json
import re
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import PurePosixPath
from typing import Any

from experiments.releases.citation import citation_file
from experiments.releases.columns import table_schema

FORMAT = 2
MANIFEST = "datapackage.json"
CHECKSUMS = "SHA256SUMS"
CITATION = "CITATION.cff"
REPORT = "report.html"

Facts = Mapping[str, Any]

MEDIA_TYPES = {
    ".csv": "text/csv",
    ".tab": "text/tab-separated-values",
    ".json": "application/json",
    ".html": "text/html",
    "": "text/plain",
}
# Stated in full, since the standard's versions and its readers have different defaults.
CSV_DIALECT = {
    "delimiter": ",",
    "lineTerminator": "\n",
    "quoteChar": '"',
    "doubleQuote": True,
    "skipInitialSpace": False,
    "header": True,
}


@dataclass(frozen=True)
class ReleaseFile:
    """One file of a release.

    Attributes:
        name: Its name at the top of the zip.
        description: A sentence on what it holds, for the manifest and the dataset's page.
        content: Its bytes, uncompressed.
    """

    name: str
    description: str
    content: bytes

    def to_json(self) -> dict[str, Any]:
        """The file's `name`, `description`, `size` in bytes and `sha256`, without its content."""
        return {
            "name": self.name,
            "description": self.description,
            "size": len(self.content),
            "sha256": sha256(self.content),
        }


@dataclass(frozen=True)
class Release:
    """A built release.

    Attributes:
        content: The zip.
        sha256: The zip's hash, in hex.
        files: The `name`, `description`, `size` and `sha256` of each file in it.
        facts: What its manifest states about it, as given to `pack`.
    """

    content: bytes
    sha256: str
    files: list[dict[str, Any]]
    facts: Facts


def pack(kind: str, facts: Facts, members: Sequence[ReleaseFile]) -> Release:
    """Zip a release's files together with a citation, a manifest and checksums.

    Args:
        kind: "experiment" or "superset". It tells `verification.verify` which checks to run.
        facts: They go into the manifest whole. They hold at least `code`, `title`, `campaign`,
            `owner`, `labs`, `version` and `published`, an ISO date.
        members: The data files and the report, in the order that the zip should have.
    """
    files = [*members, ReleaseFile(CITATION, "How to cite this dataset.", citation_file(facts))]
    about = "The Frictionless manifest: each file's columns, and where the data came from."
    files.append(ReleaseFile(MANIFEST, about, json_bytes(_manifest(kind, facts, files))))
    sums = "".join(f"{sha256(file.content)}  {file.name}\n" for file in files)
    files.append(ReleaseFile(CHECKSUMS, "The SHA-256 of every other file.", sums.encode()))
    content = _zipped(files, facts["published"])
    return Release(content, sha256(content), [file.to_json() for file in files], facts)


def sha256(content: bytes) -> str:
    """The SHA-256 of `content`, in hex."""
    return hashlib.sha256(content).hexdigest()


def json_bytes(value: Any) -> bytes:
    """Write `value` as strict JSON in UTF-8.

    Keys are sorted because a database may hand stored JSON back in any order.
    """
    text = json.dumps(value, indent=1, sort_keys=True, ensure_ascii=False, allow_nan=False)
    return f"{text}\n".encode()


def file_stem(text: str) -> str:
    """Text made fit for a file name on any system."""
    return re.sub(r"[^A-Za-z0-9_-]+", "_", text).strip("_-") or "dataset"


def archive_name(code: str, number: int) -> str:
    """The file name under which version `number` of the dataset `code` is downloaded."""
    return f"{file_stem(code)}_v{number}.zip"


def media_type(name: str) -> str:
    """The media type of a release's file, by the suffix of its `name`. Plain text if unknown."""
    return MEDIA_TYPES.get(PurePosixPath(name).suffix, MEDIA_TYPES[""])


def software() -> str:
    """This program's name and version, as manifests and reports state them."""
    return f"vqeg-portal {version('vqeg-portal')}"


def package_fields(facts: Facts) -> dict[str, str]:
    """The manifest's Frictionless `name`, `title`, `version` and `created`, from `facts`."""
    return {
        "name": f"{file_stem(facts['code']).lower()}-v{facts['version']}",
        "title": f"{facts['code']}: {facts['title']}",
        "version": f"{facts['version']}.0.0",
        "created": f"{facts['published']}T00:00:00Z",
    }


def _manifest(kind: str, facts: Facts, files: Sequence[ReleaseFile]) -> dict[str, Any]:
    """A Data Package of version 1, which most tools read. It is valid under version 2 as well."""
    return {
        "profile": "data-package",
        **package_fields(facts),
        "resources": [_resource(file) for file in files],
        "vqeg": {**facts, "format": FORMAT, "kind": kind, "software": software()},
    }


def _resource(file: ReleaseFile) -> dict[str, Any]:
    """The manifest's entry for one file. That of a CSV file also describes its columns."""
    resource = {
        "name": file.name.lower().removesuffix(".csv"),
        "profile": "data-resource",
        "path": file.name,
        "description": file.description,
        "mediatype": media_type(file.name),
        "encoding": "utf-8",
        "bytes": len(file.content),
        "hash": f"sha256:{sha256(file.content)}",
    }
    if not file.name.endswith(".csv"):
        return resource
    table = {"profile": "tabular-data-resource", "type": "table", "format": "csv"}
    return resource | table | {"dialect": CSV_DIALECT, "schema": table_schema(file.content)}


def _zipped(files: Sequence[ReleaseFile], day: str) -> bytes:
    """Zip the files with the ISO date `day` and fixed Unix permissions, so the bytes repeat."""
    year, month, date = map(int, day.split("-"))
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for file in files:
            entry = zipfile.ZipInfo(file.name, (year, month, date, 0, 0, 0))
            entry.create_system = 3
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, file.content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
