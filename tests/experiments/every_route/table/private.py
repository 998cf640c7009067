"""A private analysis is its owner's alone: not their ILG's, and not the administrator's.

PRIVATE is lab's, and ADMINS is the administrator's.
"""

from tests.experiments.every_route.rules import (
    ADMIN,
    ANYONE,
    LAB,
    REASON,
    USERS,
    form,
    get,
    page,
    post,
    table,
)
from tests.experiments.every_route.table.workflow import VOTES

UPLOAD = "private upload"

RULES = table(
    post("private-new", (), USERS, body=VOTES),
    page("private", "PRIVATE", LAB, has_chart=True),
    page("private", "ADMINS", ADMIN, has_chart=True),
    form("private-choices", "PRIVATE", LAB, body={"method": "dcr"}),
    post("private-rule", "PRIVATE", LAB, body={"rule": "relative"}),
    form("private-send", "PRIVATE", LAB, body=lambda ids: {"experiment": ids["UHD2"]}),
    page("private-send", "ADMINS", ADMIN),
    form("private-delete", "PRIVATE", LAB),
    # The pages that it shares with the experiments of a campaign.
    page("experiment", "PRIVATE", LAB),
    get("scores", "PRIVATE", LAB),
    page("subject", ("PRIVATE", 1), LAB, has_chart=True),
    page("second-opinion", "PRIVATE", LAB),
    get("threshold", "PRIVATE", LAB, query={"r1": "0.99"}),
    get("scramble-test", "PRIVATE", LAB),
    post("scramble-test", "PRIVATE", LAB),
    form("factors", "PRIVATE", LAB),
    get("export", ("PRIVATE", "votes.csv"), LAB),
    post("upload-new", "PRIVATE", LAB, body=VOTES),
    page("upload", UPLOAD, LAB),
    get("upload-file", (UPLOAD, 1), LAB),
    form("upload-reading", UPLOAD, LAB, body={"automatic": "yes"}),
    post("upload-answer", UPLOAD, LAB),
    form("upload-withdraw", UPLOAD, LAB, body=REASON),
    # Only `vqeg-portal open` makes a link that works.
    get("enter", "made-up", ANYONE, status=404),
)
