"""Importance sampling from pairs of codewords."""
