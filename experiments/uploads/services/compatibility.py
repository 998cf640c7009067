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
    design = design_of(experiment)
    said = matching.check_against(design.stimuli, design.training, votes, experiment.settings)
    return said + matching.confusions(design.stimuli, votes)


def check_against_other_uploads(
    upload: Upload, others: Sequence[Upload], held: Votes
) -> list[Finding]:
    """`held` are the votes of the `others`."""
    findings = _other_experiment(upload, others)
    if others:
        findings += _dimensions(held, upload.votes) + _clip_names(held, upload.votes)
        if upload.clash != Clash.CORRECTION or upload.votes.order is None:
            findings += _order(held, upload.votes)
    return findings


def check_merged(experiment: Experiment, votes: Votes) -> list[Finding]:
    """The held votes with an upload's laid over them."""
    if len(votes) > limits.VOTES:
        message = f"The experiment would hold more than {limits.VOTES:,} votes."
        return [Finding("too-large", "error", message, "Split it into several experiments.")]
    return matching.confusions(design_of(experiment).stimuli, votes)


def _other_experiment(upload: Upload, others: Sequence[Upload]) -> list[Finding]:
    """Each experiment numbers its SRCs and HRCs afresh, so a wrong file would match unnoticed."""
    named, code = upload.votes.experiment, upload.experiment.code
    if not named or named.casefold() == code.casefold():
        return []
    earlier = next(filter(None, (other.votes.experiment for other in others)), named)
    if earlier.casefold() == named.casefold():
        message = f"The file says that it is experiment {named}; this is {code}."
        fix = "If it is the wrong file, withdraw it."
        return [Finding("other-experiment", "warning", message, fix)]
    message = f"The file says that it is experiment {named}, and the votes held are {earlier}'s."
    fix = "Withdraw the wrong file, or say that both are of this experiment."
    pooled = Choice("They are one experiment", {"column": ["experiment="]})
    return [Finding("several-experiments", "error", message, fix, choices=(pooled,))]


def _dimensions(held: Votes, new: Votes) -> list[Finding]:
    if bool(held.dimensions) == bool(new.dimensions):
        return []
    if held.dimensions:
        message = f"The votes held rate {listing(held.dimensions)}; this file names no dimension."
        fix = "Add a column for the dimension."
    else:
        message = f"This file rates {listing(new.dimensions)}; the votes held name no dimension."
        fix = "Withdraw the earlier uploads, and send them with a column for the dimension."
    return [Finding("files-differ", "error", message, fix)]


def _order(held: Votes, new: Votes) -> list[Finding]:
    """Once one upload states the order, the analysis cannot see that another does not."""
    if (held.order is None) == (new.order is None):
        return []
    which = "This file does" if new.order is None else "The earlier uploads do"
    message = f"{which} not say which clip came first, so the reference is assumed to be first."
    fix = "Add an order column with reference-first or reference-second, and send a correction."
    return [Finding("order-unstated", "warning", message, fix)]


def _clip_names(held: Votes, new: Votes) -> list[Finding]:
    """Clips are pooled by SRC and HRC, which is sound only while their names do not object."""
    known = {(clip.pvs, ids) for clip in held.stimuli if (ids := condition(clip))}
    names, conditions = {name for name, _ in known}, {ids for _, ids in known}
    matched = [
        clip
        for clip in new.stimuli
        if (ids := condition(clip)) in conditions and (clip.pvs, ids) not in known
    ]
    if crossed := [clip for clip in matched if clip.pvs in names]:
        message = (
            f"The votes held have other SRCs or HRCs for {count(len(crossed), 'PVS')} of this "
            f"file: {listing([matching.described(clip) for clip in crossed])}."
        )
        fix = "Say which to go by. If an earlier upload is wrong, withdraw that one first."
        choices = (
            Choice("Match by SRC and HRC", {"column": ["pvs="]}),
            Choice("Match by the names", {"column": ["src=", "hrc="]}),
        )
        return [Finding("pvs-contradicted", "error", message, fix, choices=choices)]
    if not matched:
        return []
    message = (
        f"Matched by SRC and HRC, and listed under the names sent earlier: "
        f"{listing([clip.pvs for clip in matched])}."
    )
    return [Finding("pvs-renamed", "info", message)]
