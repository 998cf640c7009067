"""Skips that say why, and that fail in CI."""

import os
from pathlib import Path

import pytest


def missing(what):
    if os.environ.get("CI") == "true":
        pytest.fail(f"CI needs {what}")
    pytest.skip(f"needs {what}")


def reference_data():
    folder = os.environ.get("VQEG_REFERENCE_DATA")
    if not folder:
        pytest.skip("needs the reference data: set VQEG_REFERENCE_DATA")
    return Path(folder).resolve()
