"""Runs a command on a throwaway PostgreSQL: `python -m tests.system.processes.on_postgres ARGS`."""

import os
import subprocess
import sys

from tests.system.processes.services import Postgres

if __name__ == "__main__":
    with Postgres() as server:
        status = subprocess.call(sys.argv[1:], env=os.environ | {"DATABASE_URL": server.url()})
    sys.exit(status)
