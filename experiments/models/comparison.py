"""Supersets, and the objective models that are judged against the scores."""
