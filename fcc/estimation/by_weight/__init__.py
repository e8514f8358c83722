"""The error rates of codes by weight."""
