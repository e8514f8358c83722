"""The paper arXiv:2601.10135: its tables, its claims, and its part of the report."""
