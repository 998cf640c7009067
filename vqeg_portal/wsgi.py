"""The web application: `gunicorn vqeg_portal.wsgi`."""

from django.core.wsgi import get_wsgi_application

from experiments.charts.bundle import prepare_bundle
from vqeg_portal.celery import require_redis
from vqeg_portal.chunked import with_chunked_bodies

require_redis()
application = with_chunked_bodies(get_wsgi_application())
prepare_bundle()
