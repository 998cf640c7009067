"""The web application: `gunicorn vqeg_portal.wsgi`."""

import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "vqeg_portal.settings")

application = get_wsgi_application()
