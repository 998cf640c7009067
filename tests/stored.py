"""Everything that a backup would hold, unpacked, to search for what must be gone."""

import contextlib
import io
import zipfile
import zlib

from django.apps import apps

from experiments.models import Blob


def unpacked(content):
    """The bytes, and whatever they hold compressed: whole, after a line of JSON, or as a zip."""
    yield content
    if zipfile.is_zipfile(io.BytesIO(content)):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            for name in archive.namelist():
                yield from unpacked(archive.read(name))
    for packed in (content, content.partition(b"\n")[2]):
        with contextlib.suppress(zlib.error):
            yield from unpacked(zlib.decompress(packed))


def places_holding(*markers):
    """The tables in which any of the markers stands."""
    found = set()
    for model in apps.get_app_config("experiments").get_models():
        for row in model._base_manager.values():
            parts = unpacked(bytes(row["content"])) if model is Blob else [str(row).encode()]
            text = b" ".join(parts).lower()
            found |= {(model.__name__, one) for one in markers if one.lower().encode() in text}
    return found
