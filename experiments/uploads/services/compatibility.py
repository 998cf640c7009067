"""Whether votes belong in an experiment: by its design, and beside the uploads that it holds."""

from collections.abc import Sequence

from experiments.models import Clash, Experiment, Upload
from experiments.planning.services.facts import design_of
from screening.findings import Choice, Finding
from screening.formats import limits
from screening.ids import condition
from screening.planning import matching
from screening.remarks import count, listing
from screening.votes import Votes


def check_against_design(experiment: Experiment, votes: Votes) -> list[Finding]:
    """The findings from comparing the clips of `votes` with the experiment's design."""
    design = design_of(experiment)
    findings = matching.check_against(design.stimuli, design.training, votes, experiment.settings)
    return findings + matching.confusions(design.stimuli, votes)


def check_against_other_uploads(
    upload: Upload, others: Sequence[Upload], held: Votes
) -> list[Finding]:
    """The findings from comparing an upload's experiment id, dimensions, clips and order.

    Args:
        upload: The new upload, with its `votes` read.
        others: The uploads that count beside it.
        held: The merged votes of `others`.
    """
    findings = _check_experiment_id(upload, others)
    if others:
        findings += _check_dimensions(held, upload.votes) + _check_clip_names(held, upload.votes)
        if upload.clash != Clash.CORRECTION or upload.votes.order is None:
            findings += _check_order(held, upload.votes)
    return findings


def check_merged(experiment: Experiment, votes: Votes) -> list[Finding]:
    """The errors in `votes`, which are the held votes merged with an upload's.

    They may be too many, or have two clips of one subject that are one PVS of the design.
    """
    if len(votes) > limits.VOTES:
        message = f"The experiment would hold more than {limits.VOTES:,} votes."
        return [Finding("too-large", "error", message, "Split it into several experiments.")]
    return matching.confusions(design_of(experiment).stimuli, votes)


def _check_experiment_id(upload: Upload, others: Sequence[Upload]) -> list[Finding]:
    """A warning if the file names another experiment; a question if earlier files disagree too.

    Each experiment numbers its SRCs and HRCs afresh, so a wrong file would match unnoticed.
    """
    named, code = upload.votes.experiment, upload.experiment.code
    if not named or named.casefold() == code.casefold():
        return []
    earlier = next((other.votes.experiment for other in others if other.votes.experiment), named)
    if earlier.casefold() == named.casefold():
        if upload.experiment.campaign.is_private:
            return []
        message = f"The file says that it is experiment {named}; this is {code}."
        fix = "If it is the wrong file, withdraw it."
        return [Finding("other-experiment", "warning", message, fix)]
    message = f"The file says that it is experiment {named}, and the votes held are {earlier}'s."
    fix = "Withdraw the wrong file, or say that both are of this experiment."
    pooled = Choice("They are one experiment", {"column": ["experiment="]})
    return [Finding("several-experiments", "error", message, fix, choices=(pooled,))]


def _check_dimensions(held: Votes, new: Votes) -> list[Finding]:
    """An error if only one of the two names dimensions."""
    if bool(held.dimensions) == bool(new.dimensions):
        return []
    if held.dimensions:
        message = f"The votes held rate {listing(held.dimensions)}; this file names no dimension."
        fix = "Add a column for the dimension."
    else:
        message = f"This file rates {listing(new.dimensions)}; the votes held name no dimension."
        fix = "Withdraw the earlier uploads, and send them with a column for the dimension."
    return [Finding("files-differ", "error", message, fix)]


def _check_order(held: Votes, new: Votes) -> list[Finding]:
    """A warning if only one of the two says which clip came first.

    Once one upload states the order, the analysis cannot see that another does not.
    """
    if (held.order is None) == (new.order is None):
        return []
    which = "This file does" if new.order is None else "The earlier uploads do"
    message = f"{which} not say which clip came first, so the reference is assumed to be first."
    fix = "Add an order column with reference-first or reference-second, and send a correction."
    return [Finding("order-unstated", "warning", message, fix)]


def _check_clip_names(held: Votes, new: Votes) -> list[Finding]:
    """A finding about clips that have a held clip's SRC and HRC under another name.

    Clips are pooled by SRC and HRC. That is only noted, unless the new name is that of a
    different held clip: then the lab is asked which to go by.
    """
    known = {(clip.pvs, ids) for clip in held.stimuli if (ids := condition(clip))}
    names, conditions = {name for name, _ in known}, {ids for _, ids in known}
    same_condition = [clip for clip in new.stimuli if condition(clip) in conditions]
    renamed = [clip for clip in same_condition if (clip.pvs, condition(clip)) not in known]
    if contradicted := [clip for clip in renamed if clip.pvs in names]:
        message = (
            f"The votes held have other SRCs or HRCs for {count(len(contradicted), 'PVS')} of this "
            f"file: {listing([matching.described(clip) for clip in contradicted])}."
        )
        fix = "Say which to go by. If an earlier upload is wrong, withdraw that one first."
        choices = (
            Choice("Match by SRC and HRC", {"column": ["pvs="]}),
            Choice("Match by the names", {"column": ["src=", "hrc="]}),
        )
        return [Finding("pvs-contradicted", "error", message, fix, choices=choices)]
    if not renamed:
        return []
    message = (
        f"Matched by SRC and HRC, and listed under the names sent earlier: "
        f"{listing([clip.pvs for clip in renamed])}."
    )
    return [Finding("pvs-renamed", "info", message)]
