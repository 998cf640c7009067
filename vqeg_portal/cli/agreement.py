"""`vqeg-portal agreement`: whether labs reach the same conclusions."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from pathlib import Path

import click

from screening.findings import Finding, InputError
from screening.formats import ReadOptions
from screening.ids import plain_id
from screening.labs import tables
from screening.labs.agreement import compare_all
from screening.labs.clips import comma_list
from screening.labs.lab_screening import ScreenedLabs, screen_labs
from screening.labs.lost_labs import lost_lab_findings
from screening.labs.outcome import outcome
from screening.labs.panels import LabPanel
from screening.labs.precision import measure_precision
from screening.remarks import listing
from screening.settings import Settings
from vqeg_portal.cli import output
from vqeg_portal.cli.comparison import (
    AnalysedFile,
    analyse_each,
    print_table,
    sheets_option,
    subjects_left_out,
)
from vqeg_portal.cli.options import INPUT_PATH, json_option, vote_options

_EVERY_SRC = "all"

FileAndPanel = tuple[AnalysedFile, LabPanel]


@click.command()
@click.argument("files", nargs=-1, required=True, type=INPUT_PATH)
@click.option(
    "--common-src",
    metavar="A,B,...",
    help=f"The SRCs that different experiments share, or '{_EVERY_SRC}'.",
)
@sheets_option
@vote_options
@json_option
def agreement(
    files: tuple[Path, ...],
    common_src: str | None,
    sheets: str | None,
    settings: Settings,
    options: ReadOptions,
    as_json: bool,
) -> None:
    """Show whether labs agree.

    The labs are those of a file's lab column, or else one per file.
    """
    if len({path.resolve() for path in files}) < len(files):
        raise click.UsageError("A file is given twice. A lab cannot be compared with itself.")
    srcs = [] if common_src == _EVERY_SRC else [plain_id(src) for src in comma_list(common_src)]
    try:
        analysed, findings = analyse_each(files, sheets, settings, options)
        labs = _labs(analysed)
        panels: list[FileAndPanel] = []
        for each, own in zip(analysed, labs, strict=True):
            panels += [(each, panel) for panel in own.panels]
            findings += subjects_left_out(each, own.used)
        _require_known_srcs(srcs, panels)
        if not srcs and common_src != _EVERY_SRC:
            findings += dict.fromkeys(_across_experiments(panels))
        common = {(src,) for src in srcs} or None
        pairs = compare_all([panel for _, panel in panels], common)
        if not pairs:
            lost = [finding for own in labs for finding in lost_lab_findings(own, pairs)]
            raise InputError(_nothing_to_compare(panels), *lost, *findings)
    except InputError as error:
        output.fail(error.findings, as_json)
    found = outcome(labs, pairs)
    result = found.to_json()
    precision = [measure_precision(panel, settings.scale).to_json() for _, panel in panels]
    if as_json:
        result["findings"] += [finding.to_json() for finding in findings]
        output.print_json(result | {"precision": precision})
        return
    output.print_line(found.summary, bold=True)
    if found.alone:
        print_table(tables.screened_alone_table(result["screened_alone"]))
    for table in (tables.counts_table(result["pairs"]), tables.lines_table(result["pairs"])):
        print_table(table)
    print_table(tables.precision_table(precision))
    output.print_findings([*found.findings, *findings])


def _labs(analysed: Sequence[AnalysedFile]) -> list[ScreenedLabs]:
    """Split each file into its labs. Labs of one name get their file's name added."""
    ids = Counter(each.id for each in analysed)
    found = [
        screen_labs(
            each.id if ids[each.id] == 1 else each.place,
            each.analysis.votes,
            each.analysis.to_json()["subjects"],
            each.analysis.settings,
        )
        for each in analysed
    ]
    uses = Counter(lab for own in found for lab in own.labs)
    return [
        own.renamed(
            {lab: f"{lab[0]} ({each.place})" if uses[lab] > 1 else lab[0] for lab in own.labs}
        )
        for each, own in zip(analysed, found, strict=True)
    ]


def _require_known_srcs(srcs: Sequence[str], panels: Sequence[FileAndPanel]) -> None:
    present = {key[0] for _, panel in panels for key in panel.keys}
    if absent := [src for src in srcs if src not in present]:
        message = f"No file has the common SRC {listing(absent)}."
        raise InputError(Finding("unknown-src", "error", message, "Name SRCs as the files do."))


def _across_experiments(panels: Sequence[FileAndPanel]) -> Iterator[Finding]:
    """Warn where panels of different experiments share SRC and HRC numbers.

    SRC 1 HRC 1 of one experiment is not that of another, unless the clips' names say so. Where the
    names differ, this raises InputError.
    """
    fix = f"Name the SRCs that they share with --common-src, or say --common-src {_EVERY_SRC}."
    for (first, a), (second, b) in combinations(panels, 2):
        ids = first.analysis.votes.experiment, second.analysis.votes.experiment
        here, there = a.positions(), b.positions()
        shared = here.keys() & there.keys()
        if not (all(ids) and shared) or ids[0] == ids[1]:
            continue
        message = f"{ids[0]} and {ids[1]} are different experiments"
        if any(a.clips[here[key]].pvs != b.clips[there[key]].pvs for key in shared):
            message += ", so equal SRC and HRC numbers need not mean the same clip."
            raise InputError(Finding("common-set-unnamed", "error", message, fix))
        message += ". Clips with the same name, SRC and HRC are taken to be the same."
        yield Finding("common-set-assumed", "warning", message, fix)


def _nothing_to_compare(panels: Sequence[FileAndPanel]) -> Finding:
    """Explain why no pair of labs could be compared."""
    names = list(dict.fromkeys(panel.name for _, panel in panels))
    if len(names) < 2:
        fix = "Give a file per lab, or one file with a lab column (--column lab=NAME)."
        return Finding("one-lab", "error", "Agreement needs valid subjects in two labs.", fix)
    message = f"No two of {listing(names)} share two clips."
    fix = "Clips are matched by SRC and HRC, and within one dimension. Check that all name them."
    return Finding("no-shared-clips", "error", message, fix)
