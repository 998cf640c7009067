"""Why a service refuses. `api.errors` and `views.refusals` turn these into HTTP."""


class Refusal(Exception):
    status = 400

    def __init__(self, code: str, detail: str) -> None:
        super().__init__(detail)
        self.code = code
        self.detail = detail


class Invalid(Refusal):
    """Bad input: one message for each field at fault."""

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


def require_text(**texts: str) -> None:
    if blank := [field for field, text in texts.items() if not text.strip()]:
        raise Invalid(**{field: f"Give a {field}." for field in blank})
