"""How to cite a release: as a sentence, and as a CITATION.cff."""

from collections.abc import Mapping
from typing import Any

import yaml


def citation_text(facts: Mapping[str, Any]) -> str:
    """The citation as one sentence, from a release's `facts` (see `packaging.pack`)."""
    return (
        f"{', '.join(_authors(facts))} ({facts['published'][:4]}). {_title(facts)}, "
        f"version {facts['version']} [Data set]. {facts['campaign']}."
    )


def citation_file(facts: Mapping[str, Any]) -> bytes:
    """The content of CITATION.cff, from a release's `facts` (see `packaging.pack`)."""
    citation = {
        "cff-version": "1.2.0",
        "message": "If you use these data, please cite them as below.",
        "type": "dataset",
        "title": _title(facts),
        "abstract": f"Subjective video quality data from the campaign {facts['campaign']}.",
        "authors": [{"name": name} for name in _authors(facts)],
        "version": str(facts["version"]),
        "date-released": facts["published"],
    }
    return yaml.safe_dump(citation, sort_keys=False, allow_unicode=True).encode()


def labelled_title(facts: Mapping[str, Any]) -> str:
    """The release's title, followed by "pilot" or "simulated" in brackets where they apply."""
    labels = ", ".join(label for label in ("pilot", "simulated") if facts.get(label))
    return f"{facts['title']} ({labels})" if labels else str(facts["title"])


def _authors(facts: Mapping[str, Any]) -> list[str]:
    """The owner and then the labs, each named once."""
    return list(dict.fromkeys([facts["owner"], *facts["labs"]]))


def _title(facts: Mapping[str, Any]) -> str:
    return f"{facts['code']}: {labelled_title(facts)}"
