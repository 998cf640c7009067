"""Files of votes: sending them, reading them in a worker, and merging their votes."""
