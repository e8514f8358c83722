"""A function as a formula. It is parsed here, and never run as Python."""
