"""Rows that are no part of the test: training, and a crowd's checks."""

import re
from collections import Counter

import numpy as np

from screening.findings import Choice
from screening.formats import headings as names
from screening.formats.clip_names import is_training, looks_like_clip, training_among
from screening.formats.detect.table import Table, quoted
from screening.formats.vocabulary import NO, YES
from screening.remarks import count
from screening.votes import Mask

_TRAINING = {"training", "practice", "dummy", "warmup"}
_CHECKS = {"gold", "trap", "trapping", "attention"}
_NAMING = ("pvs", "src", "hrc", "repeat", "kind", "experiment")


def drop_training(table: Table) -> None:
    if "training" in table.denied:
        return
    roles = [table.stated.get(at) or names.role_of(one) for at, one in enumerate(table.headings)]
    for column in table.said("training") or [at for at, r in enumerate(roles) if r == "training"]:
        if table.codes(column).any():
            _by_flag(table, column)
            return
    named = _sections(table)
    for column, role in enumerate(roles[:80]):
        if role not in ("subject", "ignore"):
            named |= _by_name(table, column, role in _NAMING)
    if named.any():
        say_training(table, count(int(named.sum()), "row"), row=table.body[named][0])
        table.leave_out(named, "training")


def say_training(table: Table, how_many: str, **place: int) -> None:
    message = f"Left out as training or checks, going by their names: {how_many}."
    keep = [Choice("They belong to the test", {"column": ["training="]})]
    fix = "If they belong to the test, say so."
    table.note("training-by-name", "warning", message, fix, choices=keep, **place)


def _by_name(table: Table, column: int, naming: bool) -> Mask | bool:
    heading, most = table.headings[column], len(table.body)
    phase = names.mentions(heading, names.PHASES)
    if is_training(heading):  # a cell that only the practice loop fills
        rows = ~table.where(column, NO - {"0"})
        return rows & (5 * np.count_nonzero(rows) <= most)
    if not table.profile.text[column] and (len(table.sample) == most or not (naming or phase)):
        return False
    levels = table.levels(column, most if naming or most < 50_000 else 20)
    named = training_among(levels)
    if named and not phase:
        named = {text for text in named if naming or text.count(" ") < 2} - _trains(table, column)
    checks = {text for text in levels if text.casefold() in _CHECKS} if phase else set()
    if not named | checks or len(named) == len(levels):
        return False
    rows, checked = table.where(column, named), table.where(column, checks)
    rows &= phase or 2 * np.count_nonzero(rows) <= most
    return rows | checked & (5 * np.count_nonzero(checked) <= most)


def _trains(table: Table, column: int) -> set[str]:
    """The names of a scene called "train", which has as many rows as the other scenes have."""
    texts = table.grid.decode(table.codes(column)[:50_000])
    scene = {text: re.split(r"[\W\d_]", text.casefold())[0] for text in set(texts)}
    rows = Counter(map(scene.__getitem__, texts))
    is_scene = 2 * list(rows.values()).count(rows["train"]) > len(rows)
    return {text for text in scene if scene[text] == "train" and is_scene}


def _sections(table: Table) -> Mask:
    """The rows between a title such as "Training" and the next title or blank row."""
    found, body = np.zeros(len(table.body), np.bool_), table.body
    if len(body) > 5000 or len(table.headings) < 3:
        return found
    titles = np.count_nonzero(table.grid.cells[body], axis=1) == 1
    ends = np.flatnonzero(titles | (np.diff(body, prepend=body[0]) > 1))
    for at in np.flatnonzero(titles)[:50].tolist():
        later = ends[ends > at + 1]
        title = table.grid.texts[table.grid.cells[body[at]].max()]
        if is_training(title) and not looks_like_clip(title) and len(later):
            found[at : later[0]] = True
    return found


def _by_flag(table: Table, column: int) -> None:
    levels = table.levels(column, 1000)
    yes = {text for text in levels if text.casefold() in YES or is_training(text)}
    if odd := [text for text in levels if text not in yes and text.casefold() not in NO]:
        table.stop(
            "training-unclear",
            f"{table.title(column)} holds {quoted(odd[0])}, which is neither yes nor no.",
            "Write true or false, or ignore the column and filter the rows.",
            row=table.body[table.where(column, odd[:1])][0],
            column=column,
            choices=[table.assigning("Ignore the column", "ignore", column)],
        )
    table.leave_out(table.where(column, yes), "training")
