import re

_TRAINING = re.compile(
    r"(^|[/\\])(training|practi[cs]e|dummy|warm[ _-]?up|stabili[sz](ation|ing))(?![a-z])"
    r"|^train[ _-]?[0-9]+(\.\w+)?$",
    re.IGNORECASE,
)


def is_training_name(name: str) -> bool:
    return bool(_TRAINING.search(name))
