"""The actions. Each checks its own rules, so that pages and the API need none."""
