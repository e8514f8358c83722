"""Frames that are drawn to be errors, and weighted by their true probability."""
