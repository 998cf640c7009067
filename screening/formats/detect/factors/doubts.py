"""The other things that a column beside the PVS may be."""

from collections.abc import Iterator
from dataclasses import replace

from screening.formats import headings as names
from screening.formats.detect import cues
from screening.formats.detect.factors.assigning import assigned
from screening.formats.detect.factors.evidence import SIGNIFICANT, places
from screening.formats.detect.layout import STIMULUS_ROLES
from screening.formats.detect.proposal import MENTION, SURE, WARN, Doubt, Proposal
from screening.formats.detect.table import quoted
from screening.formats.detect.trial import SHOWN, Trial
from screening.formats.vocabulary import DEMOGRAPHICS
from screening.remarks import listing


def repeats_doubt(seeded: Proposal, kept: list[int], at: int, lead: float) -> Doubt:
    columns, table = seeded.columns, seeded.columns.table
    column, others = columns[at], [one for one in kept if one != at]
    without, answers = assigned(seeded, others), []
    for source in (None, at, *seeded.held_by("pvs")):
        split = assigned(seeded, sorted({*kept, at}), source)
        role = next(role for role, own in split.roles.items() if at in own)
        answers.append((f"Different PVSs: {column.title} names the {role.upper()}", split))
    who = seeded.held_by("subject")
    key = [*who, *seeded.held_by("lab", *SHOWN), *others]
    parts = places(seeded, [*key, at]) > 1.1 * places(seeded, key)
    repeats = (f"{column.title} tells repeats apart", without.giving("repeat", at))
    repeats = repeats if parts else (f"Ignore {column.title}", without.giving("ignore", at))
    answers.insert(1 if at in kept else 0, repeats)
    if not seeded.held_by("dimension") and column.levels <= 12:
        answers.append((f"{column.title} names dimensions", without.giving("dimension", at)))
    for text in column.texts if column.levels <= 4 else ():
        only = {**seeded.stating, "where": [f"{table.address(at)}={text}"]}
        answers.append((f"Only {quoted(text)}", replace(without, stating=only)))
    if not seeded.held_by("lab"):
        answers.append((f"{column.title} tells subjects apart", without.giving("lab", at)))
    levels = listing([quoted(text) for text in column.texts])
    same = "PVS and subject" if parts and who else "PVS"
    message = f"Rows that name the same {same} differ in {column.title} ({levels}). "
    taken = "different PVSs" if at in kept else "repeats, and averaged" if parts else "one PVS"
    lead = min(lead, WARN)
    message += "What are they?" if lead < SURE else f"They were read as {taken}."
    return Doubt("repeats-unclear", message, lead, answers, at)


def between_subjects(whole: Proposal, seeded: Proposal, kept: list[int]) -> Iterator[Doubt]:
    """A condition may differ between groups of subjects, who then must not be pooled."""
    columns, who = whole.columns, whole.held_by("subject")
    if not who or not whole.held_by(*STIMULUS_ROLES) or whole.held_by("first", "winner"):
        return
    for at in whole.unused(30):
        column = columns[at]
        personal = names.mentions(column.heading, DEMOGRAPHICS) or column.dates
        groups = 1 < column.levels <= min(columns.size(who) / 2, 6) and column.filled > 0.9
        if personal or not groups or not columns.determine(who, at):
            continue
        trial = Trial.of(whole)
        if not len(trial.row) or trial.split_by(column.codes).what.max() < 1.5 * trial.what.max():
            continue
        differ = trial.explained_by(column.codes, trial.value) > SIGNIFICANT
        if differ or cues.as_stimulus(columns, at) > 0 or names.names_an_occasion(column.heading):
            message = f"The subjects fall into groups by {column.title} "
            message += f"({listing([quoted(text) for text in column.texts])}), "
            message += f"{'which vote differently, but' if differ else 'which'} were pooled."
            answers = [
                (f"{column.title} is a condition", assigned(seeded, [*kept, at])),
                (f"{column.title} names labs", whole.giving("lab", at)),
            ]
            pooled = (f"Ignore {column.title}", whole.giving("ignore", at))
            yield Doubt(
                "column-unclear", message, WARN if differ else MENTION, [pooled, *answers], at
            )
