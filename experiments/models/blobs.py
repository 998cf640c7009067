"""Storage for files and large results."""

import hashlib
import json
import zlib
from typing import Any

from django.db import models
from django.db.models.functions import Substr


class Blob(models.Model):
    """Bytes that never change, keyed by their SHA-256.

    They are kept in the database, so that one dump is a whole backup.
    """

    sha256 = models.CharField(primary_key=True, max_length=64)
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.sha256

    @classmethod
    def store(cls, content: bytes) -> str:
        """Store `content`, unless it is there already, and return its SHA-256."""
        sha256 = hashlib.sha256(content).hexdigest()
        Blob.objects.bulk_create([Blob(sha256=sha256, content=content)], ignore_conflicts=True)
        return sha256

    @classmethod
    def load(cls, sha256: str) -> bytes:
        """Return the bytes that are stored under `sha256`."""
        return bytes(cls.objects.get(pk=sha256).content)

    @classmethod
    def load_start(cls, sha256: str, size: int) -> bytes:
        """Return the first `size` bytes that are stored under `sha256`, and fetch no more."""
        start = Substr("content", 1, size, output_field=models.BinaryField())
        return bytes(cls.objects.filter(pk=sha256).values_list(start, flat=True).get())

    @classmethod
    def store_json(cls, value: Any) -> str:
        """Store `value` as compressed JSON, and return its key. NaN and infinity are refused."""
        return cls.store(zlib.compress(json.dumps(value, allow_nan=False).encode(), 1))

    @classmethod
    def load_json(cls, sha256: str) -> Any:
        """Return the value that `store_json` stored under `sha256`."""
        return json.loads(zlib.decompress(cls.load(sha256)))
