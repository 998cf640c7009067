"""Responses that carry a file, for pages and the API alike."""

from django.http import Http404, HttpResponse
from django.utils.http import content_disposition_header

from experiments.models import Blob, Upload

# A report opens in the browser. It may style itself, and can neither run nor fetch anything.
REPORT_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"
)


def download(
    name: str, content: bytes, media_type: str = "application/octet-stream"
) -> HttpResponse:
    """Serve `content` as an attachment, so that a browser never renders what a user sent."""
    disposition = content_disposition_header(as_attachment=True, filename=name) or "attachment"
    return HttpResponse(content, media_type, headers={"Content-Disposition": disposition})


def report_response(content: bytes, slug: str) -> HttpResponse:
    """Serve an HTML report for the browser to show. `slug` begins its file name."""
    headers = {
        "Content-Security-Policy": REPORT_POLICY,
        "Content-Disposition": content_disposition_header(False, f"{slug}-report.html"),
        "Cache-Control": "private, no-cache",
    }
    return HttpResponse(content, headers=headers)


def original_file(upload: Upload, number: int) -> HttpResponse:
    """Serve one of an upload's files as it was sent. `number` counts from 1; others are a 404."""
    files = list(upload.files.all())
    if not 1 <= number <= len(files):
        raise Http404
    return download(files[number - 1].name, Blob.load(files[number - 1].blob_id))
