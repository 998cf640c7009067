"""A superset's report."""

from typing import Any

from experiments.charts.comparison import common_set_fits
from experiments.releases.citation import citation_text
from experiments.releases.packaging import Facts
from experiments.releases.rendering import figure, render, table
from screening.labs import tables


def superset_report(result: dict[str, Any], facts: Facts) -> bytes:
    """Render report.html from the superset's JSON `result` and its release's `facts`."""
    values = {
        "facts": facts,
        "superset": superset_section(result, facts),
        "scores": table(tables.scores_table(result)),
        "citation": citation_text(facts),
    }
    return render("superset_report.html", values)


def superset_section(result: dict[str, Any], facts: Facts) -> dict[str, Any]:
    """The template values for what both this report and the campaign's say about a superset."""
    return {
        "sentence": tables.superset_sentence(result),
        "direction": tables.direction(result["score"], facts["method"]),
        "findings": result["findings"],
        **{name: table(each) for name, each in section_tables(result, facts).items()},
        "figures": [
            figure(chart, f"{fit['id']}: common clips against the mean, r = {fit['r']:.3f}", 370)
            for fit, chart in common_set_fits(result)
        ],
    }


def section_tables(result: dict[str, Any], facts: Facts) -> dict[str, tables.ReportTable]:
    """A superset's tables of sources, fitted lines, common clips and clips left out, by name."""
    sources = [[each["code"], each["version"], each["sha256"]] for each in facts["sources"]]
    return {
        "sources": tables.ReportTable("Made from", ["Dataset", "Version", "SHA-256"], sources),
        "fits": tables.fits_table(result),
        "common": tables.common_table(result),
        "left_out": tables.left_out_table(facts["recipe"]),
    }
