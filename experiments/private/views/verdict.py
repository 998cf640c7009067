"""The verdict that leads the results of a private analysis."""

from typing import Any

from accounts.models import User
from experiments.models import Experiment, UploadStatus
from experiments.results.services import subjects
from experiments.uploads.views.answers import in_words


def verdict_of(viewer: User, private: Experiment) -> dict[str, Any]:
    """The screening, who is left out, the uploads that count with their answers, and warnings."""
    screening = subjects.screening_for(viewer, private.analysis)
    accepted = private.uploads.filter(outcome=UploadStatus.ACCEPTED).order_by("position")
    uploads = list(accepted.prefetch_related("files"))
    about_panel = {finding["code"] for finding in screening["findings"]}
    about_files = [
        finding
        for upload in uploads
        for finding in upload.standing_findings
        if finding["code"] not in about_panel
    ]
    findings = about_files + screening["findings"]
    return {
        "screening": screening,
        "left_out": subjects.left_out(screening),
        "uploads": [(upload, in_words(upload.options)) for upload in uploads],
        "warnings": [finding for finding in findings if finding["severity"] != "info"],
    }
