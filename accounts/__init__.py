"""Organisations, their users, invitations and API tokens."""
