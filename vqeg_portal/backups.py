"""The whole portal as one zip, which restores on SQLite and on PostgreSQL alike.

A backup names its migrations and is read with the models of that time, so a later version of
the portal restores it and then migrates it.
"""

import io
import json
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from importlib.metadata import version
from typing import IO, Any

from django.apps.registry import Apps
from django.core import serializers
from django.core.management import call_command
from django.core.management.color import no_style
from django.core.serializers.base import DeserializationError
from django.core.serializers.json import DjangoJSONEncoder
from django.core.serializers.jsonl import Deserializer
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model

FORMAT = 1
# Sessions, lockouts and rate limits are left behind.
APPS = ("accounts", "knox", "experiments")
MANIFEST, ROWS = "manifest.json", "rows.jsonl"

Migrations = list[tuple[str, str]]


class BackupError(Exception):
    """A backup cannot be made or restored. The message is for the administrator."""


class ExactEncoder(DjangoJSONEncoder):
    """A JSON encoder that keeps the microseconds of times, which Django's own drops."""

    def default(self, o: Any) -> Any:
        """Encode a datetime in full, and anything else as Django does."""
        return o.isoformat() if isinstance(o, datetime) else super().default(o)


def write(target: IO[bytes]) -> None:
    """Write a backup, as a zip, to `target`.

    It is safe while the portal runs: all rows are read as of one moment.

    Raises:
        BackupError: The database holds no portal, or that of a newer version.
    """
    with _snapshot(), zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        migrations = _applied_migrations()
        if not migrations:
            raise BackupError("There is no portal here to back up.")
        apps = _apps_at(migrations)
        manifest = {"format": FORMAT, "version": version("vqeg-portal"), "migrations": migrations}
        archive.writestr(MANIFEST, json.dumps(manifest))
        with io.TextIOWrapper(archive.open(ROWS, "w", force_zip64=True), "utf-8") as rows:
            for model in _models(apps):
                # One at a time, as a row may hold a 100 MB file.
                stored = model._base_manager.order_by("pk").iterator(chunk_size=1)
                serializers.serialize("jsonl", stored, stream=rows, cls=ExactEncoder)


def restore(source: IO[bytes]) -> None:
    """Fill an empty database with all of a backup or none of it, and then migrate it.

    Args:
        source: The backup's zip. It must be seekable.

    Raises:
        BackupError: The file is no sound backup or comes from a newer version, or the database is
            in use or refuses a row.
    """
    try:
        with zipfile.ZipFile(source) as archive:
            migrations = _read_manifest(archive)
            apps = _apps_at(migrations)
            _require_empty()
            latest_by_app = dict(sorted(migrations))
            MigrationExecutor(connection).migrate(list(latest_by_app.items()))
            with io.TextIOWrapper(archive.open(ROWS), "utf-8") as rows:
                _load(rows, apps)
    except (zipfile.BadZipFile, zlib.error, UnicodeError, DeserializationError) as error:
        raise BackupError(f"The file is damaged, or is not a backup: {error}") from error
    except (DataError, IntegrityError) as error:
        raise BackupError(f"The database refused a row, so none was restored: {error}") from error
    call_command("migrate", verbosity=0, interactive=False)


@contextmanager
def _snapshot() -> Iterator[None]:
    """Open a transaction in which every read sees the same moment, and no writer is held up."""
    connection.ensure_connection()
    if connection.vendor == "sqlite":
        # The portal's IMMEDIATE would keep every writer waiting until the backup is done.
        vars(connection)["transaction_mode"] = "DEFERRED"
    with transaction.atomic():
        if connection.vendor == "postgresql":
            connection.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        yield


def _applied_migrations() -> Migrations:
    return sorted(key for key in MigrationLoader(connection).applied_migrations if key[0] in APPS)


def _apps_at(migrations: Migrations) -> Apps:
    """Return the models as they were after these migrations."""
    loader = MigrationLoader(None)
    if unknown := [".".join(key) for key in migrations if key not in loader.graph.nodes]:
        raise BackupError(f"The data comes from a newer vqeg-portal ({unknown[0]}). Upgrade first.")
    nodes: Any = migrations
    return loader.project_state(nodes).apps


def _models(apps: Apps) -> list[type[Model]]:
    return [model for model in apps.get_models() if model._meta.app_label in APPS]


def _read_manifest(archive: zipfile.ZipFile) -> Migrations:
    """Check that the zip is a backup in this format, and return the migrations that it names."""
    if set(archive.namelist()) != {MANIFEST, ROWS}:
        raise BackupError("This zip was not made by `vqeg-portal backup`.")
    try:
        manifest = json.loads(archive.read(MANIFEST))
        if manifest["format"] != FORMAT:
            raise BackupError(f"The backup needs vqeg-portal {manifest['version']}. Upgrade first.")
        return [(app, name) for app, name in manifest["migrations"]]
    except (ValueError, KeyError, TypeError) as error:
        raise BackupError(f"The file is damaged, or is not a backup: {error!r}") from error


def _require_empty() -> None:
    # A portal that was started but never used holds only its administrator's invitation.
    for model in _models(_apps_at(_applied_migrations())):
        if model.__name__ != "Invitation" and model._base_manager.exists():
            raise BackupError(
                "This database is in use, and a restore overwrites nothing. "
                "Name an empty one with VQEG_DATA_DIR or DATABASE_URL."
            )


@transaction.atomic
def _load(rows: IO[str], apps: Apps) -> None:
    """Save the backup's rows through the models in `apps`, and move the id sequences past them."""

    class HistoricalDeserializer(Deserializer):
        _get_model_from_node = staticmethod(apps.get_model)

    apps.get_model("accounts.Invitation")._base_manager.all().delete()
    for row in HistoricalDeserializer(rows):
        row.save()
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), _models(apps)):
            cursor.execute(statement)
