"""Simulated transmissions, counted frame by frame."""
