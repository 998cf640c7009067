"""Scramble tests run on an experiment."""
