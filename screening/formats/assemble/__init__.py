"""From layouts to one table of votes."""
