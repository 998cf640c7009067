"""The demo's organisations and users. Their passwords are kept in the demo's data folder."""

import json
import secrets
from dataclasses import dataclass
from pathlib import Path

from django.conf import settings
from django.contrib.auth.hashers import PBKDF2PasswordHasher
from django.db import transaction

from accounts.models import Organisation, User
from experiments import demo

ADMINISTRATOR = "admin"
# For each username, which is also its organisation's slug: that organisation's name, and what
# the login is good for.
MEMBERS = {
    "lab": ("Lab A", "lab: uploads votes"),
    "lab-b": ("Lab B", "lab"),
    "ilg-a": ("ILG A", "ILG: reviews and publishes"),
    "ilg-b": ("ILG B", "ILG"),
    "proponent-a": ("Proponent A", "proponent: has a model under test"),
    "proponent-b": ("Proponent B", "proponent"),
    "observer": ("Observer", "observer: reads only"),
    "outsider": ("Outsider", "in no campaign"),
}


@dataclass(frozen=True)
class Login:
    """One of the demo's accounts, as it is printed when the demo starts.

    Attributes:
        password: None if it has been changed, or the file of passwords is gone.
        role: A few words on what the account is good for.
    """

    username: str
    password: str | None
    role: str


def is_present() -> bool:
    """Whether all the demo's organisations exist."""
    return Organisation.objects.filter(slug__in=MEMBERS).count() == len(MEMBERS)


def holds_real_data() -> bool:
    """Whether the database has any user, organisation or campaign that is not simulated.

    The demo's own users count too, so ask only if `is_present` is false.
    """
    return demo.holds_real_campaigns() or User.objects.exists() or Organisation.objects.exists()


@transaction.atomic
def create_demo() -> None:
    """Create the demo's organisations, users and campaigns, and write the passwords to a file.

    It is one transaction, so that an interrupted first start begins again.
    """
    passwords = {name: secrets.token_hex(8) for name in (*MEMBERS, ADMINISTRATOR)}
    for name, password in passwords.items():
        User.objects.create(
            username=name,
            email=f"{name}@example.org",
            password=_quick_hash(password),
            is_superuser=name == ADMINISTRATOR,
            organisation=_create_organisation(name),
        )
    demo.fill()
    path = _passwords_file()
    path.parent.mkdir(parents=True, exist_ok=True)
    path.touch(mode=0o600)
    path.write_text(json.dumps(passwords))


def logins() -> list[Login]:
    """The demo's accounts that are still active, the administrator's last."""
    path = _passwords_file()
    passwords = json.loads(path.read_text()) if path.exists() else {}
    roles = {name: role for name, (_, role) in MEMBERS.items()} | {ADMINISTRATOR: "administrator"}
    users = User.objects.in_bulk(roles, field_name="username")
    return [
        Login(name, _if_still_valid(users[name], passwords.get(name)), role)
        for name, role in roles.items()
        if name in users and users[name].is_active
    ]


def _create_organisation(name: str) -> Organisation | None:
    if name not in MEMBERS:
        return None
    organisation_name, _ = MEMBERS[name]
    return Organisation.objects.create(slug=name, name=organisation_name)


def _quick_hash(password: str) -> str:
    # Full strength would add seconds to the start; Django raises it at the first login.
    hasher = PBKDF2PasswordHasher()
    return hasher.encode(password, hasher.salt(), iterations=1000)


def _if_still_valid(user: User, password: str | None) -> str | None:
    """Return `password` if it is still that of `user`, and else None."""
    return password if password and PBKDF2PasswordHasher().verify(password, user.password) else None


def _passwords_file() -> Path:
    return Path(settings.DATA_DIR) / "demo-passwords.json"
