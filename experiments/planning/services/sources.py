"""The sources in a pool: by form, by spreadsheet, and their 3D pre-test."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from django.db.models import Q

from accounts.models import Organisation, User
from experiments.common import access, audit, guards
from experiments.common.errors import Conflict, Invalid
from experiments.models import Campaign, State
from experiments.models.planning import Purchase, Source, SourcePool
from experiments.planning.access import is_secret
from experiments.planning.services import pools
from experiments.planning.services.input_errors import refusing_bad_input
from experiments.planning.services.roles import changing_campaign
from experiments.results.services import analyses
from screening.findings import Finding
from screening.formats.containers.files import InputFile
from screening.planning import records, source_sheets
from screening.planning.fields import parse_values, stated


def add_source(*, actor: User, campaign: Campaign, values: Mapping[str, object]) -> Source:
    """Add a source to the pool of the actor's organisation, which is created if need be.

    Args:
        actor: A user of the ILG or of a proponent, whose pool is not final.
        campaign: A campaign that is not closed.
        values: Unparsed values, by the name of a field of `SourceRecord`. Only `name` is required.

    Returns:
        The saved source.
    """
    with changing_campaign(actor, campaign, *pools.OWNER_ROLES) as owner:
        pool = _own_pool(actor, campaign, owner)
        with refusing_bad_input():
            source = _save(Source(pool=pool), parse_values(records.SourceRecord, values))
        pools.record_change(actor, pool, "source-added", f"added the source {source}")
    return source


def change_source(*, actor: User, source: Source, values: Mapping[str, object]) -> Source:
    """Change values of a source, unless an experiment that uses it is under review.

    Args:
        actor: A user of the pool's owner or of the ILG.
        source: One in a pool that is not final. Once it is in a dataset, its purchase is fixed.
        values: Unparsed values, by the name of a field of `SourceRecord`. Those not named stay.

    Returns:
        The saved source, as a new instance.
    """
    pool = source.pool
    with changing_campaign(actor, pool.campaign, *pools.OWNER_ROLES):
        source = _reload_for_change(actor, source)
        with refusing_bad_input():
            _save(source, parse_values(records.SourceRecord, values))
        pools.record_change(actor, pool, "source-changed", f"changed the source {source}")
    return source


def remove_source(*, actor: User, source: Source) -> None:
    """Delete a source. Its pool's owner or the ILG may, until the pool is final.

    It is refused while an experiment uses the source, or any in the campaign is being corrected.
    When a proponent removes it, a secret experiment does not stand in the way, and loses it.
    """
    pool = source.pool
    with changing_campaign(actor, pool.campaign, *pools.OWNER_ROLES):
        source = _reload_for_change(actor, source)
        _remove_from_secret_designs(actor, source)
        if source.uses.exists():
            raise Conflict("source-in-use", f"An experiment uses {source}.")
        if pool.campaign.experiments.exclude(before_correction=None).exists():
            detail = "An experiment is being corrected, and may need this source back."
            raise Conflict("correction-open", detail)
        source.delete()
        pools.record_change(actor, pool, "source-removed", f"removed the source {source}")


def import_sources(
    *, actor: User, campaign: Campaign, file: InputFile
) -> tuple[int, list[Finding]]:
    """Read a spreadsheet into the pool of the actor's organisation, a row per source.

    A row adds a source, or restates the one of its name. The ILG and proponents may, until their
    pool is final.

    Returns:
        How many rows were read, and the findings on the sheet.
    """
    with changing_campaign(actor, campaign, *pools.OWNER_ROLES) as owner:
        pool = _own_pool(actor, campaign, owner)
        with refusing_bad_input():
            rows, findings = source_sheets.read_sources(file)
        by_name = {source.name.casefold(): source for source in pool.sources.all()}
        for row in rows:
            source = by_name.get(row.key.casefold(), Source(pool=pool))
            _save(source, row.values | {"name": row.key})
        pools.record_change(actor, pool, "sources-imported", f"imported sources from {file.name}")
    return len(rows), findings


def record_pretest(*, actor: User, pool: SourcePool, file: InputFile) -> tuple[int, list[Finding]]:
    """Judge the 3D pre-test's votes in `file`, and store the result with each source rated.

    The file has a row per source and subject. The pool's owner or the ILG may, until the pool is
    final, and not while an experiment that uses a rated source is under review.

    Returns:
        How many sources were rated, and the findings on the sheet.
    """
    with changing_campaign(actor, pool.campaign, *pools.OWNER_ROLES):
        pools.check_change(actor, pool)
        by_name = {source.name.casefold(): source for source in pool.sources.all()}
        with refusing_bad_input():
            results, findings = source_sheets.read_pretest(file, by_name)
        for name, result in results.items():
            _require_not_under_review(by_name[name])
            by_name[name].pretest = asdict(result)
            by_name[name].save()
        pools.record_change(
            actor, pool, "pretest-recorded", f"recorded the pre-test in {file.name}"
        )
    return len(results), findings


def _remove_from_secret_designs(actor: User, source: Source) -> None:
    """Take the source out of the secret designs that use it, unless the actor is the ILG.

    Refusing to remove it would tell a proponent that a secret design uses the source.
    """
    campaign = source.campaign
    if access.is_ilg(actor, campaign):
        return
    using_it = campaign.experiments.filter(sourceuses__source=source).distinct()
    for experiment in using_it.order_by("pk"):
        if is_secret(experiment):
            with guards.locked(experiment):
                experiment.sourceuses.filter(source=source).delete()
                summary = f"removed {source}, which the design used, from its pool"
                audit.record(actor, experiment, "source-removed", summary)
                analyses.refresh(experiment)


def _own_pool(actor: User, campaign: Campaign, owner: Organisation) -> SourcePool:
    pool, _ = campaign.pools.get_or_create(owner=owner, of_ilg=access.is_ilg(actor, campaign))
    pools.check_change(actor, pool)
    return pool


def _reload_for_change(actor: User, source: Source) -> Source:
    """Check that the actor may change the source, and read it again under the campaign's lock."""
    pools.check_change(actor, source.pool)
    if current := Source.objects.filter(pk=source.pk).first():
        return current
    raise Conflict("source-removed", f"{source} has been removed.")


def _require_not_under_review(source: Source) -> None:
    guards.hold_experiments(source.campaign)
    if source.uses.filter(experiment__state__in=(State.SUBMITTED, State.APPROVED)).exists():
        raise Conflict("source-in-use", f"An experiment that uses {source} is under review.")


def _save(source: Source, parsed: dict[str, Any]) -> Source:
    """Check and save `parsed` values over those of a new or stored source."""
    before = source.record
    record = replace(before, **parsed)
    if record.purchased is None and (record.seller or record.cost):
        record = replace(record, purchased=True)
    if not record.name:
        raise Invalid(name="Give a name.")
    if source.pk and record == before:
        return source
    if source.pool.sources.filter(name__iexact=record.name).exclude(pk=source.pk).exists():
        raise Invalid(name=f"The pool already has a source named {record.name}.")
    purchase = _purchase(source.pool, record)
    if source.pk:
        _require_not_under_review(source)
        released = Q(experiment__datasets__isnull=False)
        if purchase != source.purchase and source.uses.filter(released).exists():
            detail = f"{source} is in a dataset, so the terms of its purchase are fixed."
            raise Conflict("source-in-use", detail)
    values = stated(record)
    source.name, source.values, source.purchase = values.pop("name"), values, purchase
    source.save()
    return source


def _purchase(pool: SourcePool, record: records.SourceRecord) -> Purchase | None:
    """Find or create the purchase that a source belongs to; None if it is not purchased.

    A pool's sources with one seller and one total cost are bought together.
    """
    if not record.purchased:
        return None
    purchase, new = pool.campaign.purchases.get_or_create(
        owner=pool.owner, seller=record.seller or "", cost=record.cost or ""
    )
    if new:
        purchase.buyers.add(pool.owner)
    return purchase
