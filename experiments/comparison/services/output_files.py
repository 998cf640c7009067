"""Reading a file of one model's outputs into rows by experiment."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from experiments.comparison.services import sources
from experiments.datasets.access import visible_datasets
from experiments.models import Blob
from experiments.models.comparison import ModelOutputs
from screening.evaluation import files
from screening.evaluation.far_outputs import implausible_findings, implausible_values
from screening.evaluation.judging import by_dimension
from screening.evaluation.matching import key_of, name_of, refuse_repeats
from screening.findings import Finding, InputError
from screening.formats import InputFile
from screening.formats.plain_tables import PlainTable, read_table
from screening.remarks import listing

_MOST_EXPERIMENTS = 200


@dataclass(frozen=True)
class OutputsReading:
    """What came of reading a file of outputs.

    Attributes:
        rows: The rows that have an output, by experiment code. Empty where the file is refused.
        findings: Why it is refused, or what is doubtful in it.
    """

    rows: dict[str, files.Rows] = field(default_factory=dict)
    findings: Sequence[Finding] = ()


def read(outputs: ModelOutputs) -> OutputsReading:
    """Read a stored file with the options that it was sent with. Bad input gives findings."""
    try:
        file = InputFile(outputs.name, Blob.load(outputs.blob_id))
        table = read_table(file, outputs.options.get("sheet"))
        rows = files.read_outputs(table, _column(table, outputs))
        by_experiment = _by_experiment(rows, outputs)
        for experiment_rows in by_experiment.values():
            refuse_repeats(experiment_rows)
    except InputError as error:
        return OutputsReading(findings=error.findings)
    return OutputsReading(by_experiment)


def counting(
    outputs: ModelOutputs, rows: Mapping[str, files.Rows], replaced: Collection[str]
) -> OutputsReading:
    """Of the `rows` that were read from a file, those that count, with a warning on absurd values.

    The values are tried within each experiment, as its evaluation does, and over the whole file.
    The experiments that a newer file has `replaced`, given by casefolded code, draw no warning.
    """
    missing = set(map(float, outputs.options.get("missing", ())))
    kept = {
        code: [row for row in own if row["output"] not in missing] for code, own in rows.items()
    }
    in_use = [own for code, own in kept.items() if code.casefold() not in replaced]
    whole = [row for own in in_use for row in own]
    values = {
        value
        for part in (whole, *in_use)
        for of_dimension in by_dimension(part).values()
        for value in implausible_values(of_dimension)
    }
    return OutputsReading(kept, implausible_findings(outputs.model.name, whole, values))


def _column(table: PlainTable, outputs: ModelOutputs) -> int:
    """The index of the outputs' column: the one named, else the only one, else the model's name."""
    columns, named = files.model_columns(table), outputs.options.get("column")
    if len(columns) == 1 and not named:
        return next(iter(columns.values()))
    return files.model_column(table, named or outputs.model.name)


def _by_experiment(rows: files.Rows, outputs: ModelOutputs) -> dict[str, files.Rows]:
    """Group the rows that have an output by experiment code, whatever its case.

    A row's experiment is the one that it names, else the one that the file was sent for, else the
    one that its PVS name points to.
    """
    sent_for = outputs.options.get("experiment")
    rows = [row for row in rows if row["output"] is not None]
    if not rows:
        raise InputError(
            _error("no-outputs", "The model's column holds no numbers.", None, outputs)
        )
    named = sorted({row["experiment"] for row in rows if row.get("experiment")})
    if sent_for and any(code.casefold() != sent_for.casefold() for code in named):
        message = f"The file was sent for {sent_for}, but its rows name {listing(named)}."
        raise InputError(_error("other-experiment", message, "Leave that field empty.", outputs))
    needs_lookup = not sent_for and not all(row.get("experiment") for row in rows)
    by_pvs = _experiments_by_pvs(outputs) if needs_lookup else {}
    spelling: dict[str, str] = {}
    parts: dict[str, files.Rows] = {}
    for row in rows:
        code = row.get("experiment") or sent_for or _experiment_of(row, by_pvs, outputs)
        code = spelling.setdefault(code.casefold(), code)
        parts.setdefault(code, []).append(row | {"experiment": code})
    if len(parts) > _MOST_EXPERIMENTS:
        message = f"The rows name {len(parts):,} experiments: {listing(list(parts))}."
        fix = "Check that the experiment column holds their codes."
        raise InputError(_error("too-many-experiments", message, fix, outputs))
    return parts


def _experiments_by_pvs(outputs: ModelOutputs) -> dict[str, set[str]]:
    """The published experiments that each PVS name occurs in, as far as the sender may know."""
    published = visible_datasets(outputs.sent_by).filter(campaign=outputs.model.campaign)
    by_pvs: dict[str, set[str]] = {}
    for dataset in sources.current(published.exclude(experiment=None)):
        for clip in sources.source_of(dataset).stimuli:
            by_pvs.setdefault(key_of(clip, ["pvs"])[0], set()).add(dataset.code)
    return by_pvs


def _experiment_of(
    row: Mapping[str, str], by_pvs: dict[str, set[str]], outputs: ModelOutputs
) -> str:
    """The code of a row's experiment, from its PVS name. Raises InputError if that does not tell.

    The name must occur in exactly one published experiment, or else in none and be like the plan's
    xyz_src1_hrc7.
    """
    (name,) = key_of(row, ["pvs"])
    found = by_pvs.get(name, set())
    if len(found) == 1:
        return next(iter(found))
    code, separator, _ = name.rpartition("_src")
    if separator and code and not found:
        return code.upper()
    message = f"Nothing says which experiment {name_of(row) or 'this row'} belongs to."
    fix = "Name the experiment when you send the file, or add an experiment column."
    raise InputError(_error("no-experiment", message, fix, outputs, int(row["row"])))


def _error(
    code: str, message: str, fix: str | None, outputs: ModelOutputs, row: int | None = None
) -> Finding:
    return Finding(code, "error", message, fix, outputs.name, row=row)
