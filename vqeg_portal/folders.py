"""Where the embedded default keeps its data."""

import os
from pathlib import Path

from platformdirs import user_data_path

SECRET_FILE = "secret-key"


def data_dir(*, demo: bool = False) -> Path:
    """Return the data folder: VQEG_DATA_DIR, or else the user's own. `demo` has one apart."""
    if chosen := os.environ.get("VQEG_DATA_DIR"):
        return Path(chosen).expanduser().resolve()
    return user_data_path("vqeg-portal", appauthor=False) / ("demo" if demo else "data")
