"""On the PYTHONPATH of the portal under test: makes the reading of two file names go wrong.

`fatal.csv` kills its process, as running out of memory would. `held.csv` is read only once the
file `hold` in the working folder is gone.
"""

import os
import signal
import time
from pathlib import Path

from screening import formats

read_votes = formats.read_votes


def trapped(files, *arguments):
    if files[0].name == "fatal.csv":
        os.kill(os.getpid(), signal.SIGKILL)
    if files[0].name == "held.csv":
        with Path("readers").open("a") as readers:
            print(os.getpid(), file=readers)
        while Path("hold").exists():
            time.sleep(0.05)
    return read_votes(files, *arguments)


formats.read_votes = trapped
