"""A design: its question, its search, and what the result saves."""
