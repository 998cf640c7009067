"""`vqeg-portal backup` and `restore`: the whole portal to and from one zip."""

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import BinaryIO

import click

from vqeg_portal.cli.startup import database, demo_option


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, allow_dash=True, path_type=Path))
@demo_option
def backup(file: Path, demo: bool) -> None:
    """Save all accounts, votes and releases in one zip; - is stdout. The portal may be running."""
    if file.exists():
        raise click.ClickException(f"{file} exists. Choose a new name.")
    with database(demo=demo):
        from vqeg_portal import backups

        try:
            with _open_atomically(file) as target:
                backups.write(target)
        except backups.BackupError as error:
            raise click.ClickException(str(error)) from error
        except OSError as error:
            raise click.ClickException(f"Cannot write {file}: {error.strerror}.") from error
    click.echo("The backup is complete.", err=True)


@contextmanager
def _open_atomically(file: Path) -> Iterator[BinaryIO]:
    """Open a draft that becomes `file` only once it is written whole. `-` is stdout."""
    if str(file) == "-":
        yield sys.stdout.buffer
        return
    with TemporaryDirectory(dir=file.parent) as folder:
        draft = Path(folder) / file.name
        draft.touch(mode=0o600)
        with draft.open("wb") as target:
            yield target
            target.flush()
            os.fsync(target.fileno())
        draft.rename(file)


@click.command()
@click.argument("file", type=click.File("rb"))
def restore(file: BinaryIO) -> None:
    """Fill an empty portal, embedded or on PostgreSQL, from a backup of either; - is stdin."""
    with database(), TemporaryFile() as seekable:
        from experiments.models import Dataset, Experiment
        from vqeg_portal import backups

        shutil.copyfileobj(file, seekable)
        try:
            backups.restore(seekable)
        except backups.BackupError as error:
            raise click.ClickException(str(error)) from error
        click.echo(
            f"Restored {Experiment.objects.count()} experiments "
            f"and {Dataset.objects.count()} datasets."
        )
