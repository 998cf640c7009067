"""`backup` and `restore`."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import BinaryIO

import click

from vqeg_portal.cli.startup import database, demo_option


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@demo_option
def backup(file: Path, demo: bool) -> None:
    """Save all accounts, votes and releases in one zip. The portal may keep running."""
    if file.exists():
        raise click.ClickException(f"{file} exists. Choose a new name.")
    with database(demo=demo):
        from vqeg_portal import backups

        try:
            # Only a whole backup ever has the final name.
            with TemporaryDirectory(dir=file.parent) as folder:
                draft = Path(folder) / file.name
                draft.touch(mode=0o600)
                with draft.open("wb") as target:
                    backups.write(target)
                    target.flush()
                    os.fsync(target.fileno())
                draft.rename(file)
        except backups.BackupError as error:
            raise click.ClickException(str(error)) from error
        except OSError as error:
            raise click.ClickException(f"Cannot write {file}: {error.strerror}.") from error
    click.echo(f"Saved {file} ({file.stat().st_size:,} bytes).")


@click.command()
@click.argument("file", type=click.File("rb"))
def restore(file: BinaryIO) -> None:
    """Fill an empty portal, embedded or on PostgreSQL, from a backup of either."""
    with database():
        from experiments.models import Dataset, Experiment
        from vqeg_portal import backups

        try:
            backups.restore(file)
        except backups.BackupError as error:
            raise click.ClickException(str(error)) from error
        click.echo(
            f"Restored {Experiment.objects.count()} experiments "
            f"and {Dataset.objects.count()} datasets."
        )
