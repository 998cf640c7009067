"""Runs in a portal's shell, and prints each user's token. A user's password is their name."""

import json

from django.contrib.auth.hashers import PBKDF2PasswordHasher

from accounts.models import Organisation, User
from accounts.services import create_token
from experiments.demo.stage import ROLES, Stage

tokens = {}
for name in (*ROLES, "outsider", "admin"):
    organisation = None if name == "admin" else Organisation.objects.create(slug=name, name=name)
    user = User.objects.create(
        username=name,
        email=f"{name}@example.org",
        password=PBKDF2PasswordHasher().encode(name, "salt", iterations=1),
        is_superuser=name == "admin",
        organisation=organisation,
    )
    tokens[name] = create_token(user=user, name="tests", days=1)
Stage().campaign("sandbox", "Sandbox", simulated=False)
print(json.dumps(tokens))
