"""Clips as a message names them, and as a person lists them."""


def clip_name(src: object, hrc: object, experiment: object = None) -> str:
    return f"{experiment or ''} SRC {src} HRC {hrc}".strip()


def comma_list(text: str | None) -> tuple[str, ...]:
    return tuple(filter(None, (part.strip() for part in (text or "").split(","))))
