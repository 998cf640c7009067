"""The Celery app: `celery -A vqeg_portal worker`."""

import os
import sys

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "vqeg_portal.settings")

# Celery puts the working folder first on the path, where a user's scripts would shadow modules.
_path = sys.path.copy()
app = Celery("vqeg_portal")
sys.path[:] = _path

app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks(["experiments"])
app.set_default()
