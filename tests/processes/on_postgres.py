"""`python -m tests.processes.on_postgres COMMAND...` runs a command on a throwaway PostgreSQL."""

import os
import subprocess
import sys

from tests.processes.services import Postgres

if __name__ == "__main__":
    with Postgres() as server:
        status = subprocess.call(sys.argv[1:], env=os.environ | {"DATABASE_URL": server.url()})
    sys.exit(status)
