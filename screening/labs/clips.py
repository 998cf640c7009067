"""Clips as a message names them, and as a person lists them."""


def clip_name(src: object, hrc: object, experiment: object = None) -> str:
    """Name a clip by `src` and `hrc`, after its `experiment` if given: "HD1 SRC 2 HRC 15"."""
    return f"{experiment or ''} SRC {src} HRC {hrc}".strip()


def comma_list(text: str | None) -> tuple[str, ...]:
    """Split `text` at commas into trimmed items, dropping empty ones. None gives no items."""
    parts = (part.strip() for part in (text or "").split(","))
    return tuple(part for part in parts if part)
