"""Runs a command and prints its wall time, CPU time and peak memory as JSON.

A child starts with its parent's peak memory, so this small process stands between the two.
"""

import json
import os
import sys
import time


def main(output: str, *command: str) -> None:
    """Run `command` with its stdout in the file `output`, print its cost, and exit as it did."""
    stdout = (os.POSIX_SPAWN_OPEN, 1, output, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600)
    start = time.perf_counter()
    child = os.posix_spawn(command[0], command, os.environ, file_actions=[stdout])
    _, status, usage = os.wait4(child, 0)
    wall = time.perf_counter() - start
    peak = usage.ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)
    print(json.dumps({"wall": wall, "cpu": usage.ru_utime + usage.ru_stime, "megabytes": peak}))
    sys.exit(os.waitstatus_to_exitcode(status))


if __name__ == "__main__":
    main(*sys.argv[1:])
