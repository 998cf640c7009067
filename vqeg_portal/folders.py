"""Where the embedded default keeps its data."""

import os
from pathlib import Path

from platformdirs import user_data_path

SECRET_FILE = "secret-key"


def data_dir(*, demo: bool = False) -> Path:
    """Return the data folder: VQEG_DATA_DIR, or else the user's own. `demo` has one apart."""
    if chosen := os.environ.get("VQEG_DATA_DIR"):
        # Path's own method raises on a ~name that is no user's; this leaves it, as a shell does.
        return Path(os.path.expanduser(chosen)).resolve()  # noqa: PTH111
    return user_data_path("vqeg-portal", appauthor=False) / ("demo" if demo else "data")
