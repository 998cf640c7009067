import pytest

from experiments.models import Upload
from screening.formats import InputFile
from tests.screening.formats.samples import text


@pytest.fixture
def send(stage, experiment):
    def upload(content, name="votes.csv", to=experiment, **values):
        content = content if isinstance(content, bytes) else text(content)
        return stage.upload(to, InputFile(name, content), **values)

    return upload


@pytest.fixture
def as_shown(web):
    """The reading form as a browser would send it untouched."""

    def fields(upload):
        form = web("lab").get(f"/uploads/{upload.pk}/reading/").context["reading"]["form"]
        return {field.name: field.value() for field in form if field.value()}

    return fields


@pytest.fixture
def read_again(stage, web, as_shown):
    """Submit the form with these changes. Gives the new upload, or the page that refuses."""

    def submit(upload, **changes):
        response = web("lab").post(f"/uploads/{upload.pk}/reading/", as_shown(upload) | changes)
        stage.run_jobs()
        return Upload.objects.first() if response.status_code == 302 else response

    return submit
