"""Single values, as people write them in forms, sheets and side files."""

import re

BLANKS = {"-", "?", "na", "n/a", "nan", "unknown", "not tested", "not stated"}
_YES = {"yes", "y", "true", "1", "x", "pass", "passed", "normal", "ok", "fluent", "native"}
_NO = {"no", "n", "false", "0", "fail", "failed", "abnormal", "deficient", "naive", "nonexpert"}
_UNIT_SPELLINGS = {
    "s": ("sec", "seconds"),
    "arcsec": ("arcseconds", '"'),
    "inches": ("in", "inch", '"'),
    "minutes": ("min",),
    "picture heights": ("h",),
    "fps": ("hz",),
}
_CHOICE_SPELLINGS = {"f": "female", "m": "male", "dp": "displayport", "phone": "mobile"}
_NUMBER = r"(\d+(?:[.,]\d+)?|\.\d+)"


def letters(text: str) -> str:
    """Text without what varies between spellings of one heading."""
    return re.sub(r"[\W_]+", "", text.casefold()).replace("color", "colour")


def number(text: str, unit: str = "") -> float:
    """A number, with a decimal point or comma, followed by nothing but its own unit."""
    found = re.fullmatch(rf"([-+]?){_NUMBER}(e[-+]?\d+)?\s*(.*)", text.strip().lower())
    if not found or found[4] not in ("", unit.lower(), *_UNIT_SPELLINGS.get(unit, ())):
        raise ValueError(f"“{text.strip()}” is not a number{f' of {unit}' if unit else ''}.")
    if re.fullmatch(r"[1-9]\d{0,2},\d00", found[2]):
        raise ValueError(f"“{text}” can be read in two ways: leave out a thousands separator.")
    return float(found[1] + found[2].replace(",", ".") + (found[3] or ""))


def flag(text: str) -> bool:
    word = letters(text)
    if word not in _YES | _NO:
        raise ValueError(f"“{text}” is neither yes nor no.")
    return word in _YES


def choice(text: str, choices: tuple[str, ...]) -> str:
    word = letters(text)
    for option in choices:
        if letters(option) in (word, word.removesuffix("s"), _CHOICE_SPELLINGS.get(word)):
            return option
    raise ValueError(f"“{text}” is not one of: {', '.join(choices)}.")


def resolution(text: str) -> str:
    found = re.fullmatch(r"(\d{2,5})\s*[x×*]\s*(\d{2,5})", text.lower())
    if not found:
        raise ValueError(f"“{text}” is not a resolution like 1920x1080.")
    return f"{int(found[1])}x{int(found[2])}"


def acuity(text: str) -> str:
    """20/x, from a Snellen fraction in feet or metres or a decimal acuity; or pass or fail."""
    if found := re.fullmatch(rf"{_NUMBER}(?:\s*/\s*{_NUMBER})?", text):
        top, bottom = number(found[1]), number(found[2] or "1")
        if bottom and 0.01 <= top / bottom <= 3:
            # 0.67 is how a decimal chart writes 20/30.
            return f"20/{round(20 * bottom / top)}"
    elif len(word := letters(text)) > 1 and word in _YES | _NO:
        return "pass" if word in _YES else "fail"
    raise ValueError(f"“{text}” is not an acuity like 20/25, 6/7.5, 0.8, pass or fail.")
