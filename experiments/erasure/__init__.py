"""Erasing personal data: a subject's details, and an upload's original files."""
