"""Comparing labs and judging models: supersets, agreement, outputs, evaluations and rankings."""
