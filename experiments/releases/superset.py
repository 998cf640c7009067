"""The release of a superset. It holds its sources' scores, so it can be recomputed alone."""

from collections.abc import Iterator, Sequence
from typing import Any

from experiments.releases.differences import compare_file, extra_file_findings
from experiments.releases.opening import OpenedRelease, checking_format
from experiments.releases.packaging import REPORT, Facts, Release, ReleaseFile, json_bytes, pack
from experiments.releases.report_checks import check_report
from experiments.releases.superset_report import section_tables, superset_report
from screening.findings import Finding
from screening.labs.recipe import Recipe, SupersetSource
from screening.labs.score_files import scores_csv
from screening.labs.superset import build_superset
from screening.labs.tables import scores_table

SOURCE_SCORES = "source_scores.json"


def build_superset_release(sources: Sequence[SupersetSource], facts: Facts) -> Release:
    """Put the sources' scores on one scale, and pack the result as a release.

    Args:
        sources: Each experiment's published scores.
        facts: What `packaging.pack` needs, and `recipe`, `sources` (`code`, `version` and `sha256`
            of each), `method` and `approval`.
    """
    result = build_superset(sources, Recipe.from_json(facts["recipe"])).to_json()
    source_scores = [
        {"id": source.id, "reference_hrc": source.reference_hrc, "stimuli": source.stimuli}
        for source in sources
    ]
    members = [
        *_computed_files(result),
        ReleaseFile(
            SOURCE_SCORES,
            "Each experiment's scores, as it published them.",
            json_bytes(source_scores),
        ),
        ReleaseFile(
            REPORT, "The report, for reading and printing.", superset_report(result, facts)
        ),
    ]
    return pack("superset", facts, members)


def check(release: OpenedRelease, facts: Facts) -> Iterator[str | Finding]:
    """Check a superset's files against its sources' scores and then, if they agree, its report.

    Args:
        release: The release, unpacked.
        facts: What its manifest states under `vqeg`.

    Yields:
        A sentence for each check that passed, an error for what differs, and an info that the
        sources' votes were not checked.

    Raises:
        InputError: A file is missing or malformed, or the recipe cannot be applied.
    """
    recipe = Recipe.from_json(facts["recipe"])
    with checking_format(SOURCE_SCORES):
        sources = [SupersetSource(**source) for source in release.json(SOURCE_SCORES)]
        result = build_superset(sources, recipe).to_json()
    computed = _computed_files(result)
    yield from extra_file_findings(release, [SOURCE_SCORES, *(member.name for member in computed)])
    faults = [
        fault
        for member in computed
        for fault in compare_file(release, member.name, member.content, "the sources' scores")
    ]
    yield from faults
    if not faults:
        scores = len(result["stimuli"])
        yield f"The {len(sources)} lines and {scores:,} scores follow from the sources' scores."
        tables = [scores_table(result), *section_tables(result, facts).values()]
        approval = [facts["approval"][name] for name in ("organisation", "comment")]
        yield from check_report(release, facts, tables, approval)
    named = ", ".join(f"{each['code']} version {each['version']}" for each in facts["sources"])
    message = f"A superset holds no votes. To check those, verify the releases of {named}."
    yield Finding("release-sources-unchecked", "info", message)


def _computed_files(result: dict[str, Any]) -> list[ReleaseFile]:
    """Write scores.csv and superset.json, the files that follow from the sources and the recipe."""
    fits = {name: result[name] for name in ("score", "kept", "experiments", "common")}
    return [
        ReleaseFile(
            "scores.csv", "Every clip's score on the common scale.", scores_csv(result["stimuli"])
        ),
        ReleaseFile(
            "superset.json", "Each experiment's line, and the common clips.", json_bytes(fits)
        ),
    ]
