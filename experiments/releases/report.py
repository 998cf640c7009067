"""An experiment's report: what was done, who was left out and why, and the scores."""

import base64
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from experiments.charts import scores_with_intervals, subject_correlations
from experiments.releases import report_tables as tables
from experiments.releases.citation import citation_text
from experiments.releases.conclusions import conclusion_section, fitting_results
from experiments.releases.rendering import figure, render, table
from experiments.releases.snapshot import Result, Snapshot, decisions_in
from screening.analysis import analyse
from screening.methods import METHODS
from screening.remarks import count
from screening.rules import RULES
from screening.scores import ESTIMATORS

_IMAGE_TYPES = {b"\xff\xd8\xff": "jpeg", b"\x89PNG": "png"}


def report(snapshot: Snapshot) -> bytes:
    """Render report.html, the self-contained page in an experiment's release."""
    result, context = snapshot.result, snapshot.facts["context"]
    lab_names = snapshot.facts.get("lab_names", {})
    shown = tables.result_tables(result, snapshot.with_rejected, lab_names)
    shown |= tables.context_tables(context)
    values = {
        "facts": snapshot.facts,
        "plan": snapshot.plan,
        "settings": snapshot.settings,
        "result": result,
        "answer": snapshot.summary,
        "sections": _conclusions(snapshot),
        "method": METHODS[result["method"]].title,
        "scale": _scale_text(snapshot),
        "rule": RULES[result["rule"]].title,
        "estimator": ESTIMATORS[result["estimator"]].title,
        "panels": list(_panel_sentences(result)),
        "with_rejected": snapshot.with_rejected is not None,
        "setups": [_setup(setup, snapshot.photos) for setup in context.get("setup", ())],
        "conformance": tables.conformance_by_status(context),
        "figures": _figures(result),
        "tables": {name: table(each) for name, each in shown.items()},
        "citation": citation_text(snapshot.facts),
    }
    return render("report.html", values)


def _conclusions(snapshot: Snapshot) -> list[dict[str, Any]]:
    """For each dimension, the comparison that fits the design and its chart."""
    votes, result = snapshot.votes, snapshot.result
    analysis = analyse(votes, snapshot.settings, decisions_in(result, votes))
    described = {
        row["hrc"]: row["description"] for row in snapshot.facts["context"].get("hrcs", ())
    }
    found = fitting_results(analysis, result, described)
    return [conclusion_section(results, brief=True) for results in found]


def _scale_text(snapshot: Snapshot) -> str:
    if snapshot.settings.method == "2afc":
        return "A choice between two versions of one SRC"
    scale = snapshot.settings.scale
    span = f"{scale.low:g} to {scale.high:g}"
    if scale.continuous:
        span += ", continuous"
    return f"{span}: {', '.join(scale.labels)}" if scale.labels else span


def _panel_sentences(result: Result) -> Iterator[str]:
    """Yield a sentence for each dimension on what became of its subjects."""
    for name in [dimension["name"] for dimension in result["dimensions"]] or [None]:
        counts = Counter(
            row["status"] for row in result["subjects"] if row.get("dimension") == name
        )
        parts = [f"{counts[status]:,} {status}" for status in ("valid", "rejected", "discarded")]
        if counts["surplus"]:
            parts.append(f"{counts['surplus']:,} surplus")
        lead = f"{name}: " if name else ""
        yield f"{lead}{count(counts.total(), 'subject')} took part: {', '.join(parts)}."


def _setup(setup: Mapping[str, Any], photos: Mapping[str, bytes]) -> dict[str, Any]:
    """One lab's set-up for the template, with its photo as a data URL if that is a JPEG or PNG."""
    photo = photos.get(setup.get("photo") or "", b"")
    data_urls = (
        f"data:image/{kind};base64,{base64.b64encode(photo).decode()}"
        for signature, kind in _IMAGE_TYPES.items()
        if photo.startswith(signature)
    )
    return {"lab": setup["lab"], "stated": setup["values"], "photo": next(data_urls, None)}


def _figures(result: Result) -> dict[str, str]:
    interval = "The line through a dot is its 95% interval."
    # A pair comparison's summary has this chart already.
    per_pvs = None if result["pair_comparison"] else scores_with_intervals(result)
    return {
        "subjects": figure(
            subject_correlations(result), "How well each subject's votes follow the panel's."
        ),
        "hrcs": figure(scores_with_intervals(result, of="hrcs"), f"Score per HRC. {interval}"),
        "stimuli": figure(per_pvs, f"Score per PVS. {interval}"),
    }
