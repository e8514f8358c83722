"""The error rates of long linear codes."""
