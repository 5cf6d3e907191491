"""From a table of cells to mixtures with their amounts."""
