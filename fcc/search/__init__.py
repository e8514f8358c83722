"""Finding codes, and judging one against the best that can be found."""
