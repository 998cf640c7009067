from datetime import UTC, datetime

import pytest
from django.utils import timezone


@pytest.fixture
def on(monkeypatch):
    """`on(5)` makes it noon on 5 March 2031. It is the 1st until then; ask for this first."""

    def set_day(day):
        monkeypatch.setattr(timezone, "now", lambda: datetime(2031, 3, day, 12, tzinfo=UTC))

    set_day(1)
    return set_day
