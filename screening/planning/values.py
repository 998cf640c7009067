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
    """Reduce `text` to its case-folded letters and digits, so that spellings compare equal.

    "Color" becomes "colour".
    """
    return re.sub(r"[\W_]+", "", text.casefold()).replace("color", "colour")


def number(text: str, unit: str = "") -> float:
    """Parse a number with a decimal point or comma.

    Args:
        text: The number, followed by nothing but its unit.
        unit: The unit that may follow, also in its common spellings.

    Raises:
        ValueError: It is no such number, or its comma may separate thousands, as in 1,200.
    """
    found = re.fullmatch(rf"([-+]?){_NUMBER}(e[-+]?\d+)?\s*(.*)", text.strip().lower())
    if not found or found[4] not in ("", unit.lower(), *_UNIT_SPELLINGS.get(unit, ())):
        expected = f"a number of {unit}" if unit else "a number"
        raise ValueError(f"“{text.strip()}” is not {expected}.")
    sign, digits, exponent, _ = found.groups("")
    if re.fullmatch(r"[1-9]\d{0,2},\d00", digits):
        raise ValueError(f"“{text}” can be read in two ways: leave out a thousands separator.")
    return float(sign + digits.replace(",", ".") + exponent)


def flag(text: str) -> bool:
    """Parse `text` as yes or no, also from words like "pass" or "fail". Raises ValueError."""
    word = letters(text)
    if word not in _YES | _NO:
        raise ValueError(f"“{text}” is neither yes nor no.")
    return word in _YES


def choice(text: str, choices: tuple[str, ...]) -> str:
    """Return the one of `choices` that `text` means. Raises ValueError.

    Case, punctuation and a plural s are ignored, and a few short forms such as "f" are known.
    """
    word = letters(text)
    for option in choices:
        if letters(option) in (word, word.removesuffix("s"), _CHOICE_SPELLINGS.get(word)):
            return option
    raise ValueError(f"“{text}” is not one of: {', '.join(choices)}.")


def resolution(text: str) -> str:
    """Parse `text` as a width and height, and write it like 1920x1080. Raises ValueError."""
    found = re.fullmatch(r"(\d{2,5})\s*[x×*]\s*(\d{2,5})", text.lower())
    if not found:
        raise ValueError(f"“{text}” is not a resolution like 1920x1080.")
    return f"{int(found[1])}x{int(found[2])}"


def acuity(text: str) -> str:
    """Parse a visual acuity.

    Args:
        text: A Snellen fraction in feet or metres, a decimal acuity, or a word for pass or fail.

    Returns:
        `20/x` with a whole x, or `pass`, or `fail`.

    Raises:
        ValueError: It is none of these, or is outside 0.01 to 3 as a decimal acuity.
    """
    word = letters(text)
    if found := re.fullmatch(rf"{_NUMBER}(?:\s*/\s*{_NUMBER})?", text):
        top, bottom = number(found[1]), number(found[2] or "1")
        if bottom and 0.01 <= top / bottom <= 3:
            # 0.67 is how a decimal chart writes 20/30.
            return f"20/{round(20 * bottom / top)}"
    elif len(word) > 1 and word in _YES | _NO:
        return "pass" if word in _YES else "fail"
    raise ValueError(f"“{text}” is not an acuity like 20/25, 6/7.5, 0.8, pass or fail.")
