"""The web application: `gunicorn vqeg_portal.wsgi`."""

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.wsgi import get_wsgi_application

from experiments.charts.bundle import prepare_bundle
from vqeg_portal.celery import NO_REDIS

application = get_wsgi_application()

# gunicorn stops on an exception, whereas it would restart an exiting worker for ever.
if not settings.REDIS_URL:
    raise ImproperlyConfigured(NO_REDIS)

prepare_bundle()
