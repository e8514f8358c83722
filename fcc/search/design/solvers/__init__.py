"""Searches for parities of one length."""
