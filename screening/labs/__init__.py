"""Comparing labs: one scale from several experiments, agreement, and a panel's precision."""
