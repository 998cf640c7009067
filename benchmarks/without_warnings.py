"""The command line with no warning about the panel, as a baseline for what those cost.

The search for near copies and the run of `relative` behind them are left out too.
"""

from screening import analysis
from screening.revisions import REVISIONS
from screening.settings import FIRST_REVISION, REVISION
from vqeg_portal.cli import main

if __name__ == "__main__":
    # unittest.mock would add its own import time to the baseline.
    names = vars(analysis)
    assert {"cautions", "find_doubt"} <= names.keys(), "renamed, so both runs would be the same"
    names.update(cautions=lambda *_: [], find_doubt=lambda *_: None)
    REVISIONS[REVISION] = REVISIONS[FIRST_REVISION]
    main()
