"""The exports of the tools that labs use. Their formats say what the lab would otherwise say."""

import re

import numpy as np

from screening.findings import Choice
from screening.formats import headings as names
from screening.formats.containers.files import base_name
from screening.formats.containers.vote_lists import entries
from screening.formats.detect.layout import STIMULUS_ROLES
from screening.formats.detect.table import Table
from screening.formats.keys import group
from screening.formats.words import squeezed

_AVRATE_FIELDS = "user_registered user_done ww wh wz pi start_timestamp quality_meta"
_BOOKKEEPING = {
    "hitid assignmentid workerid": "hittypeid reward maxassignments numberofsimilarhits hitid "
    "assignmentid assignmentdurationinseconds worktimeinseconds lifetimeapprovalrate "
    "last30daysapprovalrate last7daysapprovalrate autoapprovaldelayinseconds lifetimeinseconds",
    "responseid startdate enddate": "status progress durationinseconds finished locationlatitude "
    "locationlongitude",
    "id starttime completiontime": "email name totalpoints",
    "id submitdate lastpage": "lastpage seed interviewtime",
}
Columns = dict[str, int]


def apply_known_export(table: Table) -> bool:
    """Return whether the table is a tool's export."""
    at = {squeezed(one): n for n, one in reversed([*enumerate(table.headings[:2000])])}
    before = len(table.stated)
    for signature, unused in _BOOKKEEPING.items():
        if {*signature.split()} <= at.keys():
            _state(table, subject=at["workerid" if "workerid" in at else signature.split()[0]])
            table.stated |= {at[one]: "ignore" for one in unused.split() if one in at}
    for tool in (_avrate, _webmushra, _crowd_toolkit, _jspsych, _forms):
        tool(table, at)
    return len(table.stated) > before


def _state(table: Table, **columns: int | list[int]) -> None:
    """Give columns their roles, unless the lab has spoken of those roles."""
    said = {role for role, _ in table.sheet.options.roles()}
    said |= {*STIMULUS_ROLES} if said & {*STIMULUS_ROLES} else set()
    for role, own in columns.items():
        table.stated |= dict.fromkeys(np.ravel(own).tolist() * (role not in said), role)


def _unlisted(table: Table, column: int) -> list[str]:
    """The clips' names, where a tool writes ['./videos/a.mkv']. Of two, the second is judged."""
    texts = table.grid.decode(table.codes(column))
    last = {text: base_name(entries(text)[-1]) for text in {*texts} if re.match(r"\[.+\]", text)}
    last = last if len({*last.values()}) == len(last) else {text: text for text in last}
    return [last.get(text, text) for text in texts]


def _avrate(table: Table, at: Columns) -> None:
    """avrateNG and AVrateVoyager write a row per form field, the hidden ones included."""
    clip = at.get("stimulifile", at.get("videoname"))
    if clip is not None and {"userid", "ratingtype", "rating"} <= at.keys():
        _state(table, subject=at["userid"], pvs=clip, vote=at["rating"])
        table.write(clip, _unlisted(table, clip))
        table.leave_out(table.where(at["ratingtype"], _AVRATE_FIELDS.split()), "filtered")


def _webmushra(table: Table, at: Columns) -> None:
    pages = ("ratingstimulus", "ratingscore"), ("stimuli", "stimulirating")
    for hrc, vote in (*pages, ("ratingnonreference", "ratingnonreferencescore")):
        if not {"sessiontestid", "trialid", hrc, vote} <= at.keys():
            continue
        _state(table, src=at["trialid"], hrc=at[hrc], vote=at[vote])
        if "sessionuuid" in at:
            _state(table, subject=at["sessionuuid"])
        elif "subject" not in map(names.role_of, table.headings):
            # Early versions name no one. A session has ended when a stimulus comes again, or
            # the answers to the questionnaire, which stand before the trial, change.
            shown, _ = group(map(table.codes, (at["trialid"], at[hrc])), len(table.body))
            answers, _ = group(
                map(table.codes, range(at["sessiontestid"], at["trialid"])), len(shown)
            )
            latest, sessions = dict[int, int](), [1]
            for one, changed in zip(shown.tolist(), np.diff(answers, prepend=0), strict=True):
                sessions.append(sessions[-1] + bool(changed or latest.get(one) == sessions[-1]))
                latest[one] = sessions[-1]
            _state(table, subject=table.append("Listener", [*map(str, sessions[1:])]))


def _crowd_toolkit(table: Table, at: Columns) -> None:
    """Microsoft's P.910 and P.808 toolkits. A batch hides a trap and a gold clip in its slots."""
    if {"fileurl", "shortfilename", "vote1"} <= at.keys():
        say_slots(table, at["vote1"])
    slots = [one for one in at if re.fullmatch(r"answerq\d+", one) and f"{one}url" in at]
    checks = [at[one] for one in at if re.fullmatch(r"input(tp(clip|url)?|gold(clips?|url))", one)]
    if slots:
        _state(table, vote=[at[one] for one in slots], pvs=[at[f"{one}url"] for one in slots])
    for one in slots if checks and ("training", "") not in table.sheet.options.roles() else ():
        checked = (table.block(table.body, checks) == table.codes(at[f"{one}url"])[:, None]).any(1)
        votes = table.grid.decode(table.codes(at[one]) * ~checked)
        table.write(at[one], votes)


def say_slots(table: Table, column: int) -> None:
    message = "The vote columns hold each PVS's first vote, second vote and so on, not one person "
    message += "each. The scores are right, but the subjects cannot be screened or counted."
    fix = "To screen the subjects, send the votes with the subjects' ids."
    table.note("columns-are-slots", "warning", message, fix, column=column)


def _jspsych(table: Table, at: Columns) -> None:
    """A row per screen. The vote is given on the clip's screen, or on the next."""
    vote = at.get("response", at.get("buttonpressed"))
    if vote is None or not {"trialtype", "trialindex", "timeelapsed", "stimulus"} <= at.keys():
        return
    screens = table.grid.decode(table.codes(at["trialtype"]))
    clips = _unlisted(table, at["stimulus"])
    shown = np.array([one.startswith(("video", "image", "audio")) for one in screens])
    answered = ~np.isnan(table.sheet.values[table.codes(vote)])
    if not (shown & answered).any():
        shown, clips = np.roll(shown, 1), clips[-1:] + clips[:-1]
    if not (shown & answered).any() or table.sheet.options.where:
        return
    _state(table, pvs=at["stimulus"], vote=vote, ignore=at["trialtype"])
    table.write(at["stimulus"], clips)
    buttons = "button" in screens[int(np.argmax(shown & answered))]
    table.leave_out(~shown, "filtered")
    scale = table.sheet.settings.scale
    if buttons and not table.sheet.options.label and not scale.continuous:
        steps = np.arange(scale.low, scale.high + 1)[:20].tolist()
        up, down = ([f"{n}={s:g}" for n, s in enumerate(own)] for own in (steps, steps[::-1]))
        table.read_with({"label": up})
        message = "jsPsych records the button's position, from 0. The first button was read as "
        message += f"{scale.low:g}, and the last as {scale.high:g}."
        turned = [Choice(f"The first button is {scale.high:g}", {"label": down})]
        table.note("choice-assumed", "warning", message, "Check their order.", choices=turned)


def _forms(table: Table, at: Columns) -> None:
    if {"responseid", "distributionchannel"} <= at.keys():  # Qualtrics
        table.leave_out(table.where(at["distributionchannel"], ["preview"]), "filtered")
    if at.get("timestamp") == 0 and at.get("score", 9) < 3 < len(at) - 3:  # a Google quiz's points
        table.stated[at["score"]] = "ignore"
