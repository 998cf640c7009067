"""A source pool's way from draft to final, the campaign's comments, and who bought what."""

from collections.abc import Sequence

from accounts.models import User
from experiments.common import access, audit, mail, people
from experiments.common.errors import Conflict, Invalid, NotAllowed, require_text
from experiments.models import Role
from experiments.models.campaigns import WORKING
from experiments.models.planning import Comment, CommonSet, PoolStatus, Purchase, SourcePool
from experiments.planning import access as visible
from experiments.planning.services.roles import changing_campaign, require_role
from experiments.results.services import analyses, involvements

OWNER_ROLES = (Role.ILG, Role.PROPONENT)


def check_change(actor: User, pool: SourcePool) -> None:
    """Refuse unless the actor is the pool's owner or the ILG, and the pool can change.

    It cannot while it is final, or its campaign is closed. Its status is read afresh.
    """
    require_role(actor, pool.campaign, *OWNER_ROLES)
    _require_owner_or_ilg(actor, pool)
    pool.refresh_from_db(fields=["status"])
    if pool.status == PoolStatus.FINAL:
        raise Conflict("pool-final", "The pool is final. The ILG can reopen it, with a reason.")


def _require_owner_or_ilg(actor: User, pool: SourcePool) -> None:
    if actor.organisation != pool.owner and not access.is_ilg(actor, pool.campaign):
        raise NotAllowed("Only a pool's owner and the ILG can change it.")


def record_change(
    actor: User, pool: SourcePool, action: str, summary: str, reason: str = ""
) -> None:
    """Record a change to a pool, and analyse again the experiments that it may bear on.

    The summary may name a secret source, so only the pool's owner and the ILG see it in the
    history; an owner that has left the ILG sees only what it did itself. Call with the campaign
    locked.
    """
    private_to = actor.organisation if visible.is_secret(pool) else pool.owner
    audit.record(actor, pool.campaign, action, summary, reason=reason, private_to=private_to)
    affected = visible.experiments_knowing_of(pool)
    analyses.refresh_all(affected.filter(sourceuses__isnull=False))


def submit(*, actor: User, pool: SourcePool) -> None:
    """Open a draft pool to the campaign for comment. Its owner or the ILG may.

    The pool must have a source. The ILG's own stays secret during `planning`.
    """
    with changing_campaign(actor, pool.campaign, *OWNER_ROLES):
        _require_owner_or_ilg(actor, pool)
        _set_status(pool, PoolStatus.SUBMITTED, allowed_from=[PoolStatus.DRAFT])
        record_change(actor, pool, "pool-submitted", f"submitted the sources of {pool.owner}")
        _notify(actor, pool, "are open for comment")


def make_final(*, actor: User, pool: SourcePool) -> None:
    """Make a submitted pool final. Only the ILG may; a pool of the ILG can still be a draft."""
    with changing_campaign(actor, pool.campaign, Role.ILG):
        allowed_from = [PoolStatus.SUBMITTED]
        if pool.of_ilg:
            allowed_from.append(PoolStatus.DRAFT)
        _set_status(pool, PoolStatus.FINAL, allowed_from=allowed_from)
        record_change(actor, pool, "pool-finalised", f"made the sources of {pool.owner} final")
        _notify(actor, pool, "are final")


def reopen(*, actor: User, pool: SourcePool, reason: str) -> None:
    """Open a final pool for comment and change again, giving a `reason`. Only the ILG may."""
    with changing_campaign(actor, pool.campaign, Role.ILG):
        require_text(reason=reason)
        _set_status(pool, PoolStatus.SUBMITTED, allowed_from=[PoolStatus.FINAL])
        record_change(actor, pool, "pool-reopened", f"reopened the sources of {pool.owner}", reason)
        _notify(actor, pool, "are open again")


def _set_status(
    pool: SourcePool, status: PoolStatus, *, allowed_from: Sequence[PoolStatus]
) -> None:
    pool.refresh_from_db(fields=["status"])
    if pool.status not in allowed_from:
        raise Conflict("wrong-state", f"The pool's status is “{pool.get_status_display()}”.")
    if not pool.sources.exists():
        raise Conflict("empty-pool", "The pool has no sources yet.")
    pool.status = status
    pool.save(update_fields=["status"])


def _notify(actor: User, pool: SourcePool, news: str) -> None:
    """Mail `news` of the pool to the ILG and, unless the pool is secret, to the proponents."""
    campaign = pool.campaign
    roles = (Role.ILG,) if visible.is_secret(pool) else (Role.ILG, Role.PROPONENT)
    mail.notify(
        people.members(campaign, *roles),
        subject=f"{campaign}: the sources of {pool.owner} {news}",
        text=f"The sources of {pool.owner} {news}.",
        path=pool.get_absolute_url(),
        but=actor,
    )


def comment(*, actor: User, on: SourcePool | CommonSet, text: str) -> Comment:
    """Add and return a comment `on` a source pool or a common set.

    The ILG, proponents and labs may comment on what they see, while the campaign is open.
    """
    campaign, is_pool = on.campaign, isinstance(on, SourcePool)
    with changing_campaign(actor, campaign, *WORKING) as organisation:
        seen = visible.pools(actor, campaign) if is_pool else visible.common_sets(actor, campaign)
        if not seen.filter(pk=on.pk).exists():
            raise NotAllowed("This is not open for comment.")
        require_text(text=text)
        summary = f"commented on “{on}”"
        audit.record(actor, campaign, "comment-added", summary, private_to=organisation)
        return on.comments.create(author=actor, organisation=organisation, text=text.strip())


def set_buyers(*, actor: User, purchase: Purchase, buyers: Sequence[str]) -> None:
    """Record who has bought a purchase, which decides who gets the datasets that use it.

    Args:
        actor: A user of the ILG.
        purchase: One in a campaign that is not closed.
        buyers: The slugs of all the members who have bought it. They replace the earlier list.
    """
    campaign = purchase.campaign
    with changing_campaign(actor, campaign, Role.ILG):
        members = {organisation.slug: organisation for organisation in people.members(campaign)}
        if unknown := [slug for slug in buyers if slug not in members]:
            raise Invalid(buyers=f"{unknown[0]} does not take part in this campaign.")
        for former in purchase.buyers.exclude(slug__in=buyers):
            involvements.record_scores_seen(former, campaign)
        purchase.buyers.set([members[slug] for slug in buyers])
        names = ", ".join(sorted({str(members[slug]) for slug in buyers})) or "nobody"
        summary = f"recorded the buyers of the sources from {purchase}: {names}"
        is_secret = campaign.pools.filter(access.secret(), sources__purchase=purchase).exists()
        private_to = actor.organisation if is_secret else purchase.owner
        audit.record(actor, campaign, "buyers-set", summary, private_to=private_to)
