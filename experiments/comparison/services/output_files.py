"""Reading a file of one model's outputs into rows by experiment."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from experiments.comparison.services import sources
from experiments.datasets.access import visible_datasets
from experiments.models import Blob
from experiments.models.comparison import ModelOutputs
from screening.evaluation import files
from screening.evaluation.matching import key_of, name_of, refuse_repeats
from screening.findings import Finding, InputError
from screening.formats import InputFile
from screening.formats.plain_tables import PlainTable, read_table
from screening.remarks import listing

_MOST_EXPERIMENTS = 200


@dataclass(frozen=True)
class Read:
    """`rows` is by experiment code, and empty where the file is refused."""

    rows: dict[str, files.Rows] = field(default_factory=dict)
    findings: Sequence[Finding] = ()


def read(outputs: ModelOutputs) -> Read:
    try:
        file = InputFile(outputs.name, Blob.load(outputs.blob_id))
        table = read_table(file, outputs.options.get("sheet"))
        rows = files.read_outputs(table, _column(table, outputs))
        by_experiment = _by_experiment(rows, outputs)
        for own in by_experiment.values():
            refuse_repeats(own)
    except InputError as error:
        return Read(findings=error.findings)
    return Read(by_experiment)


def _column(table: PlainTable, outputs: ModelOutputs) -> int:
    columns, named = files.model_columns(table), outputs.options.get("column")
    if len(columns) == 1 and not named:
        return next(iter(columns.values()))
    return files.model_column(table, named or outputs.model.name)


def _by_experiment(rows: files.Rows, outputs: ModelOutputs) -> dict[str, files.Rows]:
    given = outputs.options.get("experiment")
    rows = [row for row in rows if row["output"] is not None]
    if not rows:
        raise InputError(
            _error("no-outputs", "The model's column holds no numbers.", None, outputs)
        )
    named = sorted({row["experiment"] for row in rows if row.get("experiment")})
    if given and any(code.casefold() != given.casefold() for code in named):
        message = f"The file was sent for {given}, but its rows name {listing(named)}."
        raise InputError(_error("other-experiment", message, "Leave that field empty.", outputs))
    unnamed = not given and not all(row.get("experiment") for row in rows)
    homes = _homes(outputs) if unnamed else {}
    spelling: dict[str, str] = {}
    parts: dict[str, files.Rows] = {}
    for row in rows:
        code = row.get("experiment") or given or _home_of(row, homes, outputs)
        code = spelling.setdefault(code.casefold(), code)
        parts.setdefault(code, []).append(row | {"experiment": code})
    if len(parts) > _MOST_EXPERIMENTS:
        message = f"The rows name {len(parts):,} experiments: {listing(list(parts))}."
        fix = "Check that the experiment column holds their codes."
        raise InputError(_error("too-many-experiments", message, fix, outputs))
    return parts


def _homes(outputs: ModelOutputs) -> dict[str, set[str]]:
    """The published experiments that each PVS name occurs in, as far as the sender may know."""
    published = visible_datasets(outputs.sent_by).filter(campaign=outputs.model.campaign)
    homes: dict[str, set[str]] = {}
    for dataset in sources.current(published.exclude(experiment=None)):
        for clip in sources.source_of(dataset).stimuli:
            homes.setdefault(key_of(clip, ["pvs"])[0], set()).add(dataset.code)
    return homes


def _home_of(row: Mapping[str, str], homes: dict[str, set[str]], outputs: ModelOutputs) -> str:
    """By the PVS's name: that of one published clip, or one like the plan's xyz_src1_hrc7."""
    (name,) = key_of(row, ["pvs"])
    found = homes.get(name, set())
    if len(found) == 1:
        return next(iter(found))
    code, numbered, _ = name.rpartition("_src")
    if numbered and code and not found:
        return code.upper()
    message = f"Nothing says which experiment {name_of(row) or 'this row'} belongs to."
    fix = "Name the experiment when you send the file, or add an experiment column."
    raise InputError(_error("no-experiment", message, fix, outputs, int(row["row"])))


def _error(
    code: str, message: str, fix: str | None, outputs: ModelOutputs, row: int | None = None
) -> Finding:
    return Finding(code, "error", message, fix, outputs.name, row=row)
