"""From the columns that a lab picks in its sheet to the options that state that reading.

The lab says who voted, what was shown and where the votes are. The layout follows from that.
"""

from collections.abc import Iterable, Mapping
from typing import Any

from experiments.common.errors import Invalid
from screening.formats.containers.grid import column_letters
from screening.formats.factor_columns import is_of_design

Json = dict[str, Any]
# A role for each column of a preview, by the column's number.
Roles = Mapping[int, str]

# Part of what was shown. Whether that is the PVS, the SRC or an HRC depends on the other parts.
SHOWN = "shown"
WHAT = (SHOWN, "pvs", "src", "hrc")
ASKED = ("subject", *WHAT, "vote")
# These stand in for a column of votes, and occur only with a row per vote.
_OUTCOMES = ("winner", "reference-mark", "test-mark")
_PAIRS = ("first", "second", "first-hrc", "second-hrc")
_ABOUT_ROLES = ("column-unclear", "layout-unclear", "repeats-unclear")
_WIDE_ROLES = frozenset(("vote", "ignore"))


def starting_roles(preview: Json, earlier: Json, findings: Iterable[Json]) -> dict[int, str]:
    """The roles that picking starts from: those of the `preview`, as it was read.

    Where the `findings` ask which column is what, and the `earlier` options name none, the three
    questions start unanswered. A lab that likes no reading on offer then need not undo one first.
    """
    roles = _as_read(preview)
    asked = any(one["severity"] == "error" and one["code"] in _ABOUT_ROLES for one in findings)
    if asked and not earlier.get("column"):
        return {at: "ignore" if role in ASKED else role for at, role in roles.items()}
    return roles


def with_run(before: Roles, after: Roles, run: range) -> dict[int, str]:
    """`after`, with the votes in the columns of `run`. What differs from `before` is left alone."""
    untouched = [at for at, role in after.items() if role == before[at]]
    outside = {at: "ignore" for at in untouched if after[at] == "vote"}
    return {**after, **outside, **{at: "vote" for at in untouched if at in run}}


def options_for(
    preview: Json, earlier: Json, before: Roles, after: Roles, run: range | None, layout: str
) -> Json:
    """The options `layout` and `column` of the reading that a lab has picked.

    Args:
        preview: The sheet's excerpt, as the last reading stored it.
        earlier: The options of that reading.
        before: The `starting_roles`.
        after: The roles that the lab left.
        run: The numbers of the columns that hold votes, for those that the preview leaves out.
            With None, those are read as they were.
        layout: The layout if the lab names one, or "".

    Raises:
        Invalid: No column holds the votes, or several say who voted.
    """
    statements = earlier.get("column", [])
    if after == before and run is None:
        return {"layout": layout or earlier.get("layout"), "column": statements}
    roles = _with_one_subject(before, _with_clips_named(after))
    unseen = sorted(set(range(1, preview["width"] + 1)) - set(roles)) if run else []
    votes = len(_holding(roles, "vote")) + sum(at in (run or ()) for at in unseen)
    if not votes and not _holding(roles, *_OUTCOMES):
        raise Invalid(columns="Pick the columns that hold the votes.")
    layout = layout or _layout(preview, roles, votes)
    stated = _to_state(preview, before, roles, layout)
    if run and layout != "vote-rows":
        stated |= dict.fromkeys(unseen, "ignore")
    stated |= {at: "vote" for at in unseen if at in (run or ())}
    names = {column["number"]: column["name"] for column in preview["columns"]}
    new = [f"{stated[at]}={names.get(at) or _by_letter(at)}" for at in sorted(stated)]
    kept = _still_standing(statements, preview, before, roles, stated)
    return {"layout": layout, "column": list(dict.fromkeys(kept + new + _denials(roles, layout)))}


def _as_read(preview: Json) -> dict[int, str]:
    return {column["number"]: column["role"] for column in preview.get("columns", [])}


def _holding(roles: Roles, *wanted: str) -> list[int]:
    return [at for at in sorted(roles) if roles[at] in wanted]


def _by_letter(number: int) -> str:
    return f"@{column_letters(number - 1)}"


def _with_clips_named(roles: Roles) -> Roles:
    """Settle `SHOWN`: one column is the PVS; of several, the first is the SRC and the rest HRC."""
    shown = _holding(roles, SHOWN)
    if not shown or _holding(roles, "src"):
        return {**roles, **dict.fromkeys(shown, "hrc")}
    if _holding(roles, *_PAIRS, "winner"):
        return {**roles, **dict.fromkeys(shown, "hrc"), shown[0]: "src"}
    first, *others = _holding(roles, SHOWN, "pvs") + _holding(roles, "hrc")
    return {**roles, first: "src" if others else "pvs", **dict.fromkeys(others, "hrc")}


def _with_one_subject(before: Roles, roles: Roles) -> Roles:
    """A column newly picked for who voted takes the place of the one before."""
    picked = [at for at in _holding(roles, "subject") if before[at] != "subject"]
    if len(picked) > 1:
        raise Invalid(columns="Pick only one column for who voted.")
    displaced = set(_holding(roles, "subject")) - set(picked) if picked else set()
    return {**roles, **dict.fromkeys(displaced, "ignore")}


def _layout(preview: Json, roles: Roles, votes: int) -> str:
    if votes < 2 or _holding(roles, *_OUTCOMES):
        return "vote-rows"
    who, what = _holding(roles, "subject"), _holding(roles, *WHAT, *_PAIRS)
    if bool(who) != bool(what):
        return "subject-rows" if who else "subject-columns"
    # With both or neither, a row per subject is possible too: beside an SRC, or in a bare matrix.
    as_read = _as_read(preview)
    same = (who, what) == (_holding(as_read, "subject"), _holding(as_read, *WHAT, *_PAIRS))
    if same and preview["layout"] == "subject-rows":
        return "subject-rows"
    return "vote-rows" if who else "subject-columns"


def _to_state(preview: Json, before: Roles, roles: Roles, layout: str) -> dict[int, str]:
    """The columns to name in the options, with their roles."""
    changed = {at: role for at, role in roles.items() if role != before[at]}
    # Several columns may share a role, and naming one of them would drop the others.
    stated = changed | {at: roles[at] for at in _holding(roles, *{*changed.values()} - _WIDE_ROLES)}
    stated |= {at: roles[at] for at in _holding(roles, "subject", *WHAT)}
    if layout == "vote-rows":
        return stated | dict.fromkeys(_holding(roles, "vote"), "vote")
    # In a wide table the stated votes join those detected. While the table is read as before, only
    # the changes are named, as the upload's other files may have other subjects.
    if layout == preview["layout"] and before == _as_read(preview):
        return stated
    # Saying that a column is ignored would also keep it from being a factor.
    describing = {
        column["number"]
        for column in preview["columns"]
        if column.get("factor") or is_of_design(column["heading"])
    }
    unused = [at for at in _holding(roles, "ignore") if at not in describing]
    return stated | {at: roles[at] for at in (*_holding(roles, "vote"), *unused)}


def _still_standing(
    statements: list[str], preview: Json, before: Roles, roles: Roles, stated: Roles
) -> list[str]:
    """The earlier statements about columns and header rows that the new ones do not overrule."""
    overruled = {
        name
        for column in preview["columns"]
        if column["number"] in stated
        for name in (column["name"], column["heading"], _by_letter(column["number"]))
    } | {*map(_by_letter, stated)}
    allowed = {"subject", *roles.values()}
    if _holding(roles, *WHAT) != _holding(before, *WHAT):
        allowed |= {*WHAT}
    parts = [(one, *map(str.strip, one.split("=", 1))) for one in statements]
    return [
        one for one, role, name in parts if (name not in overruled if name else role not in allowed)
    ]


def _denials(roles: Roles, layout: str) -> list[str]:
    """Keep the reader from filling a role that the lab has left empty."""
    denials = []
    if layout == "vote-rows" and not _holding(roles, "subject"):
        denials.append("subject=")
    if _holding(roles, "src", "hrc") and not _holding(roles, "pvs"):
        denials.append("pvs=")
    return denials
