"""A dataset goes to its campaign, and to everybody once it is public.

HD1 v1 is public, HD2 v1 withdrawn, and V3 v1 public from a date to come. Only proponent-a has
bought the sources of BOUGHT v1, and those that UNTIED used before version 2.
"""

from tests.experiments.every_route.rules import (
    ANYONE,
    ILG,
    INSIDERS,
    MEMBERS,
    PROPONENT_A,
    REASON,
    USERS,
    delete,
    form,
    get,
    page,
    post,
    table,
)

BUYERS = PROPONENT_A + ILG

PAGES = table(
    post("publish", "HD4", ILG, INSIDERS),
    get("publishing", "HD4", INSIDERS),
    page("datasets", (), ANYONE),
    page("dataset", "HD1 v1", ANYONE, has_chart=True),
    page("dataset", "HD2 v1", MEMBERS),
    page("dataset", "HD2 v2", MEMBERS),
    page("dataset", "VGA v1", MEMBERS, has_chart=True),
    get("dataset", "V3 v1", MEMBERS),
    get("dataset", "BOUGHT v1", BUYERS),
    form("dataset-public", "HD2 v2", ILG, MEMBERS),
    post("dataset-private", "V3 v1", ILG, MEMBERS),
    form("dataset-lift", "UNTIED v2", ILG, BUYERS, REASON),
    form("dataset-withdraw", "HD1 v1", ILG, USERS, REASON),
)

API = table(
    post("api-publish", "HD4", ILG, INSIDERS),
    get("api-publish", "HD1", INSIDERS),
    get("api-datasets", (), ANYONE),
    get("api-dataset", "HD1 v1", ANYONE),
    get("api-dataset", "HD2 v1", MEMBERS),
    get("api-dataset", "BOUGHT v1", BUYERS),
    get("api-dataset-download", "HD1 v1", ANYONE),
    get("api-dataset-download", "HD2 v1", MEMBERS, status=410),
    get("api-dataset-download", "HD2 v2", MEMBERS),
    get("api-dataset-download", "V3 v1", MEMBERS),
    get("api-dataset-download", "CORRECTING v1", MEMBERS),
    get("api-dataset-download", "BOUGHT v1", BUYERS),
    page("api-dataset-file", ("HD1 v1", "report.html"), ANYONE),
    page("api-dataset-file", ("VGA v1", "report.html"), MEMBERS),
    get("api-dataset-file", ("HD2 v1", "votes.csv"), MEMBERS, status=410),
    get("api-dataset-file", ("BOUGHT v1", "votes.csv"), BUYERS),
    get("api-dataset-workbook", "HD1 v1", ANYONE),
    get("api-dataset-workbook", "HD2 v1", MEMBERS, status=410),
    get("api-dataset-workbook", "VGA v1", MEMBERS),
    get("api-dataset-workbook", "BOUGHT v1", BUYERS),
    get("api-dataset-charts", "HD1 v1", ANYONE),
    get("api-dataset-charts", "BOUGHT v1", BUYERS),
    get("api-dataset-chart", ("HD1 v1", "votes.csv"), ANYONE),
    get("api-dataset-chart", ("HD2 v1", "votes.csv"), MEMBERS, status=410),
    get("api-dataset-chart", ("VGA v1", "votes.csv"), MEMBERS, status=409),
    get("api-dataset-chart", ("BOUGHT v1", "votes.csv"), BUYERS),
    get("api-dataset-comparison", "HD1 v1", ANYONE),
    get("api-dataset-comparison", "HD2 v1", MEMBERS, status=410),
    get("api-dataset-comparison", "VGA v1", MEMBERS, status=409),
    get("api-dataset-comparison", "BOUGHT v1", BUYERS),
    post("api-dataset-public", "HD2 v2", ILG, MEMBERS),
    post("api-dataset-public", "BOUGHT v1", ILG, BUYERS, status=409),
    delete("api-dataset-public", "V3 v1", ILG, MEMBERS),
    post("api-dataset-lift", "UNTIED v2", ILG, BUYERS, REASON),
    post("api-dataset-withdraw", "HD1 v1", ILG, USERS, REASON),
)

RULES = PAGES + API
