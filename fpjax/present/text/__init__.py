"""Everything that a person reads about a result."""
