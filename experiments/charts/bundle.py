"""The browser's chart library, built offline from the one that draws the reports."""

import gzip
import threading
from functools import cache
from importlib.metadata import version

_build_lock = threading.Lock()


@cache
def bundle_version() -> str:
    """The version of vl-convert, which tells browsers when their cached bundle is out of date."""
    return version("vl-convert-python")


def gzipped_bundle() -> bytes:
    """Return the chart library as gzipped JavaScript, built once in each process.

    Building takes seconds, so requests that arrive meanwhile wait for the first.
    """
    with _build_lock:
        return _build_once()


@cache
def _build_once() -> bytes:
    import vl_convert

    return gzip.compress(vl_convert.javascript_bundle("window.vegaEmbed = vegaEmbed;").encode())
