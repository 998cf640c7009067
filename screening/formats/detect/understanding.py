"""The steps from a sheet to its layout, in order."""

from screening.formats import headings as names
from screening.formats.detect import blocks, long_columns, repeats, roles, rows, vote_columns
from screening.formats.detect.footer import doubt_edge_rows, drop_footer
from screening.formats.detect.header import find_header
from screening.formats.detect.header_rows import describe_columns
from screening.formats.detect.header_texts import column_ids, id_row
from screening.formats.detect.layout import STIMULUS_ROLES, Layout
from screening.formats.detect.orientation import decide_kind, doubt_bare_matrix, mostly
from screening.formats.detect.sections import add_section_column
from screening.formats.keys import count_groups


def understand(layout: Layout) -> None:
    """Raises InputError where the sheet holds no votes, or a question comes first."""
    find_header(layout)
    _require_rows(layout)
    add_section_column(layout)
    rows.drop_repeated_headers(layout)
    roles.apply_stated(layout)
    blocks.find_below(layout)
    blocks.find_beside(layout)
    roles.apply_filters(layout)
    _require_rows(layout)
    drop_footer(layout)
    roles.blank_banners(layout)
    roles.assign_by_heading(layout)
    decide_kind(layout)
    if layout.kind == "vote-rows":
        long_columns.choose(layout)
    else:
        _wide(layout)
    if not layout.votes:
        _no_vote_column(layout)
    rows.fill_down(layout)
    rows.drop_training(layout)
    repeats.settle_kinds(layout)
    rows.drop_strays(layout)
    doubt_edge_rows(layout)
    _require_rows(layout)
    layout.mark(layout.body, "votes")
    rows.doubt_flags(layout)
    rows.doubt_statuses(layout)
    repeats.settle_experiments(layout)
    repeats.settle_repeats(layout)


def _require_rows(layout: Layout) -> None:
    if not len(layout.body):
        message = "The file holds no votes."
        if len(layout.marked("training")):
            message = "The file holds no votes but those of the training."
        layout.stop("no-votes", message, "Fill in the votes under the header, and save the file.")


def _wide(layout: Layout) -> None:
    if not layout.header:
        _refuse_notes(layout)
        _ask_if_long(layout)
    row = id_row(layout)
    ids = column_ids(layout, row)
    vote_columns.choose(layout, ids)
    if not layout.votes:
        return
    if len(layout.votes) == 1 and not ids[layout.votes[0]] and layout.kind == "subject-columns":
        layout.kind = "vote-rows"
        return
    describe_columns(layout, ids, row)
    doubt_bare_matrix(layout)


def _refuse_notes(layout: Layout) -> None:
    first = layout.levels(0)
    if mostly(lambda text: (":" in text or "=" in text) and not names.looks_like_clip(text), first):
        layout.stop("no-votes", "The file holds notes, not votes.", "Send the table of votes.")


def _ask_if_long(layout: Layout) -> None:
    """Without a header, a column whose names come again and again shows a row per vote."""
    keys = layout.held_by(*STIMULUS_ROLES)
    numeric = [at for at in layout.free() if layout.profile.numeric[at]]
    if not keys or layout.sheet.options.layout or len(numeric) > 4 or not numeric:
        return
    if 2 * count_groups(*map(layout.codes, keys)) > len(layout.body):
        return
    others = [at for at in layout.free() if layout.profile.filled[at]]
    votes = [at for at in reversed(numeric) if layout.profile.fits[at]] or numeric[-1:]
    choices = []
    for vote, subject in [(a, b) for a in votes for b in others if a != b][:6]:
        label = f"Subject in {layout.title(subject)}, vote in {layout.title(vote)}"
        choice = layout.assigning(label, "vote", vote, layout="vote-rows")
        choice.options["column"] += [f"subject={layout.address(subject)}"]
        choice.options["column"] += [f"pvs={layout.address(at)}" for at in layout.held_by("pvs")]
        choices.append(choice)
    if choices:
        message = "The file has no header, and seems to hold a row per vote. Which column is what?"
        layout.stop("column-unclear", message, "Say which, or add a header.", choices=choices)


def _no_vote_column(layout: Layout) -> None:
    message = "No column holds votes."
    fix = "Check that this is the table of votes, or say which columns hold them."
    scores = [at for at, one in enumerate(layout.headings) if {"mos", "dmos"} & {*names.words(one)}]
    if scores:
        message = "The table holds mean scores, but not the votes that they were made from."
        fix = "Screening needs each subject's own votes: send those."
    whole = [at for at in scores if layout.profile.votes[at] == layout.profile.filled[at] > 0]
    choices = [layout.assigning(f"{layout.title(at)} holds votes", "vote", at) for at in whole]
    continuous = layout.sheet.settings.scale.continuous
    layout.stop("no-votes", message, fix, choices=[] if continuous else choices)
