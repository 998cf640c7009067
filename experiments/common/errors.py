"""The exceptions with which a service refuses.

`common.api.errors` turns them into JSON, and `common.views.refusals` into pages.
"""

from collections.abc import Sequence
from typing import Self

from screening.findings import Choice, Finding


class Refusal(Exception):
    """A service's refusal to do what was asked.

    Attributes:
        status: The HTTP status to answer with.
        code: A stable name for programs, such as "wrong-state".
        detail: The explanation for people.
        finding_codes: Those of the findings that it quotes, for links to the manual.
    """

    status = 400

    def __init__(self, code: str, detail: str) -> None:
        super().__init__(detail)
        self.code = code
        self.detail = detail
        self.finding_codes: list[str] = []

    def quoting(self, findings: Sequence[Finding]) -> Self:
        """Note that the explanation quotes these `findings`, and return the refusal."""
        self.finding_codes = list(dict.fromkeys(finding.code for finding in findings))
        return self


class Invalid(Refusal):
    """The input is bad. Each keyword names a field at fault and gives its message."""

    def __init__(self, **messages: str) -> None:
        super().__init__("invalid", " ".join(messages.values()))
        self.fields = {field: [message] for field, message in messages.items()}


class NotAllowed(Refusal):
    """The actor may see the object, but not do this to it."""

    status = 403

    def __init__(self, detail: str, code: str = "not-allowed") -> None:
        super().__init__(code, detail)


class Conflict(Refusal):
    """The action does not fit the object's present state."""

    status = 409


class Question(Conflict):
    """The request could mean several things, and must be sent again with one of the `choices`."""

    def __init__(self, code: str, detail: str, choices: Sequence[Choice]) -> None:
        super().__init__(code, detail)
        self.choices = choices


class Gone(Refusal):
    """What was asked for has been withdrawn or erased."""

    status = 410


def require_text(**texts: str) -> None:
    """Raise `Invalid` for every keyword whose text is blank."""
    if blank := [field for field, text in texts.items() if not text.strip()]:
        raise Invalid(**{field: f"Give a {field}." for field in blank})
