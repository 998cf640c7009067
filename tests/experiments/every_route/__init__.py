"""Checks that go through every route, on the demo's rows."""
