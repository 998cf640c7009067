"""Who may do what, on every route."""

from tests.experiments.every_route.table import (
    accounts,
    comparison,
    datasets,
    erasure,
    manual,
    planning,
    private,
    turns,
    workflow,
)

TOPICS = (accounts, workflow, turns, datasets, planning, comparison, erasure, private, manual)
RULES = [rule for topic in TOPICS for rule in topic.RULES]
