"""Plans, sources, designs, set-ups and subjects' details.

`next-round` is in planning, so the ILG's material there is secret. Of proponent-a's submitted
sources there, Stadium must be bought. Stream model B is late. S3D is proponent-b's.
"""

from tests.experiments.every_route.rules import (
    ILG,
    INSIDERS,
    INSIDERS_OF_BOTH,
    LAB,
    LAB_B,
    MEMBERS,
    OWNER,
    PROPONENT_A,
    PROPONENT_B,
    PROPONENTS,
    REASON,
    WORKING,
    File,
    delete,
    form,
    get,
    page,
    patch,
    post,
    table,
)
from tests.experiments.every_route.scene import photo

BOTH = INSIDERS_OF_BOTH
S3D_INSIDERS = LAB + PROPONENT_B + ILG
ALL_BUT_LAB_B = PROPONENTS + LAB + ILG
SUBMITTED, SECRET = "next-round proponent-a pool", "next-round ilg-a pool"
DRAFT, FINAL = "stereo proponent-b pool", "streaming proponent-a pool"

FOR_LAB = {"lab": "lab"}
MODEL = {"name": "New model", "sha256": "0" * 64}
PLAN = {"title": "Edited", "methods": ["acr"], "rule": "lpcc", "required": 20}
COMMENT = {"text": "A comment."}
NAME = {"name": "New scene"}
BUYERS = {"buyers": ["proponent-a", "lab"]}
SUBJECT = {"subject": "2", "age": 30}
CONTACT = {"contact": "The front desk"}
CLIPS = [{"pvs": "a.avi", "src": "1", "hrc": "1"}]
GRID = {"srcs": "1-2", "hrcs": "1-2"}
SOURCES = {"file": File("sources.csv", b"name\nNew scene\n")}
DESIGN = {"file": File("design.csv", b"src,hrc,pvs\n1,1,a.avi\n")}
SIDE_FILE = {"file": File("TWO-LABS_sub2.txt", b"age: 30\n")}
PHOTO = {"file": File("room.png", photo())}
PRETEST = {
    "file": File(
        "pretest.csv",
        b"source,subject,comfort 3D,comfort 2D,experience 3D,experience 2D\n"
        b"Forest,1,4,4,5,3\nForest,2,3,4,4,3\nForest,3,5,4,5,2\n",
    )
}

CAMPAIGN_PAGES = table(
    page("campaign-planning", "next-round", MEMBERS),
    page("campaign-planning", "streaming", PROPONENTS + MEMBERS),
    form("campaign-phase", "next-round", ILG, MEMBERS, {"phase": "testing"}),
    page("campaign-plan", "streaming", MEMBERS),
    form("campaign-plan-edit", "stereo", ILG, MEMBERS, PLAN),
    form("hand-in", "next-round", PROPONENTS, MEMBERS, MODEL),
    post("hand-in-withdraw", "Mobile model B", PROPONENT_B, MEMBERS),
    form("hand-in-exception", "Stream model B", ILG, MEMBERS, REASON | {"ruling": "grant"}),
    form("display-object", "lab-b's display", ALL_BUT_LAB_B, MEMBERS, REASON),
    form("objection-resolve", "proponent-a's objection", PROPONENT_A + ILG, MEMBERS, REASON),
    form("source-new", "next-round", PROPONENTS + ILG, MEMBERS, NAME),
    form("source-sheet", "next-round", PROPONENTS + ILG, MEMBERS, SOURCES),
    get("source-template", "next-round", MEMBERS),
    page("source", "Harbour", MEMBERS),
    get("source", "Stadium", PROPONENT_A + ILG),
    get("source", "ILG scene 1", ILG),
    form("source-edit", "Harbour", PROPONENT_A + ILG, MEMBERS, NAME),
    post("source-remove", "Draft scene", PROPONENT_B + ILG),
    post("source-remove", "ILG scene 1", ILG),
    page("source-pool", SUBMITTED, MEMBERS),
    page("source-pool", DRAFT, PROPONENT_B + ILG),
    get("source-pool", SECRET, ILG),
    post("source-pool", SUBMITTED, WORKING, MEMBERS, COMMENT),
    post("pool-submit", DRAFT, PROPONENT_B + ILG),
    post("pool-final", SUBMITTED, ILG, MEMBERS),
    form("pool-reopen", FINAL, ILG, MEMBERS, REASON),
    form("pool-pretest", DRAFT, PROPONENT_B + ILG, body=PRETEST),
    form("purchase-buyers", "next-round purchase", ILG, MEMBERS, BUYERS),
    form("common-set-new", "next-round", ILG, MEMBERS, DESIGN | {"format_group": "CIF"}),
    page("common-set", "next-round VGA", ILG),
    get("common-set", "validation CIF", MEMBERS),
    post("common-set", "validation CIF", WORKING, MEMBERS, COMMENT),
    post("common-set-settle", "validation CIF", ILG, MEMBERS),
    page("common-set-reopen", "validation VGA", ILG, MEMBERS),
    post("common-set-reopen", "validation QCIF", ILG, MEMBERS, REASON),
)

EXPERIMENT_PAGES = table(
    page("experiment-plan", "STR1", INSIDERS),
    get("experiment-plan", "TWO-LABS", BOTH),
    page("design", "STR1", OWNER + LAB + ILG),
    post("design", "UHD2", OWNER + ILG, INSIDERS, DESIGN),
    form("design-grid", "UHD2", OWNER + ILG, INSIDERS, {"clips": ["0-0"]}, query=GRID),
    form("design-details", "STR1", OWNER + ILG, INSIDERS, {"frame_rate": 25}),
    post("design-common-set", "NO-COMMON-SET", OWNER + ILG, INSIDERS),
    post("design-from-votes", "TWO-LABS", OWNER + ILG, BOTH),
    form("playlists", "S3D", S3D_INSIDERS, body={"subjects": 1}),
    form("playlists-new", "S3D", S3D_INSIDERS, body={"subjects": 1}),
    # A lab states its own set-up and subjects; the ILG may do so for it.
    form("setup", "TWO-LABS", LAB + ILG, BOTH, {"model": "Flat"}, query=FOR_LAB),
    post("setup-announce", "UNANNOUNCED", LAB + ILG, INSIDERS, query=FOR_LAB),
    page("handouts", "STR1", INSIDERS),
    form("handouts-edit", "TWO-LABS", LAB + ILG, BOTH, CONTACT, query=FOR_LAB),
    page("subject-profiles", "STR1", INSIDERS),
    get("subject-profiles", "TWO-LABS", BOTH),
    post("subject-profiles", "TWO-LABS", BOTH, body=SIDE_FILE | FOR_LAB),
    form("subject-profile-new", "TWO-LABS", BOTH, body=SUBJECT | FOR_LAB),
    get("subject-template", "TWO-LABS", BOTH),
    form("subject-profile", "lab-b's profile", LAB_B + ILG, body={"age": 32}),
    post("profile-remove", "lab-b's profile", LAB_B + ILG),
    post("side-file-remove", "lab's side file", LAB + ILG),
)

CAMPAIGN_API = table(
    post("api-campaign-phase", "next-round", ILG, MEMBERS, {"phase": "testing"}),
    get("api-campaign-plan", "streaming", MEMBERS),
    patch("api-campaign-plan", "stereo", ILG, MEMBERS, {"required": 20}),
    get("api-hand-ins", "next-round", MEMBERS),
    post("api-hand-ins", "next-round", PROPONENTS, MEMBERS, MODEL),
    delete("api-hand-in", "Mobile model B", PROPONENT_B, MEMBERS),
    post("api-hand-in-exception", "Stream model B", ILG, MEMBERS, REASON),
    get("api-displays", "streaming", MEMBERS),
    post("api-objections", "lab-b's display", ALL_BUT_LAB_B, MEMBERS, REASON),
    post("api-objection-resolve", "proponent-a's objection", PROPONENT_A + ILG, MEMBERS, REASON),
    get("api-sources", "next-round", MEMBERS),
    get("api-sources", "stereo", MEMBERS),
    post("api-sources", "next-round", PROPONENTS + ILG, MEMBERS, NAME),
    post("api-source-sheet", "next-round", PROPONENTS + ILG, MEMBERS, SOURCES),
    patch("api-source", "Harbour", PROPONENT_A + ILG, MEMBERS, NAME),
    patch("api-source", "ILG scene 1", ILG, body=NAME),
    delete("api-source", "Draft scene", PROPONENT_B + ILG),
    get("api-source-pools", "next-round", MEMBERS),
    post("api-pool-submit", DRAFT, PROPONENT_B + ILG),
    post("api-pool-finalise", SUBMITTED, ILG, MEMBERS),
    post("api-pool-reopen", FINAL, ILG, MEMBERS, REASON),
    post("api-pool-comments", SUBMITTED, WORKING, MEMBERS, COMMENT),
    post("api-pool-comments", SECRET, ILG, body=COMMENT),
    post("api-pool-pretest", DRAFT, PROPONENT_B + ILG, body=PRETEST),
    get("api-purchases", "next-round", MEMBERS),
    patch("api-purchase", "next-round purchase", ILG, MEMBERS, BUYERS),
    get("api-common-sets", "next-round", MEMBERS),
    post("api-common-sets", "next-round", ILG, MEMBERS, {"format_group": "CIF", "clips": CLIPS}),
    post("api-common-set-settle", "validation CIF", ILG, MEMBERS),
    post("api-common-set-reopen", "validation QCIF", ILG, MEMBERS, REASON),
    post("api-common-set-comments", "validation CIF", WORKING, MEMBERS, COMMENT),
    post("api-common-set-comments", "next-round VGA", ILG, body=COMMENT),
)

EXPERIMENT_API = table(
    get("api-conformance", "TWO-LABS", BOTH),
    get("api-subjects-needed", "TWO-LABS", BOTH, query={"difference": "0.5"}),
    get("api-design", "STR1", INSIDERS),
    patch("api-design", "UHD2", OWNER + ILG, INSIDERS, {"clips": CLIPS}),
    get("api-design-sheet", "STR1", INSIDERS),
    post("api-design-sheet", "UHD2", OWNER + ILG, INSIDERS, DESIGN),
    post("api-design-common-set", "NO-COMMON-SET", OWNER + ILG, INSIDERS),
    post("api-design-from-votes", "TWO-LABS", OWNER + ILG, BOTH),
    get("api-playlists", "STR1", INSIDERS),
    post("api-playlists", "S3D", S3D_INSIDERS, body={"subjects": 1}),
    post("api-playlists-more", "S3D", S3D_INSIDERS, body={"subjects": 1}),
    get("api-playlists-csv", "STR1", INSIDERS),
    get("api-playlists-zip", "STR1", INSIDERS),
    get("api-setups", "TWO-LABS", BOTH),
    patch("api-setups", "TWO-LABS", LAB + ILG, BOTH, FOR_LAB | {"model": "Flat"}),
    post("api-new-photo", "TWO-LABS", LAB + ILG, BOTH, FOR_LAB | PHOTO),
    get("api-setup-photo", "lab's set-up", BOTH),
    delete("api-setup-photo", "lab's set-up", LAB + ILG, BOTH),
    post("api-announce", "UNANNOUNCED", LAB + ILG, INSIDERS, FOR_LAB),
    get("api-handouts", "TWO-LABS", BOTH),
    patch("api-handouts", "TWO-LABS", LAB + ILG, BOTH, FOR_LAB | CONTACT),
    get("api-profiles", "TWO-LABS", BOTH),
    post("api-profiles", "TWO-LABS", LAB + ILG, BOTH, FOR_LAB | SUBJECT),
    delete("api-profile", "lab-b's profile", LAB_B + ILG),
    get("api-side-files", "TWO-LABS", BOTH),
    post("api-side-files", "TWO-LABS", LAB + ILG, BOTH, FOR_LAB | SIDE_FILE),
    get("api-side-file", "lab's side file", LAB + ILG),
    delete("api-side-file", "lab's side file", LAB + ILG),
)

RULES = CAMPAIGN_PAGES + EXPERIMENT_PAGES + CAMPAIGN_API + EXPERIMENT_API
