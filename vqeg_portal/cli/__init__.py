"""The `vqeg-portal` command."""

import sys
from importlib import import_module
from typing import Any

import click

from vqeg_portal.cli.tuning import short_run

# Imported on use: `screen` must not pay for Django, scipy or the chart library.
COMMANDS = {
    "open": "opening",
    "serve": "serving",
    "demo": "serving",
    "token": "administration",
    "manage": "administration",
    "backup": "backups",
    "restore": "backups",
    "screen": "screen",
    "compare": "compare",
    "verify": "verify",
    "simulate": "simulate",
    "subjects": "subjects",
    "playlists": "playlists",
    "superset": "superset",
    "agreement": "agreement",
    "evaluate": "evaluate",
}


class LazyCommands(click.Group):
    """A group that imports a command's module only when the command is asked for."""

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        """Run as the program. `main` runs a command too, and leaves the process as it is."""
        if sys.argv[1:2] == ["screen"]:
            with short_run():
                import_module(f"{__name__}.screen")
        elif sys.argv[1:2] == ["compare"]:
            with short_run():
                import_module(f"{__name__}.compare")
                import_module("scipy.special")
        return super().__call__(*args, **kwargs)

    def list_commands(self, ctx: click.Context) -> list[str]:
        """Name the commands, in the order that `--help` lists them."""
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        """Import and return the command of this name, or None if there is none."""
        if cmd_name not in COMMANDS:
            return None
        defined = vars(import_module(f"{__name__}.{COMMANDS[cmd_name]}")).values()
        return next(
            one for one in defined if isinstance(one, click.Command) and one.name == cmd_name
        )


@click.group(cls=LazyCommands)
@click.version_option(package_name="vqeg-portal")
def main() -> None:
    """Run, screen and publish multi-lab subjective video quality tests."""
