"""The layouts. Each module has `propose`, which yields whole readings of a table's columns."""
