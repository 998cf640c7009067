"""Campaigns: creating them, their members and progress, and the dashboard."""
