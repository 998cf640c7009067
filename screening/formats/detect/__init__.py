"""From a grid to its layout: which rows and columns hold what."""
