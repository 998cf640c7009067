"""The browser's chart library, built offline from the one that draws the reports."""

import gzip
import threading
from functools import cache
from importlib.metadata import version

_building = threading.Lock()


@cache
def bundle_version() -> str:
    return version("vl-convert-python")


def gzipped_bundle() -> bytes:
    """Building takes seconds, so requests that arrive meanwhile wait for the first."""
    with _building:
        return _built()


@cache
def _built() -> bytes:
    import vl_convert

    return gzip.compress(vl_convert.javascript_bundle("window.vegaEmbed = vegaEmbed;").encode())
