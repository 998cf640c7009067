"""An experiment's report: what was done, who was left out and why, and the scores."""

import base64
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from experiments.charts import scores_with_intervals, subject_correlations
from experiments.releases import report_tables as tables
from experiments.releases.citation import citation_text
from experiments.releases.rendering import figure, render, table
from experiments.releases.snapshot import Result, Snapshot
from screening.methods import METHODS
from screening.remarks import count
from screening.rules import RULES
from screening.scores import ESTIMATORS

_IMAGE_TYPES = {b"\xff\xd8\xff": "jpeg", b"\x89PNG": "png"}


def report(snapshot: Snapshot) -> bytes:
    result, context = snapshot.result, snapshot.facts["context"]
    shown = tables.of_result(result, snapshot.with_rejected) | tables.of_context(context)
    values = {
        "facts": snapshot.facts,
        "plan": snapshot.plan,
        "settings": snapshot.settings,
        "result": result,
        "answer": snapshot.summary,
        "method": METHODS[result["method"]].title,
        "scale": _scale(snapshot),
        "rule": RULES[result["rule"]].title,
        "estimator": ESTIMATORS[result["estimator"]].title,
        "panels": list(_panels(result)),
        "with_rejected": snapshot.with_rejected is not None,
        "setups": [_setup(setup, snapshot.photos) for setup in context.get("setup", ())],
        "conformance": tables.by_status(context),
        "figures": _figures(result),
        "tables": {name: table(each) for name, each in shown.items()},
        "citation": citation_text(snapshot.facts),
    }
    return render("report.html", values)


def _scale(snapshot: Snapshot) -> str:
    if snapshot.settings.method == "2afc":
        return "A choice between two versions of one SRC"
    scale = snapshot.settings.scale
    span = f"{scale.low:g} to {scale.high:g}" + ", continuous" * scale.continuous
    return f"{span}: {', '.join(scale.labels)}" if scale.labels else span


def _panels(result: Result) -> Iterator[str]:
    """A sentence for each dimension on what became of its subjects."""
    for name in [dimension["name"] for dimension in result["dimensions"]] or [None]:
        held = Counter(row["status"] for row in result["subjects"] if row.get("dimension") == name)
        parts = [f"{held[status]:,} {status}" for status in ("valid", "rejected", "discarded")]
        parts += [f"{held['surplus']:,} surplus"] if held["surplus"] else []
        lead = f"{name}: " if name else ""
        yield f"{lead}{count(held.total(), 'subject')} took part: {', '.join(parts)}."


def _setup(setup: Mapping[str, Any], photos: Mapping[str, bytes]) -> dict[str, Any]:
    photo = photos.get(setup.get("photo") or "", b"")
    addresses = (
        f"data:image/{kind};base64,{base64.b64encode(photo).decode()}"
        for start, kind in _IMAGE_TYPES.items()
        if photo.startswith(start)
    )
    return {"lab": setup["lab"], "stated": setup["values"], "photo": next(addresses, None)}


def _figures(result: Result) -> dict[str, str]:
    interval = "The line through a dot is its 95% interval."
    return {
        "subjects": figure(
            subject_correlations(result), "How well each subject's votes follow the panel's."
        ),
        "hrcs": figure(scores_with_intervals(result, of="hrcs"), f"Score per HRC. {interval}"),
        "stimuli": figure(scores_with_intervals(result), f"Score per PVS. {interval}"),
    }
