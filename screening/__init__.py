"""Everything computed from votes. Imports no Django, Celery or database."""
