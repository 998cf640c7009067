"""Comparing labs and judging models: supersets, agreement, outputs and rankings."""
