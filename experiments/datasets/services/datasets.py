"""A built release as a dataset: announcing it, making it public and withdrawing it."""

from collections.abc import Iterable
from datetime import datetime

from django.db.models import Q
from django.utils import timezone

from accounts.models import User
from experiments.common import audit, guards, mail, people
from experiments.common.errors import Conflict, require_text
from experiments.datasets.access import audience
from experiments.datasets.services import restrictions
from experiments.models import Blob, Campaign, Dataset, Review
from experiments.models.planning import Purchase
from experiments.releases.citation import labelled_title
from experiments.releases.packaging import Release

_BULKY_FACTS = ("context", "plan", "settings", "recipe")


def add_dataset(
    *,
    actor: User,
    campaign: Campaign,
    code: str,
    title: str,
    version: int,
    release: Release,
    purchases: Iterable[Purchase] = (),
    made_from: Iterable[Dataset] = (),
    review: Review | None = None,
) -> Dataset:
    """Store a built release as a dataset, and mail those who may have it.

    Call inside a transaction. It checks neither the actor's role nor any state.

    Args:
        actor: Who asked for the publication.
        campaign: The campaign that the dataset belongs to.
        code: The experiment's or superset's code.
        title: Its title.
        version: The version that the release states, from 1.
        release: The release, built and verified.
        purchases: Those of the sources that it uses itself. It also inherits those of the version
            before and of `made_from`. Only the ILG and the buyers of all of them get it.
        made_from: For a superset, its sources.
        review: The approval that an experiment is published on. None for a superset.

    Returns:
        The new dataset, which is not public.
    """
    dataset = Dataset.objects.create(
        campaign=campaign,
        experiment=review.experiment if review else None,
        review=review,
        code=code,
        title=title,
        version=version,
        archive_id=Blob.store(release.content),
        size=len(release.content),
        files=release.files,
        facts={name: fact for name, fact in release.facts.items() if name not in _BULKY_FACTS},
    )
    corrected = Dataset.objects.filter(dataset.versions, version=version - 1).first()
    restrictions.inherit(dataset, purchases, [*made_from, *filter(None, [corrected])])
    if corrected:
        _call_off_dates(corrected, "is corrected")
    text = f"{dataset}, {labelled_title(dataset.facts)}, can now be downloaded."
    text += f"\n\nSHA-256 of the zip: {dataset.sha256}"
    if correction := dataset.facts.get("correction"):
        text += f"\n\nIt corrects the version before: {correction}"
    _notify_audience(actor, dataset, "is published", text)
    if review is None:
        audit.record(actor, campaign, "dataset-published", f"published {dataset}")
    else:
        mail.notify(
            set(people.team(review.experiment)) - audience(dataset),
            subject=f"{dataset} is published",
            text=f"{dataset} is published. It goes only to those who bought its sources.",
            path=review.experiment.get_absolute_url(),
            but=actor,
        )
    return dataset


def check_change(actor: User, dataset: Dataset) -> None:
    """Refuse unless the actor is the ILG, the campaign is open and the dataset is not withdrawn."""
    guards.require_ilg(actor, dataset.campaign)
    guards.require_open(dataset.campaign)
    if dataset.withdrawn_at:
        raise Conflict("withdrawn", f"{dataset} is withdrawn.")


def check_make_public(actor: User, dataset: Dataset) -> None:
    """Refuse as `check_change` does, and if the dataset is public, corrected or restricted."""
    _check_not_public_yet(actor, dataset)
    if later := Dataset.objects.filter(dataset.versions, version__gt=dataset.version).first():
        raise Conflict("superseded", f"{later} has corrected this version, so it is never public.")
    if dataset.experiment_id is None and not dataset.withdrawn_source and dataset.superset.marks:
        marks = " ".join(dataset.superset.marks)
        raise Conflict("source-changed", f"{marks} Publish the superset's next version first.")
    if restrictions.liftable(dataset):
        detail = f"{dataset} has inherited a restriction to buyers. Lift that first."
        raise Conflict("purchased-sources", detail)
    if dataset.purchases.exists():
        detail = f"{dataset} uses purchased sources, so it is never public."
        raise Conflict("purchased-sources", detail)


def make_public(*, actor: User, dataset: Dataset, start: datetime | None = None) -> Dataset:
    """Let anyone download this version, and mail its audience. The date can move until it has come.

    Args:
        actor: One of the ILG, in an open campaign.
        dataset: A version that passes `check_make_public`.
        start: When it becomes public. None, or a time that has passed, means now.

    Returns:
        The dataset, with `public_from` set.

    Raises:
        Conflict: A superset would be public before one of its sources.
    """
    with guards.locked_campaign(dataset.campaign):
        dataset.refresh_from_db()
        check_make_public(actor, dataset)
        now = timezone.now()
        start = max(start or now, now)
        _require_public_sources(dataset, start)
        _require_no_superset_before(dataset, start)
        dataset.public_from = start
        dataset.save(update_fields=["public_from"])
        when = "" if start == now else f" from {start:%Y-%m-%d}"
        _record(actor, dataset, "dataset-made-public", f"made {dataset} public{when}")
        text = f"Anyone can download {dataset}, {dataset.title}{when}, with no account."
        _notify_audience(actor, dataset, f"is public{when}", text)
    return dataset


def keep_private(*, actor: User, dataset: Dataset) -> Dataset:
    """Call off a date for going public that has not come yet, if any, and return the dataset.

    For the ILG, in an open campaign. Refused while a superset made from it has such a date.
    """
    with guards.locked_campaign(dataset.campaign):
        dataset.refresh_from_db()
        _check_not_public_yet(actor, dataset)
        if dataset.public_from:
            _require_no_superset_before(dataset, None)
            dataset.public_from = None
            dataset.save(update_fields=["public_from"])
            _record(actor, dataset, "dataset-kept-private", f"called off making {dataset} public")
    return dataset


def check_lift(actor: User, dataset: Dataset) -> None:
    """Refuse as `check_change` does, and unless the dataset has a restriction that can go."""
    check_change(actor, dataset)
    if not restrictions.liftable(dataset):
        detail = f"{dataset} has no restriction but for the purchased sources that it uses."
        raise Conflict("nothing-to-lift", detail)


def lift_restriction(*, actor: User, dataset: Dataset, reason: str) -> Dataset:
    """Free a version of the purchases that it has only inherited, and return it.

    For the ILG, in an open campaign, with a `reason`. Earlier versions keep their restriction.
    """
    with guards.locked_campaign(dataset.campaign):
        dataset.refresh_from_db()
        check_lift(actor, dataset)
        require_text(reason=reason)
        restrictions.lift(dataset)
        summary = f"lifted the restriction that {dataset} had inherited"
        _record(actor, dataset, "restriction-lifted", summary, reason)
        _notify_audience(actor, dataset, "is less restricted", f"The ILG {summary}.\n\n{reason}")
    return dataset


def withdraw(*, actor: User, dataset: Dataset, reason: str) -> Dataset:
    """Withdraw this version for good, mail its audience the `reason`, and return the dataset.

    For the ILG, in an open campaign. Its files are no longer served; its page stays, with the
    reason. A date for going public that has not come is called off, for its supersets too.
    """
    with guards.locked_campaign(dataset.campaign):
        dataset.refresh_from_db()
        check_change(actor, dataset)
        require_text(reason=reason)
        dataset.withdrawn_at, dataset.withdrawn_reason = timezone.now(), reason
        dataset.save(update_fields=["withdrawn_at", "withdrawn_reason"])
        _call_off_dates(dataset, "is withdrawn")
        _record(actor, dataset, "dataset-withdrawn", f"withdrew {dataset}", reason)
        text = f"The ILG withdrew {dataset}, {dataset.title}. Stop using it.\n\n{reason}"
        _notify_audience(actor, dataset, "is withdrawn", text)
    return dataset


def _call_off_dates(wrong: Dataset, why: str) -> None:
    """Keep a version that is known to be `wrong`, and its supersets, from becoming public later."""
    holding_its_scores = Q(pk=wrong.pk) | Q(superset__sources=wrong)
    scheduled = Dataset.objects.filter(holding_its_scores, public_from__gt=timezone.now())
    for dataset in scheduled.distinct():
        dataset.public_from = None
        dataset.save(update_fields=["public_from"])
        summary = f"called off making {dataset} public, as {wrong} {why}"
        _record(None, dataset, "dataset-kept-private", summary)
        text = f"The portal {summary}. It stays within the campaign."
        _notify_audience(None, dataset, "will not become public", text)


def _check_not_public_yet(actor: User, dataset: Dataset) -> None:
    check_change(actor, dataset)
    if dataset.public:
        raise Conflict("already-public", f"{dataset} is public. Only withdrawing takes it back.")


def _require_public_sources(dataset: Dataset, start: datetime) -> None:
    """Refuse a superset whose sources are not all public by `start`: it holds their scores."""
    sources = Dataset.objects.filter(supersets__dataset=dataset)
    if source := sources.exclude(public_from__lte=start, withdrawn_at=None).first():
        state = "withdrawn" if source.withdrawn_at else "not public by then"
        raise Conflict("source-not-public", f"Its source {source} is {state}.")


def _require_no_superset_before(dataset: Dataset, start: datetime | None) -> None:
    """Refuse if a superset made from the dataset is public before `start`, where None is never."""
    supersets = Dataset.objects.filter(superset__sources=dataset).exclude(public_from=None)
    if start:
        supersets = supersets.filter(public_from__lt=start)
    if superset := supersets.first():
        detail = f"{superset} holds its scores and would be public sooner. Change that first."
        raise Conflict("superset-public", detail)


def _notify_audience(actor: User | None, dataset: Dataset, news: str, text: str) -> None:
    path = dataset.get_absolute_url()
    mail.notify(audience(dataset), subject=f"{dataset} {news}", text=text, path=path, but=actor)


def _record(
    actor: User | None, dataset: Dataset, action: str, summary: str, reason: str = ""
) -> None:
    audit.record(actor, dataset.experiment or dataset.campaign, action, summary, reason=reason)
