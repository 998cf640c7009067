"""Supersets, the labs' agreement, and the models, whose results are not released yet.

The superset VGA is published, and ilg-b has proposed VGA-ILG. Sim-FR is proponent-a's model.
So is Sim-NR, whose newest file holds the output -999.
"""

from tests.experiments.every_route.rules import (
    ILG,
    ILG_A,
    INSIDERS_OF_BOTH,
    MEMBERS,
    PROPONENT_A,
    PROPONENT_B,
    PROPONENTS,
    REASON,
    File,
    delete,
    form,
    get,
    page,
    patch,
    post,
    table,
)

PUBLISHED, APPROVED, PROPOSED = "superset VGA", "superset APPROVED", "superset VGA-ILG"
SENDERS = PROPONENT_A + ILG
CLIP = {"experiment": "V2", "src": "9", "hrc": "4"}
OUTPUTS = {"file": File("outputs.csv", b"experiment,src,hrc,output\nV1,1,1,50\n")}
OF_SIM_FR = OUTPUTS | {"model": "Sim-FR"}
NO_OUTPUT = {"missing": ["-999"]}


def pooling(ids):
    return {"code": "NEW", "title": "New", "sources": [ids["V1 v1"], ids["V2 v1"]]}


def approving(ids):
    return {"digest": ids[f"{PROPOSED} digest"]}


def for_sim_fr(ids):
    return OUTPUTS | {"models": [ids["Sim-FR"]]}


PAGES = table(
    page("supersets", "validation", MEMBERS),
    form("superset-new", "validation", ILG, MEMBERS, pooling),
    page("superset", PUBLISHED, MEMBERS, has_chart=True),
    page("superset", PROPOSED, ILG, has_chart=True),
    form("superset-revise", PROPOSED, ILG, body=pooling),
    post("superset-revise", PUBLISHED, ILG, MEMBERS, pooling),
    form("superset-leave-out", PROPOSED, ILG, body=CLIP | REASON),
    post("superset-put-back", APPROVED, ILG, body=CLIP),
    post("superset-approve", PROPOSED, ILG_A, ILG, approving),
    post("superset-publish", APPROVED, ILG),
    form("superset-discard", PROPOSED, ILG),
    page("agreement", "validation", MEMBERS),
    page("campaign-report", "validation", MEMBERS),
    page("campaign-report-tab", "codecs", MEMBERS),
    page("rankings", "validation", MEMBERS, has_chart=True),
    form("rankings-release", "validation", ILG, MEMBERS),
    post("rankings-retry", "validation", PROPONENTS + ILG, MEMBERS),
    page("evaluation", "Sim-FR on V1", SENDERS, has_chart=True),
    page("model-outputs-new", "validation", PROPONENTS + ILG, MEMBERS),
    post("model-outputs-new", "validation", SENDERS, MEMBERS, for_sim_fr, not_offered=PROPONENT_B),
    post("model-outputs-reread", "Sim-NR outputs", SENDERS, body=NO_OUTPUT),
    form("model-outputs-withdraw", "Sim-FR outputs", ILG, PROPONENT_A, REASON),
)

API = table(
    get("api-supersets", "validation", MEMBERS),
    post("api-supersets", "validation", ILG, MEMBERS, pooling),
    get("api-superset", PUBLISHED, MEMBERS),
    get("api-superset", PROPOSED, ILG),
    patch("api-superset", PROPOSED, ILG, body={"title": "Renamed"}),
    delete("api-superset", PROPOSED, ILG),
    post("api-superset-approve", PROPOSED, ILG_A, ILG, approving),
    post("api-superset-publish", APPROVED, ILG),
    get("api-agreement", "validation", MEMBERS),
    get("api-experiment-agreement", "V4", INSIDERS_OF_BOTH),
    get("api-campaign-report", "codecs", MEMBERS),
    get("api-rankings", "validation", MEMBERS),
    post("api-rankings-release", "validation", ILG, MEMBERS),
    post("api-rankings-retry", "validation", PROPONENTS + ILG, MEMBERS),
    get("api-evaluation", "Sim-FR on V1", SENDERS),
    get("api-model-outputs-list", "validation", MEMBERS),
    post("api-model-outputs-list", "validation", SENDERS, MEMBERS, OF_SIM_FR),
    get("api-model-outputs", "Sim-FR outputs", SENDERS),
    post("api-model-outputs-reread", "Sim-NR outputs", SENDERS, body=NO_OUTPUT),
    post("api-model-outputs-withdraw", "Sim-FR outputs", ILG, PROPONENT_A, REASON),
)

RULES = PAGES + API
