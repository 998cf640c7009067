"""The Celery app: `celery -A vqeg_portal worker`."""

import os
import sys
from typing import Any

from celery import Celery, signals

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "vqeg_portal.settings")

# Without it, separate processes would look healthy while every upload stays queued.
NO_REDIS = (
    "Set REDIS_URL: it is how the web server wakes the workers. "
    "To run all in one process, without Redis, use `vqeg-portal serve`."
)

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

    It exits rather than raises, as Celery logs and survives a signal handler's exception.
    """
    if not os.environ.get("REDIS_URL"):
        sys.exit(NO_REDIS)
