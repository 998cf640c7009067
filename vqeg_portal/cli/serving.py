"""`vqeg-portal serve` and `demo`: the whole portal in one process, empty or simulated."""

import logging
import os
import signal
import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import click

from experiments.charts.bundle import prepare_bundle
from vqeg_portal.cli.startup import database

port_option = click.option(
    "--port", type=click.IntRange(0, 65535), default=8000, show_default=True, help="0 picks one."
)


@click.command()
@port_option
def serve(port: int) -> None:
    """Serve the portal, with its workers, on this machine."""
    with reserve_port(port) as listener, database():
        from django.core.management import call_command

        prepare_bundle()
        call_command("prepare")
        serve_until_stopped(listener, _say_where)


@click.command()
@port_option
def demo(port: int) -> None:
    """Serve the portal filled with a simulated campaign."""
    with reserve_port(port) as listener, database(demo=True):
        from django.core.management import call_command

        from experiments.demo import logins

        prepare_bundle()
        call_command("migrate", verbosity=0, interactive=False)
        if not logins.is_present():
            if logins.holds_real_data():
                raise click.ClickException(
                    "This database holds real campaigns or accounts, so the demo leaves it alone. "
                    "Unset VQEG_DATA_DIR and DATABASE_URL, or name an empty folder."
                )
            click.echo("Simulating the demo's campaigns ...", err=True)
            logging.disable(logging.INFO)
            logins.create_demo()
            logging.disable(logging.NOTSET)
        click.echo(f"\n{'user':14}{'password':20}role")
        for login in logins.logins():
            click.echo(f"{login.username:14}{login.password or '(changed)':20}{login.role}")
        serve_until_stopped(listener, _say_where)


@contextmanager
def reserve_port(port: int) -> Iterator[socket.socket]:
    """Bind the port before the slow work, and make it SITE_URL's unless that is set.

    The socket refuses connections until the portal is ready.
    """
    with socket.socket() as listener:
        if os.name != "nt":
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            listener.bind(("127.0.0.1", port))
        except OSError as error:
            raise click.ClickException(
                f"Cannot use port {port}: {error.strerror}. Choose another with --port."
            ) from error
        if not os.environ.get("SITE_URL"):
            os.environ["SITE_URL"] = f"http://127.0.0.1:{listener.getsockname()[1]}"
        yield listener


def serve_until_stopped(listener: socket.socket, announce: Callable[[], None]) -> None:
    """Start the workers, call `announce` when the portal is ready, and serve until stopped."""
    from vqeg_portal import embedded

    embedded.start_jobs()
    listener.listen()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        announce()
        embedded.serve_pages(listener)


def _say_where() -> None:
    from django.conf import settings

    if not settings.PRODUCTION:
        click.echo(f"\nData is kept in {settings.DATA_DIR}")
        if not settings.SENDS_MAIL:
            click.echo(f"Mail is not sent, but saved in {settings.EMAIL_FILE_PATH}")
    click.echo(f"The portal is at {settings.SITE_URL}/ (Ctrl+C stops it)")
