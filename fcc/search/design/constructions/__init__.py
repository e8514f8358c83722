"""Quick ways to good parities, with no search."""
