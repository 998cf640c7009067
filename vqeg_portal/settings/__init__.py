"""One set of settings for the embedded default and for production; the environment chooses."""

import django_stubs_ext

from vqeg_portal.settings.api import *
from vqeg_portal.settings.base import *
from vqeg_portal.settings.jobs import *
from vqeg_portal.settings.security import *

django_stubs_ext.monkeypatch()
