"""Trying a reading while the lab waits. Nothing is stored, and the votes held play no part."""

import codecs
import json
import logging
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import screening
from accounts.models import User
from experiments.common import guards
from experiments.common.errors import Conflict
from experiments.models import Blob, Upload
from experiments.uploads.services import uploads
from screening.formats import InputFile, ReadOptions, limits

logger = logging.getLogger(__name__)

MOST_BYTES = 4 * limits.MEGABYTE
SECONDS = 10
MEMORY = 700 * limits.MEGABYTE
# Per server process, so that trials cannot take all of its threads.
_PLACES = threading.BoundedSemaphore(2)
_WAIT_SECONDS = 2


@dataclass(frozen=True)
class Trial:
    """What a reading would give.

    Attributes:
        summary: Its counts, or "" if it ends in an error or a question.
        layout: The layout of the first table, if that is known.
        picture: The votes, as `pictures.picture` draws them.
        findings: Its errors and warnings, as JSON.
        partial: Whether only the first `MOST_BYTES` of the file were read.
    """

    summary: str
    layout: str | None
    picture: Sequence[str]
    findings: list[dict[str, Any]]
    partial: bool


def try_reading(*, actor: User, upload: Upload, options: Mapping[str, Any]) -> Trial:
    """Read an upload's files with `options` in place of its own. For those who may reread it.

    Raises:
        Conflict: The files are too large to try, or the server is busy with other trials.
    """
    uploads.check_reread(actor, upload)
    guards.require_takes_votes(upload.experiment)
    read_options = ReadOptions.from_json(uploads.merged_options(ReadOptions(), options))
    if not _PLACES.acquire(timeout=_WAIT_SECONDS):
        raise Conflict("trials-busy", "The portal is too busy to count now. You can still read it.")
    try:
        files, partial = _files_to_try(upload)
        found = _read_apart(pickle.dumps((files, upload.experiment.settings, read_options)))
    finally:
        _PLACES.release()
    # A workbook, a zip or JSON does not open once it is cut.
    if partial and not found["layout"]:
        raise _too_large()
    return Trial(**found, partial=partial)


def _files_to_try(upload: Upload) -> tuple[list[InputFile], bool]:
    """The upload's files and False; or the first lines of its one large file, and True."""
    files = list(upload.files.all())
    if sum(file.size for file in files) <= MOST_BYTES:
        return [InputFile(file.name, Blob.load(file.sha256)) for file in files], False
    if len(files) > 1:
        raise _too_large()
    start = Blob.load_start(files[0].sha256, MOST_BYTES)
    line_end = b"\n\0" if start.startswith(codecs.BOM_UTF16_LE) else b"\n"
    return [InputFile(files[0].name, b"".join(start.rpartition(line_end)[:2]))], True


def _read_apart(task: bytes) -> dict[str, Any]:
    program = Path(__file__).with_name("trial_process.py")
    # Each thread of numpy's BLAS would reserve memory that counts against the limit.
    settings = {"OPENBLAS_NUM_THREADS": "1", "PYTHONPATH": str(Path(screening.__file__).parents[1])}
    try:
        ended = subprocess.run(
            [sys.executable, "-P", program, str(SECONDS), str(MEMORY)],
            input=task,
            capture_output=True,
            timeout=SECONDS,
            env=os.environ | settings,
            check=True,
        )
    except (subprocess.TimeoutExpired, subprocess.CalledProcessError) as error:
        logger.warning("A trial reading ended early: %s %r", error, (error.stderr or b"")[-2000:])
        raise _too_large() from None
    return dict(json.loads(ended.stdout))


def _too_large() -> Conflict:
    detail = "This is too much to count while you wait. Tick “Only check” and read it to see."
    return Conflict("too-large", detail)
