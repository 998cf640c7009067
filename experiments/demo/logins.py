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
# user and organisation's slug: (organisation's name, what the login is good for)
CAST = {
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
    username: str
    password: str | None
    role: str


def is_present() -> bool:
    return Organisation.objects.filter(slug__in=CAST).count() == len(CAST)


def holds_real_data() -> bool:
    return demo.holds_real_campaigns() or User.objects.exists() or Organisation.objects.exists()


@transaction.atomic
def create_demo() -> None:
    """All or nothing, so that an interrupted first start begins again."""
    passwords = {name: secrets.token_hex(8) for name in (*CAST, ADMINISTRATOR)}
    for name, password in passwords.items():
        User.objects.create(
            username=name,
            email=f"{name}@example.org",
            password=_quick_hash(password),
            is_superuser=name == ADMINISTRATOR,
            organisation=_organisation(name),
        )
    demo.fill()
    path = _passwords_file()
    path.parent.mkdir(parents=True, exist_ok=True)
    path.touch(mode=0o600)
    path.write_text(json.dumps(passwords))


def logins() -> list[Login]:
    path = _passwords_file()
    passwords = json.loads(path.read_text()) if path.exists() else {}
    roles = {name: role for name, (_, role) in CAST.items()} | {ADMINISTRATOR: "administrator"}
    users = User.objects.in_bulk(roles, field_name="username")
    return [
        Login(name, _if_still_valid(users[name], passwords.get(name)), role)
        for name, role in roles.items()
        if name in users and users[name].is_active
    ]


def _organisation(name: str) -> Organisation | None:
    return Organisation.objects.create(slug=name, name=CAST[name][0]) if name in CAST else None


def _quick_hash(password: str) -> str:
    # Full strength would add seconds to the start; Django raises it at the first login.
    hasher = PBKDF2PasswordHasher()
    return hasher.encode(password, hasher.salt(), iterations=1000)


def _if_still_valid(user: User, password: str | None) -> str | None:
    return password if password and PBKDF2PasswordHasher().verify(password, user.password) else None


def _passwords_file() -> Path:
    return Path(settings.DATA_DIR) / "demo-passwords.json"
