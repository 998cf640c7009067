import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from experiments.models import Phase


class Caller:
    """One user's calls to the API. Each asserts its status, and gives the JSON."""

    def __init__(self, client):
        self.client = client

    def __call__(self, method, path, status=None, /, **body):
        files = "file" in body
        if files:
            sent = body["file"] if isinstance(body["file"], list) else [body["file"]]
            body["file"] = [_file(*one) for one in sent]
        answer = getattr(self.client, method)(
            f"/api/v1/{path}/", body or None, **({} if method == "get" else _format(files))
        )
        assert answer.status_code in ([status] if status else (200, 201, 204)), answer.content
        is_json = answer.get("Content-Type") == "application/json"
        return answer.json() if is_json else answer.content


def _format(files):
    return {"format": "multipart" if files else "json"}


def _file(name, content):
    return SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)


@pytest.fixture
def call(api):
    """`call("lab", "get", "experiments/1", 404)`; a `file` is a name and its content."""
    return lambda who, *given, **body: Caller(api(who))(*given, **body)


@pytest.fixture
def avhd(stage):
    return stage.campaign("avhd", "AVHD", plan="avhd", phase=Phase.PLANNING)


@pytest.fixture
def multimedia(stage):
    return stage.campaign("mm", "Multimedia", plan="mm", phase=Phase.PLANNING)


@pytest.fixture
def rule(call):
    """One item of an experiment's conformance list."""

    def item(experiment, code, by="ilg-a"):
        items = call(by, "get", f"experiments/{experiment.pk}/conformance")["items"]
        return next(item for item in items if item["code"] == code)

    return item
