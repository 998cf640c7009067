"""Objective models against subjective scores, following ITU-T P.1401."""
