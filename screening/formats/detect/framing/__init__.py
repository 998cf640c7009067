"""Which rows of a sheet are its table: the header, the body, and what is neither."""
