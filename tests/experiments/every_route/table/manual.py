"""The manual is open to everybody."""

from tests.experiments.every_route.rules import ANYONE, get, page, table

RULES = table(
    page("help", (), ANYONE),
    page("help-page", "file-formats", ANYONE),
    page("help-finding", "too-large", ANYONE),
    get("help-image", "review.png", ANYONE),
)
