"""An experiment's blank template, scores and votes, as files for a spreadsheet."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from accounts.models import User
from experiments.common import guards
from experiments.common.errors import Conflict
from experiments.models import Experiment
from experiments.results.services import subjects
from screening.factors import with_factor_columns
from screening.formats import writers
from screening.formats.templates import template
from screening.votes import Subject

Sheets = dict[str, tuple[Sequence[str], writers.Rows]]

NAMES = ("template.tab", "template.xlsx", "scores.csv", "scores.xlsx", "votes.csv", "votes.xlsx")
# A workbook is written while the caller waits, at some 100,000 cells a second.
WORKBOOK_VOTES = 100_000
MEDIA_TYPES = {
    "tab": "text/tab-separated-values; charset=utf-8",
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_SCORE_SHEETS = {"stimuli": "Per PVS", "hrcs": "Per HRC", "srcs": "Per SRC"}


class Export(NamedTuple):
    """A file to download: its name, its bytes and its media type."""

    name: str
    content: bytes
    media_type: str


def check_export(actor: User, experiment: Experiment, name: str) -> None:
    """Refuse unless the actor works on the experiment, and the file `name` can be made.

    A template needs PVSs, from the design or the votes. Scores and votes need votes, and a
    workbook of votes holds at most `WORKBOOK_VOTES`.
    """
    guards.require_insider(actor, experiment)
    analysis = experiment.analysis
    if name.startswith("template"):
        if not analysis.result["stimuli"] and not _design_stimuli(experiment):
            raise Conflict("no-design", "Register the design first: a template lists its PVSs.")
    elif not analysis.vote_count:
        raise Conflict("no-votes", "There are no votes yet.")
    elif name == "votes.xlsx" and analysis.vote_count > WORKBOOK_VOTES:
        detail = f"A workbook is made of up to {WORKBOOK_VOTES:,} votes. Take the CSV."
        raise Conflict("too-large", detail)


def export(*, actor: User, experiment: Experiment, name: str) -> Export:
    """Make the file `name`, one of `NAMES`, with the subject ids that the actor may see.

    For the owner, the labs and the ILG, in any state. A text file holds only the first sheet of
    the workbook.
    """
    check_export(actor, experiment, name)
    what, extension = name.split(".")
    sheets = {"template": _template, "scores": _scores, "votes": _votes}[what](actor, experiment)
    if extension == "xlsx":
        content = writers.table_xlsx(sheets)
    else:
        header, rows = next(iter(sheets.values()))
        content = writers.table_csv(header, rows, "\t" if extension == "tab" else ",")
        content = writers.for_excel(content)
    stem = re.sub(r"[^\w.-]", "_", experiment.code)
    title = "SubjectiveData" if what == "template" else what
    return Export(f"{stem}_{title}.{extension}", content, MEDIA_TYPES[extension])


def _design_stimuli(experiment: Experiment) -> Sequence[Any]:
    design = experiment.designs.first()
    return design.stimuli if design else ()


def _template(actor: User, experiment: Experiment) -> Sheets:
    """A blank sheet for the subjects still needed (or one), numbered on from the lab's last."""
    analysis, lab = experiment.analysis, guards.lab_of(actor, experiment).slug
    own = [member.id for member in analysis.roster if member.organisation == lab]
    numeric_ids = [int(one) for one in own if re.fullmatch("[0-9]{1,9}", one)]
    last = max([len(own), *numeric_ids])
    ids = [str(last + n + 1) for n in range(max(analysis.to_book, 1))]
    stimuli = _design_stimuli(experiment) or analysis.votes.stimuli
    return {"Votes": template(stimuli, experiment.code, ids, experiment.settings)}


def _table(code: str, rows: list[dict[str, Any]]) -> tuple[list[str], writers.Rows]:
    """The header and cells for these rows, with the experiment's `code` in the first column."""
    columns = list(dict.fromkeys(name for row in rows for name in row))
    return ["experiment", *columns], ([code, *map(row.get, columns)] for row in rows)


def score_sheets(code: str, result: dict[str, Any]) -> Sheets:
    """The scores of an analysis's `result` per PVS, HRC and SRC, under the experiment's `code`."""
    tables = result | {"stimuli": with_factor_columns(result["stimuli"])}
    return {title: _table(code, tables[key]) for key, title in _SCORE_SHEETS.items() if tables[key]}


def _scores(actor: User, experiment: Experiment) -> Sheets:
    """The scores per PVS, HRC and SRC, then a sheet of the subjects and one about the analysis."""
    result = subjects.screening_for(actor, experiment.analysis)
    sheets = score_sheets(experiment.code, result)
    columns = ("id", "lab", "dimension", "votes", "status", "r1", "r2", "reason")
    subject_rows = [
        {name: row[name] for name in columns if name in row} | {"lab": row["lab_name"]}
        for row in result["subjects"]
    ]
    about = [[key, result[key]] for key in ("meaning", "method", "rule", "estimator", "digest")]
    return sheets | {"Subjects": _table(experiment.code, subject_rows), "About": (["", ""], about)}


def _votes(actor: User, experiment: Experiment) -> Sheets:
    """Everyone's votes, each with its subject's status."""
    analysis = experiment.analysis
    names = subjects.names_for(actor, analysis)
    shown = tuple(Subject(names.ids[one.id], one.lab) for one in analysis.votes.subjects)
    votes = replace(analysis.votes, subjects=shown, experiment=experiment.code)
    statuses = {
        (int(row["id"]) - 1, row.get("dimension")): row["status"]
        for row in analysis.result["subjects"]
    }
    return {"Votes": writers.votes_table(votes, analysis.settings, statuses)}
