"""The Celery app: `celery -A vqeg_portal worker`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "vqeg_portal.settings")

app = Celery("vqeg_portal")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks(["experiments"])
app.set_default()
