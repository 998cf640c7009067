"""The browser's chart library, built offline from the one that draws the reports."""

import gzip
import os
import threading
from contextlib import closing
from functools import cache
from importlib.metadata import version

from experiments.charts.renderer import Renderer

_build_lock = threading.Lock()
if hasattr(os, "register_at_fork"):
    # A worker forked during the build, as by `gunicorn --preload`, would wait for it for ever.
    os.register_at_fork(
        before=_build_lock.acquire,
        after_in_parent=_build_lock.release,
        after_in_child=_build_lock.release,
    )


@cache
def bundle_version() -> str:
    """The version of vl-convert, which tells browsers when their cached bundle is out of date."""
    return version("vl-convert-python")


def prepare_bundle() -> None:
    """Start building the library, so that a server's first chart need not wait for it."""
    threading.Thread(target=gzipped_bundle, name="chart-bundle", daemon=True).start()


def gzipped_bundle() -> bytes:
    """Return the chart library as gzipped JavaScript, built once for each process.

    Building takes seconds, so requests that arrive meanwhile wait for the first.
    """
    with _build_lock:
        return _build_once()


@cache
def _build_once() -> bytes:
    with closing(Renderer()) as renderer:
        script = renderer.call("javascript_bundle", "window.vegaEmbed = vegaEmbed;")
    return gzip.compress(script.encode())
