"""The site as a Django app, whose only job is to load the Celery app with Django."""

from importlib import import_module

from django.apps import AppConfig


class PortalConfig(AppConfig):
    """The site's app, which has no models."""

    name = "vqeg_portal"

    def ready(self) -> None:
        """Make the site's Celery app the default, to which `experiments` sends its jobs."""
        # Not in the package's __init__, where the offline commands would pay for Celery.
        import_module("vqeg_portal.celery")
