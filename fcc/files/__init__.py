"""Codebooks and truth tables, read from files as people have them."""
