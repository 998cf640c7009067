"""`manage.py prepare`: get the database ready for the portal to start."""

from typing import Any

from django.core.management import BaseCommand, call_command

from accounts import services


class Command(BaseCommand):
    """Migrates, and invites the first administrator."""

    help = "Migrate the database and, while there is no administrator, print a link to create one."

    def handle(self, *args: Any, **options: Any) -> None:
        """Migrate. If there is no administrator, print a new link that replaces the last one."""
        call_command("migrate", verbosity=0, interactive=False)
        if not services.has_administrator():
            link = services.invite(organisation=None)
            self.stdout.write(f"Create the administrator at {link}")
            self.stdout.flush()
