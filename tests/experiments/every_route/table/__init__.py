"""Who may do what, on every route."""

from tests.experiments.every_route.table import (
    accounts,
    comparison,
    datasets,
    erasure,
    planning,
    workflow,
)

TOPICS = (accounts, workflow, datasets, planning, comparison, erasure)
RULES = [rule for topic in TOPICS for rule in topic.RULES]
