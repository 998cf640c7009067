"""Responses that carry a file, for pages and the API alike."""

import logging

from django.http import Http404, HttpResponse
from django.utils.http import content_disposition_header

from experiments.charts.chart import Chart
from experiments.charts.files import MEDIA_TYPES, to_file
from experiments.charts.renderer import DrawingError
from experiments.common.errors import Gone, Refusal
from experiments.models import Blob, Upload

logger = logging.getLogger(__name__)

# A report opens in the browser. It may style itself, and can neither run nor fetch anything.
REPORT_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"
)


class NotDrawn(Refusal):
    """The answer when a chart could not be drawn as a file."""

    status = 503


def download(
    name: str, content: bytes, media_type: str = "application/octet-stream"
) -> HttpResponse:
    """Serve `content` as an attachment, so that a browser never renders what a user sent."""
    disposition = content_disposition_header(as_attachment=True, filename=name) or "attachment"
    return HttpResponse(content, media_type, headers={"Content-Disposition": disposition})


def chart_file(chart: Chart, name: str) -> HttpResponse:
    """Serve `chart` as the file `name`, whose ending says in which format. Others are a 404."""
    extension = name.rpartition(".")[2]
    if extension not in MEDIA_TYPES:
        raise Http404
    try:
        content = to_file(chart, extension)
    except DrawingError as error:
        logger.error("%s was not drawn: %s", name, error)
        detail = "The chart could not be drawn. Try again, or take its numbers as CSV."
        raise NotDrawn("not-drawn", detail) from error
    response = download(name, content, MEDIA_TYPES[extension])
    response["Cache-Control"] = "private, no-cache"
    return response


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
    if upload.erased_at:
        raise Gone("erased", f"The file was erased on {upload.erased_at:%Y-%m-%d}.")
    return download(files[number - 1].name, Blob.load(files[number - 1].sha256))
