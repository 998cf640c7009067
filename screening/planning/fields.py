"""Dataclass fields that describe themselves, so that forms, sheets and the API share one parser."""

import re
from collections.abc import Callable, Mapping
from dataclasses import Field, asdict, dataclass, field, fields
from typing import Any, ClassVar, Protocol, TypeVar

from screening.planning import values


class Record(Protocol):
    """Any dataclass."""

    __dataclass_fields__: ClassVar[dict[str, Field[Any]]]


R = TypeVar("R", bound=Record)


@dataclass(frozen=True)
class Spec:
    """How one field of a record is labelled, parsed and shown.

    Attributes:
        kind: Chooses the parser: a key of `_PARSERS`, such as `number`, `range` or `choice`.
        label: The field's name for people.
        unit: Shown with the label, and allowed after a number.
        group: The heading that the field stands under on a page.
        hint: A line of help for whoever fills it in.
        choices: The values allowed, for the kinds `choice` and `choices`.
        aliases: Other headings that mean this field in a sheet or a side file.
        low: The smallest number allowed.
        high: The largest number allowed.
    """

    kind: str
    label: str
    unit: str = ""
    group: str = ""
    hint: str = ""
    choices: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    low: float = 0
    high: float = 1e9

    @property
    def caption(self) -> str:
        """The label, with any unit in brackets."""
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def parse(self, raw: object) -> Any:
        """Turn what a person gave into the field's value.

        Args:
            raw: Text from a form or a cell, or a JSON scalar or flat list.

        Returns:
            The value, or None for a blank. Words such as "n/a" are blank too, except in free text.

        Raises:
            ValueError: It is no such value. The message says what was expected.
        """
        if isinstance(raw, bool):
            raw = "yes" if raw else "no"
        parts = raw if isinstance(raw, list | tuple) else [raw]
        if any(isinstance(part, dict | list) for part in parts):
            raise ValueError("Give a plain value.")
        text = "; ".join(str(part) for part in parts if part is not None).strip()
        if "\0" in text:
            raise ValueError("Text cannot hold a null character.")
        if not text or (self.kind not in ("text", "notes") and text.lower() in values.BLANKS):
            return None
        return _PARSERS[self.kind](self, text)

    def show(self, value: Any) -> str:
        """Write `value` as text for a page or a form. None is empty."""
        if value is None:
            return ""
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, list | tuple):
            return (" to " if self.kind == "range" else "; ").join(map(self.show, value))
        return f"{value:.10g}" if isinstance(value, float) else str(value)


def _number(spec: Spec, text: str) -> float:
    number = values.number(text, spec.unit)
    if not spec.low <= number <= spec.high:
        raise ValueError(f"{text} is outside {spec.low:g} to {spec.high:,.0f}.")
    return number


def _whole(spec: Spec, text: str) -> int:
    number = _number(spec, text)
    if not number.is_integer():
        raise ValueError(f"{text} is not a whole number.")
    return int(number)


def _range(spec: Spec, text: str) -> tuple[float, float]:
    ends = [_number(spec, end) for end in re.split(r"to|[;–-]", text)]
    if len(ends) != 2 or ends[0] > ends[1]:
        raise ValueError("Give the lowest and the highest value, like 3 to 5.")
    return ends[0], ends[1]


def _text(text: str, longest: int) -> str:
    if len(text) > longest:
        raise ValueError(f"Use at most {longest:,} characters.")
    return text


def _parts(text: str) -> list[str]:
    """Split a list into its distinct items: at semicolons if it has any, or else at commas."""
    parts = (part.strip() for part in text.split(";" if ";" in text else ","))
    return list(dict.fromkeys(filter(None, parts)))


_PARSERS: dict[str, Callable[[Spec, str], Any]] = {
    "text": lambda _, text: _text(text, 200),
    "notes": lambda _, text: _text(text, 20_000),
    "number": _number,
    "whole": _whole,
    "range": _range,
    "numbers": lambda spec, text: tuple(_number(spec, part) for part in _parts(text)),
    "words": lambda _, text: tuple(_text(part, 200) for part in _parts(text)),
    "flag": lambda _, text: values.flag(text),
    "choice": lambda spec, text: values.choice(text, spec.choices),
    "choices": lambda spec, text: tuple(values.choice(part, spec.choices) for part in _parts(text)),
    "resolution": lambda _, text: values.resolution(text),
    "acuity": lambda _, text: values.acuity(text),
}


class BadValues(ValueError):
    """Some fields could not be parsed. `by_field` gives the reason for each, by name."""

    def __init__(self, by_field: dict[str, str]) -> None:
        super().__init__(" ".join(f"{name}: {why}" for name, why in by_field.items()))
        self.by_field = by_field


def described(kind: str, label: str, unit: str = "", default: Any = None, **more: Any) -> Any:
    """Declare a dataclass field that carries a `Spec`.

    Args:
        kind: The kind of value, which chooses the parser.
        label: The field's name for people.
        unit: The unit of a number.
        default: The value when the field is left blank.
        **more: Other attributes of the `Spec`.
    """
    return field(default=default, metadata={"spec": Spec(kind, label, unit, **more)})


def specs(record: type[Record] | Record) -> dict[str, Spec]:
    """Return, by name, the `Spec` of each field of `record` that has one."""
    return {item.name: item.metadata["spec"] for item in fields(record) if item.metadata}


def parse_values(record: type[Record] | Record, raw: Mapping[str, object]) -> dict[str, Any]:
    """Parse the values given for some of a record's fields.

    Args:
        record: The dataclass, or an instance of it.
        raw: Text or JSON values, by field name.

    Returns:
        The parsed values of just those fields. A blank one takes the field's default.

    Raises:
        BadValues: With every field that is unknown or cannot be parsed.
    """
    known = specs(record)
    parsed = {}
    errors = {name: "There is no such field." for name in raw if name not in known}
    for item in fields(record):
        if item.name in raw and item.name in known:
            try:
                value = known[item.name].parse(raw[item.name])
            except ValueError as error:
                errors[item.name] = str(error)
            else:
                parsed[item.name] = item.default if value is None else value
    if errors:
        raise BadValues(errors)
    return parsed


def restore(record: type[R], stored: Mapping[str, Any]) -> R:
    """Rebuild a `record` from its `stored` JSON, in which tuples became lists."""
    return record(**{name: tuple(v) if isinstance(v, list) else v for name, v in stored.items()})


def stated(record: Record) -> dict[str, Any]:
    """Return the fields of `record` as JSON, without those that are None."""
    given = {name: value for name, value in asdict(record).items() if value is not None}
    return {name: list(v) if isinstance(v, tuple) else v for name, v in given.items()}


def described_values(record: Record) -> list[tuple[str, str]]:
    """Return the caption and the text of every stated field of `record`, as a page shows them."""
    shown = ((spec, spec.show(getattr(record, name))) for name, spec in specs(record).items())
    return [(spec.caption, text) for spec, text in shown if text]


def field_named(record: type[Record], heading: str) -> str | None:
    """Find the field that a column's heading or a side file's key means.

    Args:
        record: The dataclass whose names, labels and aliases are tried.
        heading: In any case and punctuation. A unit after it must be the field's own.

    Returns:
        The field's name, or None if no field fits.
    """
    wanted = values.letters(heading)
    for name, spec in specs(record).items():
        for title in (name, spec.label, *spec.aliases):
            if wanted in (values.letters(title), values.letters(title + spec.unit)):
                return name
    return None
