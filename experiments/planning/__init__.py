"""Preparing a test: its plan, sources, design, set-up, subjects and playlists."""
