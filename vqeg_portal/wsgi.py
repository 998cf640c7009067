"""The web application: `gunicorn vqeg_portal.wsgi`."""

from django.core.wsgi import get_wsgi_application

from vqeg_portal.celery import require_redis

require_redis()
application = get_wsgi_application()
