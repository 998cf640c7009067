"""`vqeg-portal open`: from files of votes to their results in a browser, with no set-up."""

import os
import sys
import threading
import webbrowser
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from experiments.charts.bundle import prepare_bundle
from screening.formats import InputFile, ReadOptions
from screening.labs.clips import comma_list
from screening.settings import Settings
from vqeg_portal.cli.options import INPUT_PATH, load_files, vote_options
from vqeg_portal.cli.screen import print_screening, screen_options
from vqeg_portal.cli.serving import reserve_port, serve_until_stopped
from vqeg_portal.cli.startup import database
from vqeg_portal.folders import data_dir

if TYPE_CHECKING:
    from experiments.models import Experiment

# The fields of `Settings` that each option decides.
_SET_BY = {
    "rule": ("rule", "rule_chosen", "r1", "r2"),
    "r1": ("r1",),
    "r2": ("r2",),
    "estimator": ("estimator",),
    "student_t": ("student_t",),
    "crush": ("crush",),
    "reference_hrc": ("reference_hrc",),
}


@click.command("open")
@click.argument("files", nargs=-1, type=INPUT_PATH)
@click.option("--port", type=click.IntRange(0, 65535), default=0, help="Default: a free one.")
@click.option("--no-browser", is_flag=True, help="Only print the link.")
@vote_options
@screen_options
def open_in_browser(
    files: tuple[Path, ...],
    port: int,
    no_browser: bool,
    settings: Settings,
    options: ReadOptions,
    common_src: str | None,
    **printing: Any,
) -> None:
    """Show the results of files of votes in your browser, for you alone.

    It takes the options of `screen`. Without --method, the votes propose one. With no files, it
    shows your earlier analyses and a place to drop a file.
    """
    _become_private()
    loaded = load_files(files)
    with reserve_port(port) as listener, database():
        from django.core.management import call_command
        from django.urls import reverse

        from accounts.local import one_time_link
        from experiments.common import jobs

        prepare_bundle()
        call_command("migrate", verbosity=0, interactive=False)
        page = reverse("dashboard")
        if loaded:
            private = _start(loaded, settings, options, common_src)
            then = {"then": "second-opinion"} if printing["compare"] else None
            page = reverse("private", args=[private.pk], query=then)
            if any(
                one is not None and one is not False
                for name, one in printing.items()
                if name != "compare"
            ):
                jobs.run(private.uploads.get().job_id)
                private.refresh_from_db()
                print_screening(files, private.settings, options, **printing)
        link = one_time_link(page)

        def announce() -> None:
            click.echo(f"Your analyses are kept in {data_dir()}", err=True)
            click.echo(f"Open {link}", err=printing["as_json"])
            click.echo("The link works once. Ctrl+C stops the portal.", err=True)
            if not no_browser and _has_a_screen():
                threading.Thread(target=webbrowser.open, args=[link], daemon=True).start()

        serve_until_stopped(listener, announce)


def _become_private() -> None:
    """Set the environment up for a portal of one person, or refuse if it names a shared one."""
    for name in ("DATABASE_URL", "REDIS_URL"):
        if os.environ.get(name, "").strip():
            raise click.ClickException(
                f"{name} is set, and `open` works only on this machine's own data. "
                "Unset it, or drop the file on the portal's dashboard."
            )
    os.environ |= {"VQEG_FOR_ONE_PERSON": "1", "SITE_URL": "", "TRUSTED_PROXIES": "0"}
    os.environ.setdefault("LOG_LEVEL", "WARNING")


def _start(
    files: Sequence[InputFile], settings: Settings, options: ReadOptions, common_src: str | None
) -> "Experiment":
    from django.core.files.base import ContentFile

    from accounts.local import local_user
    from experiments.common.errors import Invalid
    from experiments.private.services import analyses

    given = click.get_current_context().params
    scale = settings.custom_scale
    if scale and not given["labels"]:
        scale = replace(scale, labels=())  # They are those of the default method.
    try:
        return analyses.start(
            actor=local_user(),
            files=[ContentFile(file.content, file.name) for file in files],
            options=options.to_json(),
            plan=given["plan"],
            method=given["method"],
            scale=scale,
            settings=_chosen(settings, given) | {"common_src": comma_list(common_src)},
        )
    except Invalid as invalid:
        raise click.ClickException(
            " ".join(texts[0] for texts in invalid.fields.values())
        ) from None


def _chosen(settings: Settings, given: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of `settings` that an option set. The others will follow the method."""
    values = settings.to_json()
    used = [name for name in _SET_BY if given[name] is not None and given[name] is not False]
    return {field: values[field] for name in used for field in _SET_BY[name]}


def _has_a_screen() -> bool:
    """Over SSH, a text browser would take the terminal, and use the link up."""
    wanted = any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER"))
    return wanted or sys.platform != "linux"
