from importlib import import_module

from django.apps import AppConfig


class AccountsConfig(AppConfig):
    name = "vqeg_portal.accounts"

    def ready(self) -> None:
        # Not in the package's __init__, where the offline commands would pay for Celery.
        import_module("vqeg_portal.celery")
