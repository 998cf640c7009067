"""Where templates, static files and the manual are: in an installed package, or a clone's top."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# pyproject.toml copies these folders here when it builds a wheel.
_BUNDLED = _PACKAGE / "bundled"
_ROOT = _BUNDLED if _BUNDLED.is_dir() else _PACKAGE.parent

TEMPLATES_DIR = _ROOT / "templates"
STATIC_DIR = _ROOT / "static"
DOCS_DIR = _ROOT / "docs"
