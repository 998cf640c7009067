"""The real settings on throwaway data: SQLite, or PostgreSQL where DATABASE_URL is set."""

import atexit
import os
import secrets
import shutil
import tempfile
from unittest.mock import patch

_folder = tempfile.mkdtemp(prefix="vqeg-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)

with patch.dict(
    os.environ,
    VQEG_DATA_DIR=_folder,
    SECRET_KEY=secrets.token_urlsafe(50),
    SITE_URL="http://testserver",
    REDIS_URL="",
    EMAIL_URL="",
):
    from vqeg_portal.settings import *

# A file, unlike SQLite's in-memory database, lets threads take turns as they do when serving.
_name = f"vqeg_tests_{secrets.token_hex(4)}" if PRODUCTION else f"{_folder}/tests.sqlite3"
DATABASES["default"] |= {"TEST": {"NAME": _name}, "CONN_MAX_AGE": 0}

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
RATE_LIMITS = dict.fromkeys(RATE_LIMITS, "10000/second")
# Spares every test client a scan of all static files.
WHITENOISE_AUTOREFRESH = True
