"""A request that passes a limit is told which."""

import io
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from vqeg_portal import chunked


@pytest.mark.parametrize("prefix", ["", "/api/v1"], ids=["page", "api"])
def test_one_file_too_many_is_refused_with_the_number(web, experiment, settings, prefix):
    settings.FILE_UPLOAD_MAX_MEMORY_SIZE = 0
    files = [SimpleUploadedFile(f"{number}.csv", b"1") for number in range(5001)]
    answer = web("lab").post(f"{prefix}/experiments/{experiment.pk}/uploads/", {"file": files})
    assert (answer.status_code, "may have 5,000 files" in answer.text) == (400, True)
    assert not experiment.uploads.exists()


@pytest.mark.parametrize(
    ("address", "body", "said"),
    [
        ("/login/", "a=1&" * 20_001, "20,000 fields"),
        ("/login/", "a=" + "1" * 2_700_000, "2.5 MB"),
        ("/api/v1/experiments/", "a=1&" * 20_001, "20,000 fields"),
        ("/api/v1/experiments/?" + "a=1&" * 20_001, "", "20,000 fields"),
    ],
    ids=["fields", "bytes", "api's fields", "api's parameters"],
)
def test_too_large_a_form_is_refused_with_the_number(web, address, body, said):
    answer = web("lab").post(address, body, content_type="application/x-www-form-urlencoded")
    assert (answer.status_code, said in answer.text) == (400, True)
    assert ("json" in answer["Content-Type"]) == address.startswith("/api/")


@pytest.mark.parametrize(
    ("size", "end_is_marked", "status"), [(11, True, "413"), (1, False, "411")]
)
def test_a_chunked_body_that_cannot_be_read_whole_is_not_passed_on(
    monkeypatch, size, end_is_marked, status
):
    monkeypatch.setattr(chunked, "MOST_BYTES", 10)
    environ = {"HTTP_TRANSFER_ENCODING": "chunked", "wsgi.input": io.BytesIO(bytes(size))}
    environ["wsgi.input_terminated"], statuses = end_is_marked, []
    application = chunked.with_chunked_bodies(pytest.fail)
    (body,) = application(environ, lambda line, headers: statuses.append(line[:3]))
    assert (statuses, json.loads(body)["code"]) == ([status], "invalid")
