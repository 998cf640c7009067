"""The lines that a dataset's page offers for copying."""

from django.http import HttpRequest
from django.urls import reverse

from experiments.models import Dataset
from experiments.releases.packaging import archive_name


def curl_lines(request: HttpRequest, dataset: Dataset) -> str:
    """The shell commands that download the dataset's zip and verify it."""
    url = request.build_absolute_uri(reverse("api-dataset-download", args=[dataset.pk]))
    token = "" if dataset.public else ' -H "Authorization: Token $VQEG_TOKEN"'
    name = archive_name(dataset.code, dataset.version)
    return f"curl -fsS{token} -o {name} {url}\nvqeg-portal verify {name}"


def pandas_lines(request: HttpRequest, dataset: Dataset) -> str:
    """The Python lines that read the dataset's scores.csv into a data frame.

    Ids are read as text, so that an HRC called 01 or NA stays what it is.
    """
    url = request.build_absolute_uri(reverse("api-dataset-file", args=[dataset.pk, "scores.csv"]))
    token = '    storage_options={"Authorization": f"Token {os.environ[\'VQEG_TOKEN\']}"},'
    token_import = [] if dataset.public else ["import os"]
    token_option = [] if dataset.public else [token]
    lines = [
        *token_import,
        "import pandas as pd",
        "",
        "scores = pd.read_csv(",
        f'    "{url}",',
        *token_option,
        '    converters={"pvs": str, "src": str, "hrc": str},',
        ")",
    ]
    return "\n".join(lines)
