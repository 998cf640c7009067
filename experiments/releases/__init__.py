"""Building and verifying releases. Nothing here needs a database or a network."""
