"""From registering an experiment to its review. Unpublished work is its team's and the ILG's.

HD1 is published, HD3 rejected (proponent-b's), HD4 approved and HD5 submitted (by both labs).
UHD1 and TWO-LABS are collecting, and UHD2 has no votes.
"""

from tests.experiments.every_route.rules import (
    ILG,
    ILG_B,
    INSIDERS,
    INSIDERS_OF_BOTH,
    LAB,
    LAB_B,
    LABS,
    MEMBERS,
    OWNER,
    PROPONENT_B,
    PROPONENTS,
    REASON,
    USERS,
    File,
    delete,
    form,
    get,
    page,
    patch,
    post,
    table,
)

BOTH = INSIDERS_OF_BOTH
NEW = {"code": "NEW", "title": "New", "method": "acr"}
OVERRIDE = REASON | {"rule": "bt500"}
VOTES = {"file": File("votes.csv", b"subject,pvs,vote\n1,a,3\n")}
ANALYSIS = ("TWO-LABS", "TWO-LABS analysis")
OF_LAB, REJECTED, DISCARDED_BY_LAB_B = 1, 13, 15


def approving(code):
    return lambda ids: {"decision": "approve", "digest": ids[f"{code} digest"], "comment": "Sound."}


def granting(ids):
    return {"decision": "grant", "digest": ids["ASKED-FOR-RULE digest"]}


def ruling(action):
    return lambda ids: REASON | {"action": action, "digest": ids["TWO-LABS digest"]}


def on_subject(number, **more):
    return REASON | {"number": number, **more}


PAGES = table(
    form("experiment-new", "codecs", PROPONENTS + ILG, MEMBERS, NEW),
    form("experiment-edit", "UHD2", OWNER + ILG, INSIDERS, NEW),
    form("experiment-override", "UHD1", ILG, INSIDERS, OVERRIDE),
    form("experiment-delete", "UHD2", OWNER + ILG, INSIDERS),
    form("abandon", "UHD1", OWNER + ILG, INSIDERS, REASON),
    page("experiment", "ABANDONED", INSIDERS),
    page("experiment", "IN-DOUBT", INSIDERS),
    post("rule-request-new", "IN-DOUBT", LAB + OWNER, INSIDERS),
    page("rule-request", "ASKED-FOR-RULE", ILG + LAB + OWNER, has_chart=True),
    post("rule-request", "ASKED-FOR-RULE", ILG, INSIDERS, granting),
    page("experiment", "TWO-LABS", BOTH),
    page("experiment", "UHD2", INSIDERS),
    page("experiment", "S3D1", LAB + PROPONENT_B + ILG),
    page("experiment", "HD1", MEMBERS),
    get("experiment", "BOUGHT", INSIDERS),
    page("scores", "TWO-LABS", BOTH, has_chart=True),
    page("scores", "RATE1", INSIDERS, has_chart=True),
    page("scores", "HD4", INSIDERS, has_chart=True),
    page("history", "TWO-LABS", BOTH),
    page("analysis", ANALYSIS, BOTH),
    get("analysis", ("UHD1", "TWO-LABS analysis"), ()),
    get("export", ("TWO-LABS", "votes.csv"), BOTH),
    # Raw files stay with their lab and the ILG.
    post("upload-new", "UHD1", INSIDERS, body=VOTES),
    page("upload", "lab's upload", LAB + ILG),
    get("upload-file", ("lab's upload", 1), LAB + ILG),
    form("upload-reading", "lab's upload", LAB + ILG, body={"automatic": "yes"}),
    post("upload-trial", "lab's upload", LAB + ILG, changes_nothing=True),
    post("upload-answer", "lab's upload", LAB + ILG),
    post("upload-retry", "failed upload", LAB + ILG),
    form("upload-withdraw", "lab's upload", LAB + ILG, body=REASON),
    # A subject is discarded by its lab or the ILG, and kept by the ILG only.
    page("subject", ("TWO-LABS", REJECTED), ILG + LABS + OWNER, has_chart=True),
    get("subject", ("TWO-LABS", DISCARDED_BY_LAB_B), BOTH),
    post("subject", ("TWO-LABS", OF_LAB), LAB + ILG, BOTH, ruling("discard")),
    post("subject", ("TWO-LABS", REJECTED), ILG, BOTH, ruling("keep")),
    post("subject", ("TWO-LABS", DISCARDED_BY_LAB_B), LAB_B + ILG, BOTH, ruling("undo")),
    # The review, by an ILG that neither owns nor ran the experiment.
    post("submit", "TWO-LABS", LABS + OWNER, BOTH),
    post("recall", "HD5", LABS + OWNER, BOTH),
    page("review", "V4", ILG + LABS + OWNER, has_chart=True),
    get("review", "TWO-LABS", BOTH),
    post("review", "HD5", ILG, BOTH, approving("HD5")),
    post("review", "RUN-BY-ILG-A", ILG_B, OWNER + ILG, approving("RUN-BY-ILG-A")),
    page("second-opinion", "TWO-LABS", ILG + LABS + OWNER),
    get("threshold", "TWO-LABS", BOTH, query={"r1": "0.99"}),
    get("scramble-test", "HD5", BOTH),
    post("scramble-test", "HD5", BOTH),
    form("factors", "TWO-LABS", BOTH),
    get("jod", "HD4", INSIDERS),
    post("jod", "HD4", INSIDERS),
    form("reopen", "HD4", ILG, INSIDERS, REASON),
    post("reopen", "HD3", ILG, LAB + PROPONENT_B, REASON),
    form("correction", "HD1", OWNER + ILG, INSIDERS, REASON),
    form("correction-cancel", "CORRECTING", OWNER + ILG, INSIDERS),
)

API = table(
    delete("api-experiment", "UHD2", OWNER + ILG, INSIDERS),
    post("api-abandon", "UHD1", OWNER + ILG, INSIDERS, REASON),
    get("api-reviewers", "UHD1", INSIDERS),
    get("api-experiments", (), USERS),
    post("api-experiments", (), PROPONENTS + ILG, MEMBERS, NEW | {"campaign": "codecs"}),
    get("api-experiment", "TWO-LABS", BOTH),
    get("api-experiment", "HD1", MEMBERS),
    get("api-experiment", "CORRECTING", INSIDERS),
    patch("api-experiment", "UHD2", OWNER + ILG, INSIDERS, {"title": "Renamed"}),
    post("api-override", "UHD1", ILG, INSIDERS, OVERRIDE),
    get("api-rule-requests", "ASKED-FOR-RULE", INSIDERS),
    post("api-rule-requests", "IN-DOUBT", LAB + OWNER, INSIDERS),
    post("api-rule-answer", "ASKED-FOR-RULE", ILG, INSIDERS, granting),
    get("api-screening", "TWO-LABS", BOTH),
    get("api-screening", "HD2", MEMBERS),
    get("api-screening", "BOUGHT", INSIDERS),
    get("api-analyses", "TWO-LABS", BOTH),
    get("api-analysis", ANALYSIS, BOTH),
    get("api-analysis", ("UHD1", "TWO-LABS analysis"), ()),
    get("api-history", "TWO-LABS", BOTH),
    get("api-campaign-history", "codecs", MEMBERS),
    get("api-campaign-history", "next-round", MEMBERS),
    get("api-charts", "TWO-LABS", BOTH),
    get("api-chart", ("TWO-LABS", "levels.csv"), BOTH),
    get("api-export", ("TWO-LABS", "scores.xlsx"), BOTH),
    get("api-uploads", "TWO-LABS", BOTH),
    post("api-uploads", "UHD1", INSIDERS, body=VOTES),
    get("api-upload", "lab's upload", LAB + ILG),
    get("api-upload-file", ("lab's upload", 1), LAB + ILG),
    get("api-upload-reading", "lab's upload", LAB + ILG),
    post("api-reread", "lab's upload", LAB + ILG),
    post("api-upload-retry", "failed upload", LAB + ILG),
    post("api-upload-withdraw", "lab's upload", LAB + ILG, body=REASON),
    post("api-decisions", "TWO-LABS", LAB + ILG, BOTH, on_subject(OF_LAB, action="discard")),
    post("api-decisions", "TWO-LABS", ILG, BOTH, on_subject(REJECTED, action="keep")),
    post("api-decision-undo", "TWO-LABS", LAB_B + ILG, BOTH, on_subject(DISCARDED_BY_LAB_B)),
    post("api-submit", "TWO-LABS", LABS + OWNER, BOTH),
    post("api-recall", "HD5", LABS + OWNER, BOTH),
    get("api-reviews", "HD4", INSIDERS),
    post("api-reviews", "HD5", ILG, BOTH, approving("HD5")),
    post("api-reviews", "RUN-BY-ILG-A", ILG_B, OWNER + ILG, approving("RUN-BY-ILG-A")),
    get("api-second-opinion", "TWO-LABS", BOTH),
    get("api-threshold", "TWO-LABS", BOTH, query={"r1": "0.99"}),
    get("api-scramble-test", "HD5", BOTH),
    post("api-scramble-test", "HD5", BOTH),
    get("api-comparison", "TWO-LABS", BOTH),
    get("api-comparison", "HD2", MEMBERS),
    get("api-comparison", "BOUGHT", INSIDERS),
    get("api-factors", "HD4", INSIDERS),
    post("api-factors", "TWO-LABS", BOTH, body={"dropped": []}),
    get("api-jod", "HD4", INSIDERS),
    post("api-jod", "HD4", INSIDERS),
    post("api-reopen", "HD4", ILG, INSIDERS, REASON),
    post("api-correction", "HD1", OWNER + ILG, INSIDERS, REASON),
    post("api-correction-cancel", "CORRECTING", OWNER + ILG, INSIDERS),
)

RULES = PAGES + API
