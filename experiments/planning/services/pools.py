"""A source pool's way from draft to final, the campaign's comments, and who bought what."""

from collections.abc import Sequence

from accounts.models import User
from experiments.common import access, audit, mail, people
from experiments.common.errors import Conflict, Invalid, NotAllowed, require_text
from experiments.models import Role
from experiments.models.campaigns import WORKING
from experiments.models.planning import Comment, CommonSet, PoolStatus, Purchase, SourcePool
from experiments.planning import access as visible
from experiments.planning.services.roles import acting, require_role
from experiments.results.services import analyses

KEEPERS = (Role.ILG, Role.PROPONENT)


def check_change(actor: User, pool: SourcePool) -> None:
    require_role(actor, pool.campaign, *KEEPERS)
    _require_keeper(actor, pool)
    pool.refresh_from_db(fields=["status"])
    if pool.status == PoolStatus.FINAL:
        raise Conflict("pool-final", "The pool is final. The ILG can reopen it, with a reason.")


def _require_keeper(actor: User, pool: SourcePool) -> None:
    if actor.organisation != pool.owner and not access.is_ilg(actor, pool.campaign):
        raise NotAllowed("Only a pool's owner and the ILG can change it.")


def changed(actor: User, pool: SourcePool, action: str, summary: str, reason: str = "") -> None:
    """Record a change, which may name a secret source, and check the experiments again."""
    campaign = pool.campaign
    audit.record(actor, campaign, action, summary, reason=reason, private_to=pool.owner)
    told = visible.experiments_knowing_of(pool.owner, campaign)
    analyses.refresh_all(told.filter(sourceuses__isnull=False))


def submit(*, actor: User, pool: SourcePool) -> None:
    """Opens a proponent's pool to the campaign. The ILG's own stays secret during `planning`."""
    with acting(actor, pool.campaign, *KEEPERS):
        _require_keeper(actor, pool)
        _move(pool, PoolStatus.SUBMITTED, PoolStatus.DRAFT)
        changed(actor, pool, "pool-submitted", f"submitted the sources of {pool.owner}")
        _tell(actor, pool, "are open for comment")


def make_final(*, actor: User, pool: SourcePool) -> None:
    with acting(actor, pool.campaign, Role.ILG):
        own = pool.owner_id in visible.ilg_ids(pool.campaign)
        _move(pool, PoolStatus.FINAL, PoolStatus.SUBMITTED, *([PoolStatus.DRAFT] if own else []))
        changed(actor, pool, "pool-finalised", f"made the sources of {pool.owner} final")
        _tell(actor, pool, "are final")


def reopen(*, actor: User, pool: SourcePool, reason: str) -> None:
    with acting(actor, pool.campaign, Role.ILG):
        require_text(reason=reason)
        _move(pool, PoolStatus.SUBMITTED, PoolStatus.FINAL)
        changed(actor, pool, "pool-reopened", f"reopened the sources of {pool.owner}", reason)
        _tell(actor, pool, "are open again")


def _move(pool: SourcePool, to: PoolStatus, *sources: PoolStatus) -> None:
    pool.refresh_from_db(fields=["status"])
    if pool.status not in sources:
        raise Conflict("wrong-state", f"The pool's status is “{pool.get_status_display()}”.")
    if not pool.sources.exists():
        raise Conflict("empty-pool", "The pool has no sources yet.")
    pool.status = to
    pool.save(update_fields=["status"])


def _tell(actor: User, pool: SourcePool, news: str) -> None:
    campaign = pool.campaign
    roles = (Role.ILG,) if visible.is_secret(campaign, pool.owner) else (Role.ILG, Role.PROPONENT)
    mail.notify(
        people.members(campaign, *roles),
        subject=f"{campaign}: the sources of {pool.owner} {news}",
        text=f"The sources of {pool.owner} {news}.",
        path=pool.get_absolute_url(),
        but=actor,
    )


def comment(*, actor: User, on: SourcePool | CommonSet, text: str) -> Comment:
    campaign, is_pool = on.campaign, isinstance(on, SourcePool)
    with acting(actor, campaign, *WORKING) as organisation:
        seen = visible.pools(actor, campaign) if is_pool else visible.common_sets(actor, campaign)
        if not seen.filter(pk=on.pk).exists():
            raise NotAllowed("This is not open for comment.")
        require_text(text=text)
        summary = f"commented on “{on}”"
        audit.record(actor, campaign, "comment-added", summary, private_to=organisation)
        return on.comments.create(author=actor, organisation=organisation, text=text.strip())


def set_buyers(*, actor: User, purchase: Purchase, buyers: Sequence[str]) -> None:
    """`buyers` are the slugs of all who have bought it. This decides who gets the datasets."""
    campaign = purchase.campaign
    with acting(actor, campaign, Role.ILG):
        members = {organisation.slug: organisation for organisation in people.members(campaign)}
        if unknown := [slug for slug in buyers if slug not in members]:
            raise Invalid(buyers=f"{unknown[0]} does not take part in this campaign.")
        purchase.buyers.set([members[slug] for slug in buyers])
        names = ", ".join(sorted({str(members[slug]) for slug in buyers})) or "nobody"
        summary = f"recorded the buyers of the sources from {purchase}: {names}"
        audit.record(actor, campaign, "buyers-set", summary, private_to=purchase.owner)
