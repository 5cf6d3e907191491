"""Lists with a row for each ingredient: solvents, bounds and their properties."""
