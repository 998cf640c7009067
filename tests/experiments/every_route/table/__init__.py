"""Who may do what, on every route."""

from tests.experiments.every_route.table import accounts, comparison, datasets, planning, workflow

RULES = [*accounts.RULES, *workflow.RULES, *datasets.RULES, *planning.RULES, *comparison.RULES]
