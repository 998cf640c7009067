"""`vqeg-portal token` and `manage`: API tokens, and Django's management commands."""

import click

from vqeg_portal.cli.startup import database, demo_option


@click.command()
@click.argument("user")
@click.option("--name", default="command line", help="What the account page calls the token.")
@click.option("--days", type=click.IntRange(1, 365), default=90, show_default=True)
@demo_option
def token(user: str, name: str, days: int, demo: bool) -> None:
    """Print a new API token for USER."""
    with database(demo=demo):
        from django.db import connection

        from accounts.models import User
        from accounts.services import create_token

        has_tables = User._meta.db_table in connection.introspection.table_names()
        account = User.objects.filter(username=user, is_active=True).first() if has_tables else None
        if account is None:
            hint = "" if demo else " For the demo's users, add --demo."
            raise click.ClickException(f"There is no active user {user!r}.{hint}")
        click.echo(create_token(user=account, name=name[:100], days=days))


@click.command(context_settings={"ignore_unknown_options": True}, add_help_option=False)
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED)
def manage(arguments: tuple[str, ...]) -> None:
    """Run one of Django's management commands."""
    from django.core.management import execute_from_command_line

    with database():
        if arguments[:1] == ("runserver",):
            from vqeg_portal.celery import require_redis

            require_redis()
        execute_from_command_line(["vqeg-portal manage", *arguments])
