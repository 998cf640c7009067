"""A due date is its owner's and the ILG's to move, also while the experiment is under review."""

from datetime import date

from tests.experiments.every_route.rules import ILG, INSIDERS_OF_BOTH, OWNER, form, post, table

DATE = {"due_on": f"{date.today().year + 2}-03-31"}

RULES = table(
    form("due-date", "HD5", OWNER + ILG, INSIDERS_OF_BOTH, DATE),
    post("api-due-date", "HD5", OWNER + ILG, INSIDERS_OF_BOTH, DATE),
)
