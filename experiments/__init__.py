"""The workflow: campaigns, experiments, uploads, reviews and releases."""
