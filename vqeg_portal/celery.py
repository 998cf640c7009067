"""The Celery app: `celery -A vqeg_portal worker`. gunicorn too meets a bad setting here first."""

import os
import sys
from typing import Any, NoReturn

from celery import Celery, signals
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

# With this status of a worker gunicorn stops. With most others it starts the worker again for ever.
_FAILED_TO_BOOT = 3


def _refuse_to_start(reason: str) -> NoReturn:
    """Exit with one line. An exception would be a traceback, or one that Celery survives."""
    print(reason, file=sys.stderr)
    sys.exit(_FAILED_TO_BOOT)


os.environ.setdefault("DJANGO_SETTINGS_MODULE", "vqeg_portal.settings")
try:
    _has_redis = bool(settings.REDIS_URL)
except ImproperlyConfigured as error:
    _refuse_to_start(str(error))

# Celery puts the working folder first on the path, where a user's scripts would shadow modules.
_path = sys.path.copy()
app = Celery("vqeg_portal")
sys.path[:] = _path

app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks(["experiments"])
app.set_default()


@signals.celeryd_init.connect
@signals.beat_init.connect
def require_redis(**_: Any) -> None:
    """Exit with advice unless REDIS_URL is set.

    Without it, separate processes would look healthy while every upload stays queued.
    """
    if not _has_redis:
        _refuse_to_start(
            "Set REDIS_URL: it is how the web server wakes the workers. "
            "To run all in one process, without Redis, use `vqeg-portal serve`."
        )
