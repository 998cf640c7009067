"""Starting Django for the commands that need a database."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager

import click

from vqeg_portal.folders import SECRET_FILE, data_dir

demo_option = click.option("--demo", is_flag=True, help="Use the demo's data folder.")


def start_django(*, demo: bool = False) -> None:
    """Set Django up, making the data folder first unless DATABASE_URL is set.

    Args:
        demo: Use the demo's data folder, unless VQEG_DATA_DIR names one.

    Raises:
        click.ClickException: A setting is wrong, or the folder cannot be written.
    """
    import django
    from django.core.exceptions import ImproperlyConfigured

    os.environ["DJANGO_SETTINGS_MODULE"] = "vqeg_portal.settings"
    os.environ["VQEG_DATA_DIR"] = str(data_dir(demo=demo))
    if not os.environ.get("DATABASE_URL"):
        _prepare_data_dir()
    try:
        django.setup()
    except ImproperlyConfigured as error:
        raise click.ClickException(str(error)) from error


def _prepare_data_dir() -> None:
    """Make the data folder and its secret key if they are missing, for this user's eyes only."""
    folder = data_dir()
    secret = folder / SECRET_FILE
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        secret.touch(mode=0o600)
        if not secret.read_text():
            secret.write_text(secrets.token_urlsafe(50))
    except OSError as error:
        raise click.ClickException(
            f"Cannot keep data in {folder}: {error.strerror}. Set VQEG_DATA_DIR to another folder."
        ) from error


@contextmanager
def database(*, demo: bool = False) -> Iterator[None]:
    """Start Django, and report the database's failures without a traceback."""
    start_django(demo=demo)
    from django.db import OperationalError, connections

    try:
        yield
    except OperationalError as error:
        raise click.ClickException(f"Cannot use the database: {error}".strip()) from error
    finally:
        connections.close_all()
