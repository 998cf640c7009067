"""The Django app, with a folder for each topic."""
