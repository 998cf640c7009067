"""Request bodies that come in chunks. Django reads a body only as far as its Content-Length."""

import json
from collections.abc import Iterable
from tempfile import SpooledTemporaryFile
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from screening.formats import limits

# The largest upload, and room for the headers of its parts.
MOST_BYTES = limits.UNPACKED_BYTES + 10 * limits.MEGABYTE


def with_chunked_bodies(application: WSGIApplication) -> WSGIApplication:
    """Wrap `application`, so that a chunked body reaches it whole and with its length stated.

    waitress does so itself. A body past `MOST_BYTES` gets 413, and one whose end the server does
    not mark gets 411.
    """

    def wrapped(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        is_chunked = "chunked" in environ.get("HTTP_TRANSFER_ENCODING", "").lower()
        if not is_chunked or environ.get("CONTENT_LENGTH"):
            return application(environ, start_response)
        if not environ.get("wsgi.input_terminated"):
            return _refusal(start_response, "411 Length Required", "Send a Content-Length.")
        with SpooledTemporaryFile(limits.MEGABYTE) as body:
            while chunk := environ["wsgi.input"].read(limits.MEGABYTE):
                body.write(chunk)
                if body.tell() > MOST_BYTES:
                    detail = f"An upload may have {limits.UNPACKED_BYTES // limits.MEGABYTE} MB."
                    return _refusal(start_response, "413 Content Too Large", detail)
            whole = {"wsgi.input": body, "CONTENT_LENGTH": str(body.tell())}
            body.seek(0)
            return application(environ | whole, start_response)

    return wrapped


def _refusal(start_response: StartResponse, status: str, detail: str) -> list[bytes]:
    start_response(status, [("Content-Type", "application/json")])
    return [json.dumps({"code": "invalid", "detail": detail}).encode()]
