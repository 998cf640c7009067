"""What follows from a new password, however it was set."""

from accounts.models import User
from accounts.services import lift_lockout


class LockoutLifter:
    """Ends a user's lockout when they get a new password: on a page, or by `changepassword`.

    It stands among the password validators, as they are what Django tells of every change.
    """

    def password_changed(self, password: str, user: User) -> None:
        """Let `user` log in at once with the new `password`."""
        lift_lockout(user)

    def validate(self, password: str, user: User | None = None) -> None:
        """Accept any `password` of any `user`."""

    def get_help_text(self) -> str:
        """Nothing, as it sets no rule."""
        return ""
