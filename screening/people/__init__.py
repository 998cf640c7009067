"""Telling whether a subject in a new file is one whom the lab has sent before."""
