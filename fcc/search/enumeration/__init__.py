"""All the optimal codes of a function: listed, grouped or counted."""
